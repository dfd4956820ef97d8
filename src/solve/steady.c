#include "src/solve/steady.h"

#include "src/base/log.h"
#include "src/base/memory.h"

// Shares of the whole load. A failed solve costs many that succeed, so the increment is cut hard
// and grows gently.
static const double FIRST_INCREMENT = 0.25, LEAST_INCREMENT = 1.0 / 128, GROWTH = 1.5, CUT = 0.25;

static Status continue_in_load(NonlinearSolver *nonlinear, LinearSolver *solver, double *reached,
                               double *state, SolveReport *report, Error *error) {
  const VectorShape shape = solver->equations->layout.shape;
  double load = 0, increment = FIRST_INCREMENT;
  while (load < 1) {
    vector_copy(shape, reached, state);
    solver->drift = INFINITY;
    const double next = fmin(1, load + increment);
    const Status status = nonlinear(solver, (Stage){.load = next}, state, report, error);
    if (status == STATUS_OK) {
      vector_copy(shape, state, reached);
      load = next;
      increment *= GROWTH;
      continue;
    }
    increment = (next - load) * CUT;
    if (status != STATUS_DIVERGED || increment < LEAST_INCREMENT) {
      error_prefix(error, "at %.3g %% of the load, ", 100 * next);
      return status;
    }
  }
  return STATUS_OK;
}

Status solve_steady(NonlinearSolver *nonlinear, LinearSolver *solver, double *state,
                    SolveReport *report, Error *error) {
  Status status = nonlinear(solver, (Stage){.load = 1}, state, report, error);
  if (status != STATUS_DIVERGED)
    return status;
  log_line("note: %s; raising the load in steps", error->message);
  double *reached = vector_create(solver->equations->layout.shape);
  status = continue_in_load(nonlinear, solver, reached, state, report, error);
  free(reached);
  return status;
}
