#include "mg/smoothers/block_smoother.h"

#include "mg/levels/block_vector.h"
#include "mg/smoothers/smoother.h"
#include "src/base/memory.h"
#include "src/base/timer.h"

typedef struct {
  Operator base;
  LevelOperator *op;
  Smoother *smoother;
  double *b, *x, *r;
} BlockSmoother;

static void apply(LinearMap *self, Orientation orientation, double *r, double *z) {
  const BlockSmoother *block = (const BlockSmoother *)self;
  const System *system = block->base.system;
  const Smoother *smoother = block->smoother;
  const VectorShape shape = block->op->op.layout.shape;
  const int n_steps = system->equations->domain->input->solver.smoothing_steps;
  const double middle = (smoother->highest + smoother->lowest) / 2;
  const double radius = (smoother->highest - smoother->lowest) / 2;
  timer_start(TIMER_SMOOTHERS);
  block_vector_take(system, block->op, block->base.columns, r, block->b);
  vector_zero(shape, block->x);
  for (int k = 0; k < n_steps; ++k) {
    vector_copy(shape, block->b, block->r);
    if (k > 0)
      cell_operator_add(&block->op->op, orientation, NULL, -1, block->x, block->r);
    const double root = middle + radius * cos(M_PI * (k + 0.5) / n_steps);
    smoother->correct(smoother, orientation, 1 / root, block->r, block->x);
  }
  vector_zero(system->layout->shape, z);
  block_vector_give(system, block->op, block->base.rows, 1, block->x, z);
  timer_stop();
}

static Status update(Operator *self, Error *error) {
  (void)error;
  const BlockSmoother *block = (const BlockSmoother *)self;
  const System *active = self->system->active;
  level_operator_update(block->op, active->states.n_fields,
                        active->states.levels[self->system->level - active->hierarchy->levels]);
  block->smoother->update(block->smoother);
  return STATUS_OK;
}

static void clear(Operator *self) {
  const BlockSmoother *block = (const BlockSmoother *)self;
  block->smoother->destroy(block->smoother);
  level_operator_destroy(block->op);
  free(block->b);
  free(block->x);
  free(block->r);
}

Operator *block_smoother(System *level, FieldSet kinds) {
  if (!(kinds & level->present))
    return NULL;
  LevelOperator *op =
      level_operator_create(level->equations, level->level, block_of_unknowns(kinds));
  const VectorShape shape = op->op.layout.shape;
  BlockSmoother *block = NEW(BlockSmoother, 1);
  *block = (BlockSmoother){.op = op,
                           .smoother =
                               (kinds == MESH ? jacobi_smoother_create : patch_smoother_create)(op),
                           .b = vector_create(shape),
                           .x = vector_create(shape),
                           .r = vector_create(shape)};
  const Operator base = {{apply}, kinds, kinds, .update = update, .clear = clear};
  return system_adopt(level, &block->base, base);
}
