// How smooth a solution is in each cell, from the solutions on a mesh and on its uniform
// refinement. The field that counts is the velocity in a fluid, and the displacement in a solid.
//
// Call a field's bend on a cell its difference from the multilinear function with the same values
// at the vertices. Near a singular corner or edge the field goes as r^lambda, and the two meshes
// look alike but for their scale. So the fine solution's bend on the child at the corner is the
// coarse solution's on the whole cell, times the decay 2^-lambda. That holds for the discrete
// solutions with all their error, which is why it is accurate. A smooth field has a decay of 1/4.
#pragma once

#include "src/equations/equations.h"

#define SMOOTH_DECAY 0.25

typedef struct {
  int child;        // the one with the largest bend
  double decay;     // up to 1, at a jump; SMOOTH_DECAY unless the two bends are alike
  double certainty; // of a singularity, from 0 to 1: a weak one looks much like a coarse mesh
  double roughness; // from 0 to 1, as the children's bends depart from those of a smooth field
  double departure; // the largest such departure, in the field's units
  double bias;      // the decay, over what the fine solution alone would show
} Regularity;

// A cell can be singular at a corner of its tree, or where it has a jump in a formula.
// One for each of this rank's coarse cells; release with free(). The states' ghosts must be
// current.
Regularity *regularity_of_cells(const Equations *coarse, const double *coarse_state,
                                const Equations *fine, const double *fine_state,
                                const bool *has_jump);

// The decay of an adjoint, of which there is only the fine one. Its ghosts must be current.
double regularity_adjoint_decay(const Equations *fine, int cell, const Regularity *at,
                                const double *adjoint);

// Whether the faces of a force end in the coarse cell, on a boundary that goes on. The test
// function jumps there. Its ghosts must be current.
bool regularity_is_at_rim(const Equations *fine, int cell, const double *test_function);

// 0 below `from`, 1 above `to`, and linear between: no estimate jumps with the solvers' rounding.
static inline double ramp(double x, double from, double to) {
  return fmin(fmax((x - from) / (to - from), 0), 1);
}
