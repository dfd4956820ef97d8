#include "mg/algebra/krylov.h"

#include "src/base/memory.h"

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
