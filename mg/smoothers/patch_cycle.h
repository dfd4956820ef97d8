// Multigrid for a definite matrix on velocities or on pressures, assembled on every level and
// smoothed by Gauss-Seidel over patches: for pressures the cells, for velocities the vertex stars.
//
//   +---+---+      A vertex star is the nodes inside the cells around a vertex. The stars span the
//   | o o o |      discretely divergence-free fields, so they smooth an augmented Lagrangian too.
//   + o o o +      The stars at the parents' centres are solved once more next to each transfer,
//   | o o o |      which makes the interpolation keep such fields divergence-free (Schoeberl 1999).
//   +---+---+
#pragma once

#include "mg/algebra/system.h"

Operator *patch_cycle(System *system, Recipe *matrix);
