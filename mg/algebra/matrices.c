// The operators of algebra.h that are not made of others.
#include <assert.h>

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

KERNEL static void subtract_unscaled(const System *system, const double *b, double *r) {
  const double *scales = system->row_scales;
  for (size_t i = 0, n = system->layout->shape.n_owned; i < n; ++i)
    r[i] = b[i] - r[i] / scales[i];
}

static void find_residual(Operator *self, Orientation orientation, const double *b, double *x,
                          double *r) {
  const bool *batches = ((const JacobianBlock *)self)->batches;
  System *system = self->system;
  timer_start(system->level ? TIMER_LEVEL_OPERATORS : TIMER_JACOBIAN);
  if (orientation == AS_IS) {
    vector_zero(system->layout->shape, r);
    cell_operator_add(&system->form->derivative, AS_IS, batches, 1, x, r);
    subtract_unscaled(system, b, r);
  } else {
    double *in = system_borrow(system);
    system_unscale(system, x, in);
    vector_copy(system->layout->shape, b, r);
    cell_operator_add(&system->form->derivative, TRANSPOSED, batches, -1, in, r);
    system_give_back(system, 1);
  }
  constraints_project(system->constraints, system->layout, r);
  timer_stop();
}

static bool *entries_of(const System *system, FieldSet fields) {
  bool *chosen = NEW(bool, system->layout->shape.n_owned);
  for (size_t i = 0; i < system->layout->shape.n_owned; ++i)
    chosen[i] = system->entry_fields[i] & fields;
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

// The mesh's equation does not see the flow.
static bool couples(FieldSet in_batch, FieldSet rows, FieldSet columns) {
  return ((in_batch & rows & ~MESH) && (in_batch & columns)) ||
         ((in_batch & rows & MESH) && (in_batch & columns & ~FLUID));
}

Operator *block(System *system, FieldSet rows, FieldSet columns) {
  rows &= system->present;
  columns &= system->present;
  if (!rows || !columns || system->blocks[rows][columns])
    return system->blocks[rows][columns];
  JacobianBlock *op = NEW(JacobianBlock, 1);
  op->batches = NEW(bool, system->form->derivative.n_batches);
  for (int b = 0; b < system->form->derivative.n_batches; ++b)
    op->batches[b] = couples(system->batch_fields[b], rows, columns);
  const Operator base = {{apply_block},
                         rows,
                         columns,
                         .assemble = assemble_block,
                         .clear = clear_block,
                         .residual = find_residual};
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
  assert(!a || a->assemble);
  return a ? store(a->system, a->rows, a->columns, NULL, a) : NULL;
}

Operator *constant_matrix(System *system, FieldSet fields, SparseMatrix *matrix) {
  return store(system, fields, fields, matrix, NULL);
}

const SparseMatrix *matrix_of_assembled(const Operator *a) {
  assert(a->map.apply == apply_stored);
  return ((const StoredMatrix *)a)->matrix;
}

Operator *identity(System *system, FieldSet fields) {
  fields &= system->present;
  if (!fields)
    return NULL;
  const VectorShape shape = system->layout->shape;
  GlobalIndex *global = layout_global_entries(system->layout);
  Triplets triplets = {0};
  for (size_t i = 0; i < shape.n_owned; ++i)
    if (system->entry_fields[i] & fields)
      triplets_add(&triplets, global[i], global[i], 1);
  free(global);
  return constant_matrix(system, fields,
                         sparse_matrix_create(shape.comm, (int)shape.n_owned, &triplets));
}
