// A V-cycle of local-smoothing geometric multigrid for one block of the Jacobian.
#pragma once

#include "mg/levels/block.h"
#include "mg/levels/level_states.h"

typedef struct Multigrid Multigrid;

// All collective.
Multigrid *multigrid_create(const Hierarchy *hierarchy, Block block);
void multigrid_destroy(Multigrid *multigrid);

// Linearises the levels, renews the smoothers and factorises the coarsest level.
Status multigrid_update(Multigrid *multigrid, const LevelStates *states, Error *error);

// z += (the block's approximate inverse) r, on vectors of the whole system.
void multigrid_cycle(const Multigrid *multigrid, Orientation orientation, const double *r,
                     double *z);
