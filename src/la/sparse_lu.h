// The LU factors of a distributed matrix: by UMFPACK on rank 0 if it is small, else by MUMPS on
// all.
#pragma once

#include "src/base/error.h"
#include "src/la/linear_map.h"
#include "src/la/triplets.h"

typedef struct SparseLu SparseLu;

// All collective.
SparseLu *sparse_lu_create(MPI_Comm comm, int n_owned_rows);
void sparse_lu_destroy(SparseLu *lu);

// Clears the triplets. The ordering is kept for as long as the pattern stays the same.
Status sparse_lu_factorise(SparseLu *lu, Triplets *triplets, Error *error);
void sparse_lu_solve(const SparseLu *lu, Orientation orientation, const double *b, double *x);
