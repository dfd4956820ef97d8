#include "mg/algebra/v_cycle.h"

#include <assert.h>

#include "src/base/memory.h"
#include "src/base/timer.h"

void v_cycle_run(const CycleLevel *level, Orientation orientation) {
  const CycleLevelType *type = level->type;
  if (!level->coarser) {
    type->solve(level, orientation);
    return;
  }
  type->smooth(level, orientation, PRE_SMOOTHING);
  type->find_residual(level, orientation);
  type->restrict_residual(level, orientation);
  v_cycle_run(level->coarser, orientation);
  type->add_correction(level, orientation);
  type->smooth(level, orientation, POST_SMOOTHING);
}

// NOLINTNEXTLINE(readability-non-const-parameter): Operator sets the signature
static void add(Operator *self, Orientation orientation, double *r, double *z) {
  const CycleLevel *finest = ((const VCycle *)self)->finest;
  assert(finest);
  timer_start(TIMER_TRANSFERS);
  for (const CycleLevel *level = finest; level; level = level->coarser)
    level->type->take_from_active(level, r);
  v_cycle_run(finest, orientation);
  for (const CycleLevel *level = finest; level; level = level->coarser)
    level->type->add_to_active(level, z);
  timer_stop();
}

static void apply(LinearMap *self, Orientation orientation, double *r, double *z) {
  Operator *op = (Operator *)self;
  vector_zero(op->system->layout->shape, z);
  add(op, orientation, r, z);
}

Operator *v_cycle_adopt(System *system, VCycle *cycle, const CycleLevel *finest, Operator base) {
  assert(base.rows == base.columns);
  cycle->finest = finest;
  base.map.apply = apply;
  base.add = add;
  return system_adopt(system, &cycle->base, base);
}

CycleLevel cycle_level_create(const CycleLevelType *type, const CycleLevel *coarser,
                              VectorShape shape) {
  return (CycleLevel){type, coarser, vector_create(shape), vector_create(shape),
                      vector_create(shape)};
}

void cycle_level_clear(CycleLevel *level) {
  free(level->b);
  free(level->x);
  free(level->r);
}
