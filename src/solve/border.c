#include "src/solve/border.h"

#include "src/base/memory.h"
#include "src/la/dense_matrix.h"

struct Border {
  const Equations *equations;
  LinearMap *preconditioner;
  int n;
  double **directions, **tests, **gradients; // D, Y and J^T Y
  double *inverse;                           // of Y^T J D
  double *work, *misses, *amounts;
};

// Overwrites r.
static void precondition(const Border *border, Orientation orientation, double *r, double *x) {
  const PressureLevel *level = border->equations->pressure_level;
  if (orientation == AS_IS)
    pressure_level_drop_volumes(level, AS_IS, r);
  border->preconditioner->apply(border->preconditioner, orientation, r, x);
  if (orientation == TRANSPOSED)
    pressure_level_drop_volumes(level, TRANSPOSED, x);
}

static void translate(const Equations *equations, const Piston *piston, double *x) {
  const Space *space = equations->space;
  bool *cells = NEW(bool, space->n_cells);
  for (int c = 0; c < space->n_cells; ++c)
    cells[c] = equations->domain->problem->trees[space->cells[c].tree].piston == piston;
  bool *nodes = space_nodes_of_cells(space, cells);
  for (int32_t i = 0; i < space->n_owned_nodes; ++i)
    for (int d = 0; d < DIM && nodes[i]; ++d)
      x[layout_node(&equations->layout, i) + d] = piston->direction[d];
  constraints_project(equations->conditions->constraints, &equations->layout, x);
  free(nodes);
  free(cells);
}

static int add_mode(Border *border) {
  const VectorShape shape = border->equations->layout.shape;
  border->directions[border->n] = vector_create(shape);
  border->tests[border->n] = vector_create(shape);
  border->gradients[border->n] = vector_create(shape);
  return border->n++;
}

static void list_modes(Border *border) {
  const Equations *equations = border->equations;
  const Problem *problem = equations->domain->problem;
  for (int chamber = 0; chamber < problem->n_chambers; ++chamber)
    if (problem->chambers[chamber].is_elastic) {
      const int k = add_mode(border);
      pressure_level_mode(equations->pressure_level, chamber, border->directions[k],
                          border->tests[k]);
    }
  for (int piston = 0; piston < problem->n_pistons; ++piston) {
    const int k = add_mode(border);
    translate(equations, &problem->pistons[piston], border->directions[k]);
    vector_copy(equations->layout.shape, border->directions[k], border->tests[k]);
  }
}

Border *border_create(Equations *equations, LinearMap *preconditioner) {
  const Problem *problem = equations->domain->problem;
  if (!stage_is_steady(&equations->stage) || !problem_has_elastic_chamber(problem))
    return NULL;
  const VectorShape shape = equations->layout.shape;
  const int most = problem->n_chambers + problem->n_pistons;
  Border *border = NEW(Border, 1);
  *border = (Border){.equations = equations,
                     .preconditioner = preconditioner,
                     .directions = NEW(double *, most),
                     .tests = NEW(double *, most),
                     .gradients = NEW(double *, most),
                     .inverse = NEW(double, (size_t)most *most),
                     .work = vector_create(shape),
                     .misses = NEW(double, most),
                     .amounts = NEW(double, most)};
  list_modes(border);
  LinearMap *jacobian = &equations->jacobian;
  for (int k = 0; k < border->n; ++k) {
    double *response = border->gradients[k];
    jacobian->apply(jacobian, AS_IS, border->directions[k], border->work);
    precondition(border, AS_IS, border->work, response);
    vector_add(shape, -1, response, border->directions[k]);
    jacobian->apply(jacobian, TRANSPOSED, border->tests[k], border->gradients[k]);
  }
  for (int k = 0; k < border->n; ++k)
    vector_dots(shape, border->n, border->directions, border->gradients[k],
                border->inverse + (size_t)k * border->n);
  dense_matrix_invert(border->n, border->inverse);
  return border;
}

void border_destroy(Border *border) {
  if (!border)
    return;
  for (int k = 0; k < border->n; ++k) {
    free(border->directions[k]);
    free(border->tests[k]);
    free(border->gradients[k]);
  }
  free(border->directions);
  free(border->tests);
  free(border->gradients);
  free(border->inverse);
  free(border->work);
  free(border->misses);
  free(border->amounts);
  free(border);
}

void border_apply(const Border *border, Orientation orientation, const double *r, double *x) {
  const VectorShape shape = border->equations->layout.shape;
  const int n = border->n;
  double *misses = border->misses, *amounts = border->amounts;
  vector_copy(shape, r, border->work);
  vector_dots(shape, n, orientation == AS_IS ? border->tests : border->directions, r, misses);
  if (orientation == AS_IS) {
    precondition(border, AS_IS, border->work, x);
    vector_dots(shape, n, border->gradients, x, amounts);
    for (int k = 0; k < n; ++k)
      misses[k] -= amounts[k];
    dense_matrix_multiply(n, AS_IS, border->inverse, misses, amounts);
    vector_add_many(shape, n, amounts, border->directions, x);
    return;
  }
  dense_matrix_multiply(n, TRANSPOSED, border->inverse, misses, amounts);
  for (int k = 0; k < n; ++k)
    misses[k] = -amounts[k];
  vector_add_many(shape, n, misses, border->gradients, border->work);
  precondition(border, TRANSPOSED, border->work, x);
  vector_add_many(shape, n, amounts, border->tests, x);
}
