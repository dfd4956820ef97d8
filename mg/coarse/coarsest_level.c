#include "mg/coarse/coarsest_level.h"

#include "src/base/log.h"

// A coarser level than this misrepresents the flow, and its corrections do more harm than good.
static const double MAX_PECLET = 80;

// Beyond this the factorisation costs more than the iterations that it saves.
static const double MAX_CELLS = DIM == 2 ? 10000 : 2000;

// In a time step, inertia damps as a viscosity of this times shift h^2 would.
static const double INERTIAL_DAMPING = 0.1;

// Of a block on the imported mesh. From here on its factorisation costs more than the iterations
// with a level below it. A solid waits longer: a thin one is cheap to factorise, and locks in Q1.
static const int MOST_FACTORISED = DIM == 2 ? 30000 : 3000;
static const int MOST_FACTORISED_IN_A_SOLID = DIM == 2 ? 200000 : 10000;

// An import of this many cells takes some 8 GB to factorise.
static const int MOST_AFTER_A_FAILURE = DIM == 2 ? 300000 : 12000;

bool choose_vertex_level(const Domain *domain, Block block) {
  int n_cells = 0;
  for (int32_t t = 0; t < domain->problem->mesh->n_cells; ++t)
    n_cells += block_has_cell(block, domain, &(Cell){.tree = t});
  const bool is_solid = block == BLOCK_SOLID || !domain->has_fluid;
  if (domain->input->solver.coarsest_level >= 0 ||
      n_cells <= (is_solid ? MOST_FACTORISED_IN_A_SOLID : MOST_FACTORISED))
    return false;
  log_note("the imported mesh is large, so multigrid factorises only a level of its vertices");
  return true;
}

bool choose_to_factorise_the_import(const Domain *domain) {
  const bool fits = domain->problem->mesh->n_cells <= MOST_AFTER_A_FAILURE;
  log_note("the linear solver failed with the level of vertices; %s",
           fits ? "factorising the imported mesh instead"
                : "solver.coarsest_level = 0 factorises the imported mesh, if the memory allows");
  return fits;
}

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
