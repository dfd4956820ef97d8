#include "mg/coarse/coarsest_level.h"

// A coarser level than this misrepresents the flow, and its corrections do more harm than good.
static const double MAX_PECLET = 80;

// Beyond this the factorisation costs more than the iterations that it saves.
static const double MAX_CELLS = DIM == 2 ? 10000 : 2000;

// In a time step, inertia damps as a viscosity of this times shift h^2 would.
static const double INERTIAL_DAMPING = 0.1;

int choose_coarsest_level(const Equations *equations) {
  const Domain *domain = equations->domain;
  if (domain->input->solver.coarsest_level >= 0 || !domain->has_fluid)
    return SC_MAX(domain->input->solver.coarsest_level, 0);
  for (int level = 0;; ++level) {
    const double h = ldexp(domain->fluid_tree_size, -level);
    const double damping =
        equations->scales.viscosity + INERTIAL_DAMPING * equations->stage.shift * h * h;
    if (equations->scales.velocity * h <= MAX_PECLET * damping ||
        ldexp(domain->problem->mesh->n_cells, DIM * (level + 1)) > MAX_CELLS)
      return level;
  }
}
