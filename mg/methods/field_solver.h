// Newton's method for one field at a time, with the others held: the parts of a partitioned solver.
#pragma once

#include "mg/algebra/system.h"
#include "src/solve/newton.h"

typedef struct {
  LinearSolver *solver; // its preconditioner is Composed, of the block_inverse of every field
  WeakForm *solid_form; // the solid's cells alone
  System *solid_system;
  double *residual, *gap, *step, *load;
} FieldSolver;

// All collective.
FieldSolver field_solver_create(LinearSolver *solver);
void field_solver_clear(FieldSolver *fields);

// Solves for MESH, for FLUID, or for SOLID under the load that the fluid now puts on it, until the
// error is small against the field's change. Only the linear iterations count in the report.
Status field_solver_solve(FieldSolver *fields, FieldSet kinds, double *state, SolveReport *report,
                          Error *error);
