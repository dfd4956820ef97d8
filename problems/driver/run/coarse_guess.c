#include "problems/driver/run/coarse_guess.h"

#include "src/base/memory.h"
#include "src/solve/steady.h"

static void solve_or_rest(Simulation *simulation) {
  LinearSolver *solver = solver_create(simulation->solver_type, simulation->equations);
  SolveReport report = {0};
  Error ignored; // what matters of it comes up again on the first mesh
  if (solve_steady(simulation->solver_type->nonlinear, solver, simulation->state, NULL, &report,
                   &ignored) != STATUS_OK)
    vector_zero(simulation->equations->layout.shape, simulation->state);
  linear_solver_destroy(solver);
}

void coarse_guess_make(Simulation *simulation) {
  const Domain *domain = simulation->domain;
  Forest *forest = forest_create(domain->comm, domain->connectivity, 0);
  forest_partition(forest, NULL, 0, NULL);
  Simulation coarse = {simulation->domain, simulation->solver_type,
                       equations_create(domain, forest), NULL};
  coarse.state = vector_create(coarse.equations->layout.shape);
  for (int cycle = 1 - domain->input->refinement.initial; cycle <= 0; ++cycle) {
    solve_or_rest(&coarse);
    simulation_adapt(&coarse, NULL, cycle, 0, NULL);
  }
  vector_zero(simulation->equations->layout.shape, simulation->state);
  // A limit may have kept a level from being made.
  const bool has_arrived = coarse.equations->forest->global_num_quadrants ==
                           simulation->equations->forest->global_num_quadrants;
  const Simulation spare = has_arrived ? *simulation : coarse;
  if (has_arrived)
    *simulation = coarse;
  free(spare.state);
  equations_destroy(spare.equations);
}
