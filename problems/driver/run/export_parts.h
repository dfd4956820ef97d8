// What export.c writes, for the system J x = b with its solution. Both are collective.
#pragma once

#include "src/solve/linear_solver.h"

#define EXPORT_MATRIX_NAME "jacobian.mtx"
#define EXPORT_ERRORS_NAME "error.csv"

// The Matrix Market files; the list ends with NULL.
extern const char *const export_system_names[];

// x is NULL if the solver has not found it.
Status export_system(const Equations *equations, const double *b, const double *x,
                     const char *folder, Error *error);

// The error after 0 to laboratory.export_error_iterations iterations, as fields and as a table.
Status export_errors(LinearSolver *solver, const double *b, const double *x, const char *folder,
                     Error *error);
