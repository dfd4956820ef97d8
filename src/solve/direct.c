#include "src/solve/direct.h"

#include "src/base/memory.h"
#include "src/base/timer.h"

typedef struct {
  Preconditioner base;
  const Equations *equations;
  SparseLu *lu;
} Direct;

static void apply(LinearMap *self, Orientation orientation, double *r, double *z) {
  sparse_lu_solve(((const Direct *)self)->lu, orientation, r, z);
}

static Status update(Preconditioner *self, const double *state, Error *error) {
  (void)state;
  Direct *direct = (Direct *)self;
  const Equations *equations = direct->equations;
  timer_start(TIMER_PRECONDITIONER_SETUP);
  Triplets matrix = cell_operator_assemble(
      &equations->form->derivative, equations->conditions->constraints,
      pressure_level_pin(equations->domain, &equations->layout, &equations->stage));
  timer_stop();
  return sparse_lu_factorise(direct->lu, &matrix, error);
}

static void destroy(Preconditioner *self) {
  sparse_lu_destroy(((Direct *)self)->lu);
  free(self);
}

Preconditioner *direct_create(Equations *equations) {
  Direct *direct = NEW(Direct, 1);
  direct->base =
      (Preconditioner){.inverse = {apply}, .is_exact = true, .update = update, .destroy = destroy};
  direct->equations = equations;
  direct->lu = sparse_lu_create(equations->domain->comm, (int)equations->layout.shape.n_owned);
  return &direct->base;
}
