// ILU(0) by blocks, of the rows and columns that a rank owns. It smooths a stabilised flow with its
// pressure.
#pragma once

#include "src/la/block_matrix.h"

// This share of the diagonal is added to it (Manteuffel 1980), or a solid's factors are not stable.
static const double ILU_DIAGONAL_EXCESS = 0.1;

typedef struct BlockIlu BlockIlu;

// None is collective. The matrix must outlive the factors.
BlockIlu *block_ilu_create(const BlockMatrix *matrix);
void block_ilu_destroy(BlockIlu *ilu);

// An unknown that the matrix has no entry for is passed through.
void block_ilu_factorise(BlockIlu *ilu);
void block_ilu_solve(const BlockIlu *ilu, Orientation orientation, double *x); // in place
