// A square sparse matrix, distributed by rows. Local indices serve rows and columns alike: first
// the entries that this rank owns, then the foreign ones that its rows reach, in global order.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "src/la/exchange.h"
#include "src/la/linear_map.h"
#include "src/la/triplets.h"

typedef struct {
  Ownership ownership;
  int n_owned, n_local;
  GlobalIndex *foreign;
  Exchange *exchange; // a copy for each foreign entry
  size_t *starts;     // per local row; foreign rows are empty, but see sparse_matrix_with_rows
  int32_t *columns;
  double *values;
  double *work; // a number for each local index
} SparseMatrix;

// Collective, as is every function that makes or applies a matrix. Clears the triplets.
SparseMatrix *sparse_matrix_create(MPI_Comm comm, int n_owned, Triplets *triplets);
void sparse_matrix_destroy(SparseMatrix *matrix);

// A copy that also holds the given rows, whoever owns them.
SparseMatrix *sparse_matrix_with_rows(const SparseMatrix *matrix, size_t n,
                                      const GlobalIndex *rows);

// The entries whose row and column are both chosen; each array has a flag for each owned entry.
SparseMatrix *sparse_matrix_block(const SparseMatrix *matrix, const bool *rows,
                                  const bool *columns);
SparseMatrix *sparse_matrix_sum(const SparseMatrix *a, const SparseMatrix *b);
SparseMatrix *sparse_matrix_product(const SparseMatrix *a, const SparseMatrix *b);

void sparse_matrix_scale_row(SparseMatrix *matrix, int row, double factor);

// y = A x, on the owned entries
void sparse_matrix_apply(const SparseMatrix *matrix, Orientation orientation, const double *x,
                         double *y);

// Appends the owned rows.
void sparse_matrix_add_triplets(const SparseMatrix *matrix, Triplets *triplets);

GlobalIndex sparse_matrix_global_index(const SparseMatrix *matrix, int32_t local);
int32_t sparse_matrix_local_index(const SparseMatrix *matrix, GlobalIndex global); // or NO_INDEX

// From the owned entries of a vector to all local ones, and the transpose of that, which adds.
void sparse_matrix_spread(const SparseMatrix *matrix, const double *x, double *local);
void sparse_matrix_collect(const SparseMatrix *matrix, const double *local, double *x);
