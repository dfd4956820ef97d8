// Multigrid for any matrix that can be written down on every level, in blocks of its Jacobian.
#pragma once

#include "mg/algebra/system.h"

// Approximate inverses of a level's matrix, for before and after the coarse correction. They must
// leave the level's halo alone.
typedef struct {
  Operator *matrix; // what residuals are formed with: the given one, or an equal that is faster
  Operator *before, *after;
} Smoothing;

// The coarsest level's matrix is assembled and factorised.
Operator *coupled_cycle(System *system, Recipe *matrix, Smoothing (*smoothing)(Operator *matrix));
