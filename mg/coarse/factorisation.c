#include "mg/coarse/factorisation.h"

#include <assert.h>

#include "src/base/memory.h"
#include "src/equations/pins.h"

typedef struct {
  Operator base;
  Operator *matrix;
  SparseLu *lu;
  bool *left_out; // per owned entry: outside the block, or pinned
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
  const Pins pins = pins_find(system->equations->domain, system->layout, &system->form->stage);
  SparseMatrix *matrix = op->matrix->assemble(op->matrix);
  Triplets triplets = {0};
  for (int i = 0; i < matrix->n_owned; ++i) {
    const GlobalIndex row = sparse_matrix_global_index(matrix, i);
    op->left_out[i] = !(system->entry_fields[i] & self->rows) || is_pinned(pins, row);
    if (op->left_out[i])
      triplets_add(&triplets, row, row, 1);
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1] && !op->left_out[i]; ++k) {
      const GlobalIndex column = sparse_matrix_global_index(matrix, matrix->columns[k]);
      if (!is_pinned(pins, column))
        triplets_add(&triplets, row, column, matrix->values[k]);
    }
  }
  sparse_matrix_destroy(matrix);
  free(pins.entries);
  return sparse_lu_factorise(op->lu, &triplets, error);
}

static void clear_exact(Operator *self) {
  sparse_lu_destroy(((ExactInverse *)self)->lu);
  free(((ExactInverse *)self)->left_out);
}

Operator *exact_inverse(Operator *matrix) {
  if (!matrix)
    return NULL;
  assert(matrix->rows == matrix->columns && matrix->assemble);
  const VectorShape shape = matrix->system->layout->shape;
  ExactInverse *op = NEW(ExactInverse, 1);
  op->matrix = matrix;
  op->lu = sparse_lu_create(shape.comm, (int)shape.n_owned);
  op->left_out = NEW(bool, shape.n_owned);
  const Operator base = {
      {apply_exact}, matrix->rows, matrix->rows, .update = update_exact, .clear = clear_exact};
  return system_adopt(matrix->system, &op->base, base);
}
