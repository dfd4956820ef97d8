#include "mg/methods/inner.h"

#include <assert.h>

#include "mg/algebra/algebra.h"
#include "mg/levels/block_cycle.h"
#include "mg/levels/block_vector.h"
#include "mg/smoothers/patch_cycle.h"
#include "src/base/memory.h"

typedef struct {
  Operator base;
  Multigrid *multigrid;
} BlockCycle;

// multigrid_cycle inverts a block with its row scales.
static void apply_cycle(LinearMap *self, Orientation orientation, double *r, double *z) {
  const BlockCycle *op = (const BlockCycle *)self;
  System *system = op->base.system;
  double *in = system_borrow(system);
  system_keep(system, op->base.columns, r, in);
  if (orientation == AS_IS)
    system_scale(system, in, in);
  vector_zero(system->layout->shape, z);
  multigrid_cycle(op->multigrid, orientation, in, z);
  if (orientation == TRANSPOSED)
    system_scale(system, z, z);
  system_keep(system, op->base.rows, z, z);
  constraints_project(system->constraints, system->layout, z);
  system_give_back(system, 1);
}

static Status update_cycle(Operator *self, Error *error) {
  return multigrid_update(((BlockCycle *)self)->multigrid, &self->system->states, error);
}

static void clear_cycle(Operator *self) {
  multigrid_destroy(((BlockCycle *)self)->multigrid);
}

Operator *block_cycle(System *system, FieldSet kinds) {
  kinds &= system->present;
  if (!kinds)
    return NULL;
  BlockCycle *op = NEW(BlockCycle, 1);
  op->multigrid = multigrid_create(system_hierarchy(system), block_of_unknowns(kinds));
  const Operator base = {{apply_cycle}, kinds, kinds, .update = update_cycle, .clear = clear_cycle};
  return system_adopt(system, &op->base, base);
}

typedef struct {
  Operator base;
  Operator *matrix;
  SparseLu *lu;
  bool *left_out; // an owned entry: outside the block, or the pinned pressure
} ExactInverse;

// NOLINTNEXTLINE(readability-non-const-parameter): LinearMap sets the signature
static void apply_exact(LinearMap *self, Orientation orientation, double *r, double *z) {
  const ExactInverse *op = (const ExactInverse *)self;
  System *system = op->base.system;
  double *in = system_borrow(system);
  for (size_t i = 0; i < system->layout->shape.n_owned; ++i)
    in[i] = op->left_out[i] ? 0 : r[i];
  sparse_lu_solve(op->lu, orientation, in, z);
  system_give_back(system, 1);
}

static Status update_exact(Operator *self, Error *error) {
  ExactInverse *op = (ExactInverse *)self;
  const System *system = self->system;
  const GlobalIndex pinned =
      self->rows & FLUID_PRESSURE
          ? pressure_level_pin(system->equations->domain, system->layout, &system->form->stage)
          : NO_INDEX;
  SparseMatrix *matrix = op->matrix->assemble(op->matrix);
  Triplets triplets = {0};
  for (int i = 0; i < matrix->n_owned; ++i) {
    const GlobalIndex row = sparse_matrix_global_index(matrix, i);
    op->left_out[i] = !(system->kinds[i] & self->rows) || row == pinned;
    if (op->left_out[i])
      triplets_add(&triplets, row, row, 1);
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1] && !op->left_out[i]; ++k) {
      const GlobalIndex column = sparse_matrix_global_index(matrix, matrix->columns[k]);
      if (column != pinned)
        triplets_add(&triplets, row, column, matrix->values[k]);
    }
  }
  sparse_matrix_destroy(matrix);
  return sparse_lu_factorise(op->lu, &triplets, error);
}

static void clear_exact(Operator *self) {
  sparse_lu_destroy(((ExactInverse *)self)->lu);
  free(((ExactInverse *)self)->left_out);
}

Operator *exact_inverse(Operator *matrix) {
  if (!matrix)
    return NULL;
  assert(matrix->rows == matrix->columns);
  const VectorShape shape = matrix->system->layout->shape;
  ExactInverse *op = NEW(ExactInverse, 1);
  op->matrix = matrix;
  op->lu = sparse_lu_create(shape.comm, (int)shape.n_owned);
  op->left_out = NEW(bool, shape.n_owned);
  const Operator base = {
      {apply_exact}, matrix->rows, matrix->rows, .update = update_exact, .clear = clear_exact};
  return system_adopt(matrix->system, &op->base, base);
}

