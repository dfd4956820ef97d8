// Inexact Newton with a line search. It stops when every field's estimated error, relative to that
// field, is below solver.newton_tolerance; or, if the case sets any, when norm_checks.h is
// satisfied.
#pragma once

#include "src/solve/nonlinear_solver.h"

NonlinearSolver newton_solve;
