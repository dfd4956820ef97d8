// One field's equations at a time, with the others held: the parts of a partitioned solver.
#pragma once

#include "src/solve/newton.h"

typedef struct FieldSolver FieldSolver;

// All collective. The solver's preconditioner must invert the block of each field. No field is
// solved to less than the relative tolerance.
FieldSolver *field_solver_create(LinearSolver *linear, double tolerance);
void field_solver_destroy(FieldSolver *solver);

// Solves for MESH, for FLUID, or for SOLID under the load that the fluid now puts on it, until the
// error is small against the field's change. Only the linear iterations count in the report.
Status field_solver_solve(FieldSolver *solver, FieldSet fields, double *state, SolveReport *report,
                          Error *error);
