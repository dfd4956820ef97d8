// FGMRES on operators. It measures the rows as the Jacobian scales them.
#pragma once

#include "mg/algebra/system.h"
#include "src/la/fgmres.h"

// To laboratory.inner_tolerance, or for laboratory.inner_iterations.
Operator *krylov_inverse(Operator *matrix, Operator *preconditioner);

// The task needs no maps of its own.
KrylovResult operator_solve(Fgmres *fgmres, Operator *matrix, Operator *preconditioner,
                            KrylovTask task, const double *b, double *x);
