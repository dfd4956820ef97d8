#include "mg/composed.h"

#include "mg/coarse/coarsest_level.h"
#include "src/base/memory.h"
#include "src/base/timer.h"

// In iterations. It is the same for all methods, so that they lag by one rule.
static const double UPDATE_COST = DIM == 2 ? 10 : 20;

// The Jacobian is S A, with the row scales S and the system A.
static void apply(LinearMap *self, Orientation orientation, double *r, double *z) {
  const Composed *composed = (const Composed *)self;
  System *system = composed->system;
  system_follow_scales(system);
  double *in = system_borrow(system);
  if (orientation == AS_IS)
    system_unscale(system, r, in);
  operator_apply(composed->inverse, orientation, orientation == AS_IS ? in : r, z);
  if (orientation == TRANSPOSED)
    system_unscale(system, z, z);
  system_give_back(system, 1);
}

static Status update(Preconditioner *self, const double *state, Error *error) {
  Composed *composed = (Composed *)self;
  const Equations *equations = composed->equations;
  timer_start(TIMER_PRECONDITIONER_SETUP);
  const int coarsest_level = choose_coarsest_level(equations);
  const bool is_steady = stage_is_steady(&equations->stage);
  if (!composed->system || coarsest_level > composed->system->coarsest_level ||
      is_steady != composed->is_steady) {
    system_destroy(composed->system);
    composed->system =
        system_create(equations, equations->form, equations->conditions->constraints);
    composed->system->coarsest_level = coarsest_level;
    composed->is_steady = is_steady;
    composed->inverse = composed->method(composed->system);
    if (composed->wrap)
      composed->inverse = composed->wrap(composed->inverse);
  }
  const Status status = system_update(composed->system, state, error);
  timer_stop();
  return status;
}

static void destroy(Preconditioner *self) {
  system_destroy(((Composed *)self)->system);
  free(self);
}

Preconditioner *composed_create(Equations *equations, Recipe *method,
                                Operator *(*wrap)(Operator *method)) {
  Composed *composed = NEW(Composed, 1);
  *composed = (Composed){.base = {.inverse = {apply},
                                  .update_cost = UPDATE_COST,
                                  .update = update,
                                  .destroy = destroy},
                         .equations = equations,
                         .method = method,
                         .wrap = wrap};
  return &composed->base;
}
