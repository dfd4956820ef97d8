// A Taylor test of the Jacobian, for whoever changes the physics (solver.check_jacobian).
#pragma once

#include "src/equations/equations.h"

// A pseudo-random direction that obeys the constraints, with entries up to the typical size of
// their fields. It depends on the seed and on the places of the unknowns, not on the partition.
double *random_direction(const Equations *equations, const double *state, int seed);

// |R(y + e d) - R(y) - e J d| / |e J d|. It falls in proportion to e if and only if J is exact.
// The equations end up evaluated at the state again.
double jacobian_remainder(Equations *equations, double *state, double *direction, double e);

void jacobian_check_log(Equations *equations, double *state);
