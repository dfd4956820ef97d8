// A chamber whose walls rest has no solution if its given velocities do not balance. The formulas
// themselves are integrated, so that no mesh is too coarse to tell.
#pragma once

#include "src/equations/equations.h"

// Collective. At the equations' stage, and on the faces as the state has moved them; its ghosts
// must be current. Without a state, it leaves out the chambers that mesh_displacement moves.
Status net_inflow_check(const Equations *equations, const double *state, Error *error);
