// Solves with a matrix on vertices, roughly: FGMRES around a V-cycle on ever coarser graphs, which
// smooths by ILU and factorises the last.
#pragma once

#include "mg/coarse/coarsening.h"
#include "src/base/error.h"

typedef struct MatrixSolver MatrixSolver;

// All collective. It takes the matrix over. Update it after the matrix has been assembled.
MatrixSolver *matrix_solver_create(BlockMatrix *matrix, const VertexKind *kinds);
void matrix_solver_destroy(MatrixSolver *solver);
Status matrix_solver_update(MatrixSolver *solver, Error *error);
void matrix_solver_solve(MatrixSolver *solver, Orientation orientation, const double *b, double *x);
