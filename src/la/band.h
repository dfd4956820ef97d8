// LU factors of a band matrix, without row exchanges: the order must provide the pivots.
// LAPACK's dgbtrf always exchanges rows, which costs half as much again in memory and in each
// solve.
#pragma once

#include <stddef.h>

#include "src/la/linear_map.h"

// Row i holds the columns from i - reach to i + reach.
typedef struct {
  int n, reach;
  double *entries;
} Band;

static inline size_t band_size(int n, int reach) {
  return (size_t)n * (2 * (size_t)reach + 1);
}

// Indexed by the column.
static inline double *band_row(Band band, int row) {
  return band.entries + (size_t)row * 2 * (size_t)band.reach + band.reach;
}

// In place. An unknown with no equation at all stays as it is in every solve.
void band_factorise(Band band);
void band_solve(Band band, Orientation orientation, double *x);