// S A as the matrix and M S^-1 as its preconditioner, with the row scales S.
typedef struct {
  LinearMap map;
  Operator *op;
} ScaledOperator;

static void apply_then_scale(LinearMap *self, Orientation orientation, double *x, double *y) {
  Operator *op = ((ScaledOperator *)self)->op;
  operator_apply(op, orientation, x, y);
  system_scale(op->system, y, y);
}

static void unscale_then_apply(LinearMap *self, Orientation orientation, double *r, double *z) {
  Operator *op = ((ScaledOperator *)self)->op;
  double *in = system_borrow(op->system);
  system_unscale(op->system, r, in);
  operator_apply(op, orientation, in, z);
  system_give_back(op->system, 1);
}

KrylovResult operator_solve(Fgmres *fgmres, Operator *matrix, Operator *preconditioner,
                            KrylovTask task, const double *b, double *x) {
  System *system = matrix->system;
  ScaledOperator scaled_matrix = {{apply_then_scale}, matrix};
  ScaledOperator scaled_preconditioner = {{unscale_then_apply}, preconditioner};
  task.matrix = &scaled_matrix.map;
  task.preconditioner = &scaled_preconditioner.map;
  double *scaled_b = system_borrow(system);
  system_keep(system, matrix->rows, b, scaled_b);
  system_scale(system, scaled_b, scaled_b);
  const KrylovResult result = fgmres_solve(fgmres, task, scaled_b, x);
  system_give_back(system, 1);
  return result;
}

typedef struct {
  Operator base;
  Operator *matrix, *preconditioner;
  Fgmres *fgmres;
} KrylovInverse;

static void apply_krylov(LinearMap *self, Orientation orientation, double *r, double *z) {
  const KrylovInverse *op = (const KrylovInverse *)self;
  const LaboratorySection *settings = op->base.system->settings;
  const KrylovTask task = {.orientation = orientation,
                           .tolerance = settings->inner_tolerance,
                           .max_iterations = settings->inner_iterations};
  operator_solve(op->fgmres, op->matrix, op->preconditioner, task, r, z);
}

static void clear_krylov(Operator *self) {
  fgmres_destroy(((KrylovInverse *)self)->fgmres);
}

Operator *krylov_inverse(Operator *matrix, Operator *preconditioner) {
  if (!matrix)
    return NULL;
  KrylovInverse *op = NEW(KrylovInverse, 1);
  op->matrix = matrix;
  op->preconditioner = preconditioner;
  op->fgmres = fgmres_create(matrix->system->layout->shape);
  const Operator base = {{apply_krylov}, matrix->rows, matrix->rows, .clear = clear_krylov};
  return system_adopt(matrix->system, &op->base, base);
}

InnerSolver inner_solver_of(const LaboratorySection *settings, FieldSet kinds) {
  const InnerSolver own = kinds == MESH             ? settings->inner_mesh
                          : kinds == SOLID          ? settings->inner_solid
                          : kinds == FLUID_PRESSURE ? settings->inner_pressure
                                                    : settings->inner_fluid;
  return own == INNER_SAME ? settings->inner : own;
}

Operator *block_inverse(System *system, FieldSet kinds) {
  kinds &= system->present;
  if (!kinds || system->inverses[kinds])
    return system->inverses[kinds];
  const InnerSolver solver = inner_solver_of(system->settings, kinds);
  Operator *matrix = block(system, kinds, kinds);
  Operator *result = solver == INNER_EXACT ? exact_inverse(matrix) : block_cycle(system, kinds);
  return system->inverses[kinds] = solver == INNER_KRYLOV ? krylov_inverse(matrix, result) : result;
}

Operator *inverse_of(System *system, Recipe *recipe) {
  Operator *matrix = recipe(system);
  if (!matrix)
    return NULL;
  const InnerSolver solver = inner_solver_of(system->settings, matrix->rows);
  Operator *result = solver == INNER_EXACT ? exact_inverse(matrix) : patch_cycle(system, recipe);
  return solver == INNER_KRYLOV ? krylov_inverse(matrix, result) : result;
}
