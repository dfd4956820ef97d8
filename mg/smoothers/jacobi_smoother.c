// Division by the absolute row sums of the cell matrices, which keeps all eigenvalues below one.
#include "mg/smoothers/smoother.h"

#include "src/base/memory.h"

// The eigenvalues of S A that belong to modes which the coarser level cannot represent.
static const double LOWEST_ROUGH = 0.08, HIGHEST_ROUGH = 0.95;

typedef struct {
  Smoother base;
  const LevelOperator *op;
  double *inverses; // one for all components of a node, so that it commutes with the constraints
} JacobiSmoother;

KERNEL static void absolute_row_sums(int n, const Real *matrix, Real *sums) {
  for (int row = 0; row < n; ++row) {
    Real sum = {0};
    for (int column = 0; column < n; ++column)
      sum += real_abs(matrix[row * n + column]);
    sums[row] = sum;
  }
}

static void update(Smoother *self) {
  const JacobiSmoother *smoother = (const JacobiSmoother *)self;
  const CellOperator *op = &smoother->op->op;
  const Space *space = op->layout.space;
  const int n = op->layout.n_cell_unknowns;
  Real *matrix = NEW_ALIGNED(Real, n * n), row_sums[MAX_CELL_UNKNOWNS];
  double *sums = smoother->inverses;
  bool *smoothed_cells = NEW(bool, space->n_cells);
  vector_zero(op->layout.shape, sums);
  for (int b = 0; b < op->n_batches; ++b) {
    cell_operator_matrices(op, b, matrix);
    absolute_row_sums(n, matrix, row_sums);
    batch_scatter(&op->batches[b], &op->layout, 1, row_sums, sums);
    for (int l = 0; l < LANES; ++l)
      smoothed_cells[op->batches[b].cells[l]] = level_operator_smooths(smoother->op, b);
  }
  layout_add_ghosts_back(&op->layout, sums);
  bool *smoothed = space_nodes_of_cells(space, smoothed_cells);
  for (int i = 0; i < space->n_owned_nodes; ++i) {
    double *node = sums + layout_node(&op->layout, i), largest = 0;
    for (int d = 0; d < DIM; ++d)
      largest = SC_MAX(largest, node[d]);
    for (int d = 0; d < DIM; ++d)
      node[d] = smoothed[i] / largest;
  }
  free(smoothed);
  free(smoothed_cells);
  free(matrix);
}

KERNEL static void add_products(size_t n, double factor, const double *a, const double *b,
                                double *sums) {
  for (size_t i = 0; i < n; ++i)
    sums[i] += factor * a[i] * b[i];
}

static void correct(const Smoother *self, Orientation orientation, double factor, double *r,
                    double *x) {
  (void)orientation;
  const JacobiSmoother *smoother = (const JacobiSmoother *)self;
  const Layout *layout = &smoother->op->op.layout;
  add_products(layout->shape.n_owned, factor, smoother->inverses, r, x);
  constraints_project(smoother->op->constraints, layout, x);
}

static void destroy(Smoother *self) {
  free(((JacobiSmoother *)self)->inverses);
  free(self);
}

Smoother *jacobi_smoother_create(const LevelOperator *op) {
  JacobiSmoother *smoother = NEW(JacobiSmoother, 1);
  smoother->base = (Smoother){.lowest = LOWEST_ROUGH,
                              .highest = HIGHEST_ROUGH,
                              .update = update,
                              .correct = correct,
                              .destroy = destroy};
  smoother->op = op;
  smoother->inverses = vector_create(op->op.layout.shape);
  return &smoother->base;
}
