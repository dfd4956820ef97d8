// A matrix's entries in any order, on any rank; repeated ones add up.
#pragma once

#include <mpi.h>
#include <stddef.h>

#include "src/base/indices.h"

typedef struct {
  size_t n, capacity;
  GlobalIndex *rows, *columns;
  double *values;
} Triplets;

// Spares the copies of growing. Room that stays unused costs only address space.
void triplets_reserve(Triplets *triplets, size_t capacity);
void triplets_add(Triplets *triplets, GlobalIndex row, GlobalIndex column, double value);
void triplets_clear(Triplets *triplets);

// Collective: rank 0 gets all entries, the others none.
void triplets_gather(MPI_Comm comm, Triplets *triplets);
