// At a re-entrant corner the strain grows by a steady factor on each level, until the solid's law
// loses its meaning or the fluid's mesh folds. Refinement has to stop there in time.
#pragma once

#include "src/equations/equations.h"

// Collective. Which cells must not be refined: those whose det F has fallen far below that of their
// tree, and those whose refinement would force it on them through the 2:1 balance. `place` gets
// the worst one's centre, if there is any. The equations must be evaluated at the solution.
// Release with free().
bool *strained_cells(const Equations *equations, double place[DIM]);
