// Which level multigrid factorises.
#pragma once

#include "src/equations/equations.h"

// Collective. solver.coarsest_level, or if that is auto the coarsest that convection allows.
int choose_coarsest_level(const Equations *equations);
