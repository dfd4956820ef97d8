// The exports of [laboratory]: one linear system of Newton's method, in the folder `export` of the
// results. Every function does nothing without a directory, or if the case asks for no export.
#pragma once

#include "src/solve/linear_solver.h"

// Collective, before a run: removes the export of an earlier one.
Status export_forget(const Domain *domain, const char *directory, Error *error);

// Before each nonlinear solve, with the number of its cycle or time step.
void export_arm(LinearSolver *solver, const char *directory, int index);

// After a run: says where the export is, or that the run did not come to it.
void export_report(const Domain *domain, const char *directory);
