// solver.linear = direct: the assembled Jacobian, factorised by UMFPACK on one rank.
#pragma once

#include "src/solve/linear_solver.h"

Preconditioner *direct_create(Equations *equations);
