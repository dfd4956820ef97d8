// The operators of algebra.h that are not made of others.
#include "mg/algebra/algebra.h"
#include "src/base/memory.h"
#include "src/base/timer.h"

typedef struct {
  Operator base;
  bool *batches; // those that have entries in the block
} JacobianBlock;

static void apply_block(LinearMap *self, Orientation orientation, double *x, double *y) {
  const JacobianBlock *op = (const JacobianBlock *)self;
  System *system = op->base.system;
  timer_start(system->level ? TIMER_LEVEL_OPERATORS : TIMER_JACOBIAN);
  double *in = system_borrow(system);
  system_keep(system, operator_inputs(&op->base, orientation), x, in);
  if (orientation == TRANSPOSED)
    system_unscale(system, in, in);
  vector_zero(system->layout->shape, y);
  cell_operator_add(&system->form->derivative, orientation, op->batches, 1, in, y);
  if (orientation == AS_IS)
    system_unscale(system, y, y);
  system_keep(system, operator_outputs(&op->base, orientation), y, y);
  constraints_project(system->constraints, system->layout, y);
  system_give_back(system, 1);
  timer_stop();
}

static bool *entries_of(const System *system, FieldSet kinds) {
  bool *chosen = NEW(bool, system->layout->shape.n_owned);
  for (size_t i = 0; i < system->layout->shape.n_owned; ++i)
    chosen[i] = system->kinds[i] & kinds;
  return chosen;
}

static SparseMatrix *part_of(const SparseMatrix *whole, const Operator *op) {
  bool *rows = entries_of(op->system, op->rows), *columns = entries_of(op->system, op->columns);
  SparseMatrix *matrix = sparse_matrix_block(whole, rows, columns);
  free(rows);
  free(columns);
  return matrix;
}

static SparseMatrix *assemble_block(Operator *self) {
  return part_of(system_assemble(self->system, self->rows | self->columns), self);
}

static void clear_block(Operator *self) {
  free(((JacobianBlock *)self)->batches);
}

Operator *block(System *system, FieldSet rows, FieldSet columns) {
  rows &= system->present;
  columns &= system->present;
  if (!rows || !columns || system->blocks[rows][columns])
    return system->blocks[rows][columns];
  JacobianBlock *op = NEW(JacobianBlock, 1);
  op->batches = NEW(bool, system->form->derivative.n_batches);
  const FieldSet felt = rows == MESH ? columns & (MESH | SOLID) : columns;
  for (int b = 0; b < system->form->derivative.n_batches; ++b)
    op->batches[b] = (system->batch_kinds[b] & rows) && (system->batch_kinds[b] & felt);
  const Operator base = {
      {apply_block}, rows, columns, .assemble = assemble_block, .clear = clear_block};
  return system->blocks[rows][columns] = system_adopt(system, &op->base, base);
}

typedef struct {
  Operator base;
  SparseMatrix *matrix;
  Operator *source; // NULL if the matrix is constant
} StoredMatrix;

static void apply_stored(LinearMap *self, Orientation orientation, double *x, double *y) {
  sparse_matrix_apply(((const StoredMatrix *)self)->matrix, orientation, x, y);
}

static Status update_stored(Operator *self, Error *error) {
  (void)error;
  StoredMatrix *op = (StoredMatrix *)self;
  if (op->source) {
    sparse_matrix_destroy(op->matrix);
    op->matrix = op->source->assemble(op->source);
  }
  return STATUS_OK;
}

static SparseMatrix *copy_stored(Operator *self) {
  return part_of(matrix_of_assembled(self), self);
}

static void clear_stored(Operator *self) {
  sparse_matrix_destroy(((StoredMatrix *)self)->matrix);
}

static Operator *store(System *system, FieldSet rows, FieldSet columns, SparseMatrix *matrix,
                       Operator *source) {
  StoredMatrix *op = NEW(StoredMatrix, 1);
  op->matrix = matrix;
  op->source = source;
  const Operator base = {
      {apply_stored},       rows, columns, .update = update_stored, .assemble = copy_stored,
      .clear = clear_stored};
  return system_adopt(system, &op->base, base);
}

Operator *assembled(Operator *a) {
  return a ? store(a->system, a->rows, a->columns, NULL, a) : NULL;
}

Operator *constant_matrix(System *system, FieldSet kinds, SparseMatrix *matrix) {
  return store(system, kinds, kinds, matrix, NULL);
}

const SparseMatrix *matrix_of_assembled(const Operator *a) {
  return ((const StoredMatrix *)a)->matrix;
}

Operator *identity(System *system, FieldSet kinds) {
  kinds &= system->present;
  if (!kinds)
    return NULL;
  const VectorShape shape = system->layout->shape;
  GlobalIndex *global = layout_global_entries(system->layout);
  Triplets triplets = {0};
  for (size_t i = 0; i < shape.n_owned; ++i)
    if (system->kinds[i] & kinds)
      triplets_add(&triplets, global[i], global[i], 1);
  free(global);
  return constant_matrix(system, kinds,
                         sparse_matrix_create(shape.comm, (int)shape.n_owned, &triplets));
}
