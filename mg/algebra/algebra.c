// The sums and products of algebra.h.
#include "mg/algebra/algebra.h"

#include <assert.h>

#include "src/base/memory.h"

typedef struct {
  Operator base;
  Operator *a, *b;
  double factor;
  Factor *find_factor;
} Combination;

static Operator *combine(Combination parts) {
  assert(!parts.b || parts.b->system == parts.a->system);
  Combination *op = NEW(Combination, 1);
  *op = parts;
  return system_adopt(parts.a->system, &op->base, parts.base);
}

static SparseMatrix *assemble_both(const Operator *self,
                                   SparseMatrix *(*join)(const SparseMatrix *,
                                                         const SparseMatrix *)) {
  const Combination *op = (const Combination *)self;
  assert(op->a->assemble && op->b->assemble);
  SparseMatrix *a = op->a->assemble(op->a), *b = op->b->assemble(op->b), *joined = join(a, b);
  sparse_matrix_destroy(a);
  sparse_matrix_destroy(b);
  return joined;
}

static void apply_sum(LinearMap *self, Orientation orientation, double *x, double *y) {
  const Combination *op = (const Combination *)self;
  operator_apply(op->a, orientation, x, y);
  operator_add(op->b, orientation, x, y);
}

static SparseMatrix *assemble_sum(Operator *self) {
  return assemble_both(self, sparse_matrix_sum);
}

Operator *plus(Operator *a, Operator *b) {
  if (!a || !b)
    return a ? a : b;
  const Operator base = {
      {apply_sum}, a->rows | b->rows, a->columns | b->columns, .assemble = assemble_sum};
  return combine((Combination){base, .a = a, .b = b});
}

Operator *minus(Operator *a, Operator *b) {
  return plus(a, scaled(-1, b));
}

static void apply_product(LinearMap *self, Orientation orientation, double *x, double *y) {
  const Combination *op = (const Combination *)self;
  double *between = system_borrow(op->base.system);
  operator_apply(orientation == AS_IS ? op->b : op->a, orientation, x, between);
  operator_apply(orientation == AS_IS ? op->a : op->b, orientation, between, y);
  system_give_back(op->base.system, 1);
}

static SparseMatrix *assemble_product(Operator *self) {
  return assemble_both(self, sparse_matrix_product);
}

Operator *times(Operator *a, Operator *b) {
  if (!a || !b)
    return NULL;
  const Operator base = {{apply_product}, a->rows, b->columns, .assemble = assemble_product};
  return combine((Combination){base, .a = a, .b = b});
}

static void apply_scaled(LinearMap *self, Orientation orientation, double *x, double *y) {
  const Combination *op = (const Combination *)self;
  operator_apply(op->a, orientation, x, y);
  vector_scale(op->base.system->layout->shape, op->factor, y, y);
}

static Status update_scaled(Operator *self, Error *error) {
  (void)error;
  Combination *op = (Combination *)self;
  if (op->find_factor)
    op->factor = op->find_factor(self->system);
  return STATUS_OK;
}

static SparseMatrix *assemble_scaled(Operator *self) {
  const Combination *op = (const Combination *)self;
  SparseMatrix *matrix = op->a->assemble(op->a);
  for (int row = 0; row < matrix->n_owned; ++row)
    sparse_matrix_scale_row(matrix, row, op->factor);
  return matrix;
}

static Operator *scale(Operator *a, double factor, Factor *find_factor) {
  if (!a)
    return NULL;
  const Operator base = {
      {apply_scaled}, a->rows, a->columns, .update = update_scaled, .assemble = assemble_scaled};
  return combine((Combination){base, .a = a, .factor = factor, .find_factor = find_factor});
}

Operator *scaled(double factor, Operator *a) {
  return factor == 1 ? a : scale(a, factor, NULL);
}

Operator *scaled_by(Factor *factor, Operator *a) {
  return scale(a, NAN, factor);
}

Operator *product_of(size_t n, Operator *const *factors) {
  Operator *result = factors[0];
  for (size_t i = 1; i < n; ++i)
    result = times(result, factors[i]);
  return result;
}
