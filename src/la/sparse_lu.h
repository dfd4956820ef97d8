// UMFPACK for a distributed matrix: it is gathered on rank 0, which factorises and solves.
#pragma once

#include <stddef.h>

#include "src/base/error.h"
#include "src/la/exchange.h"
#include "src/la/linear_map.h"

// Entries in any order, on any rank; repeated ones add up.
typedef struct {
  size_t n, capacity;
  GlobalIndex *rows, *columns;
  double *values;
} Triplets;

void triplets_add(Triplets *triplets, GlobalIndex row, GlobalIndex column, double value);
void triplets_clear(Triplets *triplets);

// Collective: rank 0 gets all entries, the others none.
void triplets_gather(MPI_Comm comm, Triplets *triplets);

typedef struct SparseLu SparseLu;

// All collective.
SparseLu *sparse_lu_create(MPI_Comm comm, int n_owned_rows);
void sparse_lu_destroy(SparseLu *lu);

// Clears the triplets. The ordering is kept for as long as the pattern stays the same.
Status sparse_lu_factorise(SparseLu *lu, Triplets *triplets, Error *error);
void sparse_lu_solve(const SparseLu *lu, Orientation orientation, const double *b, double *x);
