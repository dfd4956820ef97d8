// The error of a pressure at a point depends on where the point lies in its cell, and is the same
// on two meshes in some places. So the distance between them may not show it.
#pragma once

#include "src/equations/equations.h"

// Collective. Adds to each coarse cell what the fine mesh may leave of that error, as far as the
// goal, whose gradient is given, reads the pressure in few cells.
void point_pressures_add_doubts(const Equations *fine, const double *state, const double *gradient,
                                double *doubts);
