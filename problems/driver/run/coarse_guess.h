// A guess for a fine first mesh, from the solutions on its own coarser levels.
#pragma once

#include "problems/driver/run/simulation.h"

// Collective. The simulation is on its first mesh, and gets new equations and a new state there:
// the solution of the level below, or rest if that level has none.
void coarse_guess_make(Simulation *simulation);
