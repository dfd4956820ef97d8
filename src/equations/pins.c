#include "src/equations/pins.h"

#include "src/base/memory.h"
#include "src/equations/pressure_level.h"

// No condition holds the node in the middle of a cell.
static size_t entry_of_piston(const Layout *layout, int cell, const Piston *piston) {
  int axis = 0;
  for (int d = 1; d < DIM; ++d)
    axis = fabs(piston->direction[d]) > fabs(piston->direction[axis]) ? d : axis;
  return layout_node(layout, layout->space->nodes[cell][CENTER_NODE]) + (size_t)axis;
}

Pins pins_find(const Domain *domain, const Layout *layout, const Stage *stage) {
  const Problem *problem = domain->problem;
  if (problem->n_chambers == 0)
    return (Pins){0};
  const int n = problem->n_chambers + problem->n_pistons;
  Ownership entries = ownership_create(domain->comm, (int)layout->shape.n_owned);
  const GlobalIndex first = ownership_first(&entries);
  Pins pins = {.entries = indices_create(n)};
  for (int c = 0; c < layout->space->n_cells; ++c) {
    const Tree *tree = &problem->trees[layout->space->cells[c].tree];
    if (layout->n_pressures > 0 && chamber_lacks_equation(tree->chamber, stage))
      pins.entries[tree->chamber - problem->chambers] =
          first + (GlobalIndex)layout_pressure(layout, c);
    if (tree->piston && stage_is_steady(stage))
      pins.entries[problem->n_chambers + (tree->piston - problem->pistons)] =
          first + (GlobalIndex)entry_of_piston(layout, c, tree->piston);
  }
  MPI_Allreduce(MPI_IN_PLACE, pins.entries, n, MPI_INT64_T, MPI_MAX, domain->comm);
  ownership_destroy(&entries);
  for (int k = 0; k < n; ++k)
    if (pins.entries[k] != NO_INDEX)
      pins.entries[pins.n++] = pins.entries[k];
  pins.n = indices_sort_unique(pins.n, pins.entries);
  return pins;
}
