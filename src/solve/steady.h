// A steady solve. If it fails from the given state, the loads rise from zero in steps.
#pragma once

#include "src/solve/nonlinear_solver.h"

Status solve_steady(NonlinearSolver *nonlinear, LinearSolver *solver, double *state,
                    SolveReport *report, Error *error);
