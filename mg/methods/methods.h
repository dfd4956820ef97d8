// The preconditioners, a file each. mg/solvers.c gives them their names.
#pragma once

#include "mg/algebra/algebra.h"
#include "mg/methods/inner.h"

Recipe schur_from_parts, whole_factorisation;
Recipe janssen_wick, janssen_wick_both_factors;
Recipe heil_p1, heil_p2;
Recipe bgs_mg, mg_bgs;
Recipe block_jacobi;

Operator *hybrid(Operator *block_preconditioner);
