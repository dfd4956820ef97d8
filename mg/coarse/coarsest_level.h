// Which level multigrid factorises.
#pragma once

#include "mg/levels/block.h"
#include "src/equations/equations.h"

// Collective. solver.coarsest_level, or if that is auto the coarsest that convection allows.
int choose_coarsest_level(const Equations *equations);

// Whether a block's cycle goes on below the imported mesh, to its vertices. Says so, once in a run.
bool choose_vertex_level(const Domain *domain, Block block);

// After a cycle with that level has failed. Says what follows.
bool choose_to_factorise_the_import(const Domain *domain);
