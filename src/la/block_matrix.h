// A distributed sparse matrix of small dense blocks: one for each pair of neighbours in a graph.
// A vector has `width` numbers for each owned vertex of the graph.
#pragma once

#include "src/base/simd.h"
#include "src/la/mail.h"
#include "src/la/sparse_matrix.h"

enum { MAX_BLOCK_WIDTH = 4, MAX_BLOCK_SIZE = MAX_BLOCK_WIDTH * MAX_BLOCK_WIDTH };

typedef struct {
  int width;           // 2 to MAX_BLOCK_WIDTH
  SparseMatrix *graph; // only its pattern counts; each row's local columns ascend
  double *blocks;      // per entry of the graph, row after row
  double *work;        // `width` numbers per local vertex
  Mail for_others;     // blocks of rows that other ranks own
} BlockMatrix;

// Collective. Clears the pattern, which has an entry for each block and includes the diagonal.
BlockMatrix *block_matrix_create(MPI_Comm comm, int width, int n_owned, Triplets *pattern);
void block_matrix_destroy(BlockMatrix *matrix);

// Assembly: zero, add to any rank's rows within the pattern, and finish. The last is collective.
void block_matrix_zero(BlockMatrix *matrix);
void block_matrix_add(BlockMatrix *matrix, GlobalIndex row, GlobalIndex column,
                      const double *block);
void block_matrix_finish(BlockMatrix *matrix);

// Collective: y += factor A x
void block_matrix_multiply_add(const BlockMatrix *matrix, Orientation orientation, double factor,
                               const double *x, double *y);

// The owned rows, number by number, without the zeros.
Triplets block_matrix_triplets(const BlockMatrix *matrix);

// The entry of the graph at an owned row and a local column.
size_t block_matrix_find(const BlockMatrix *matrix, int row, int32_t column);

static inline double *block_matrix_at(const BlockMatrix *matrix, size_t entry) {
  return matrix->blocks + entry * (size_t)(matrix->width * matrix->width);
}

// y += factor B x, or the same with the transpose. Fast where width and orientation are constants.
INLINE void block_multiply_add(int width, Orientation orientation, double factor,
                               const double *restrict block, const double *restrict x,
                               double *restrict y) {
  for (int i = 0; i < width; ++i) {
    double sum = 0;
    for (int j = 0; j < width; ++j)
      sum += block[orientation == AS_IS ? i * width + j : j * width + i] * x[j];
    y[i] += factor * sum;
  }
}

// y += factor A x over some entries of a row, whose blocks may be other than the matrix's own. The
// sums are kept by column until the end, so that the loop is one of whole vectors.
INLINE void block_row_multiply_add(int width, const double *blocks, const int32_t *columns,
                                   size_t first, size_t end, double factor, const double *x,
                                   double *y) {
  double sums[MAX_BLOCK_SIZE] = {0};
  for (size_t k = first; k < end; ++k) {
    const double *block = blocks + k * (size_t)(width * width);
    const double *at_column = x + (size_t)columns[k] * (size_t)width;
#pragma GCC unroll 16
    for (int m = 0; m < width * width; ++m)
      sums[m] += block[m] * at_column[m % width];
  }
  for (int m = 0; m < width * width; ++m)
    y[m / width] += factor * sums[m];
}

// The transpose of that, which gives from the row's x to the columns' y.
INLINE void block_row_multiply_add_transposed(int width, const double *blocks,
                                              const int32_t *columns, size_t first, size_t end,
                                              double factor, const double *x, double *y) {
  for (size_t k = first; k < end; ++k)
    block_multiply_add(width, TRANSPOSED, factor, blocks + k * (size_t)(width * width), x,
                       y + (size_t)columns[k] * (size_t)width);
}

// Calls an INLINE function with the width as a constant, so that its loops unroll.
#define WITH_CONSTANT_WIDTH(width, function, ...)                                                  \
  ((width) == 2   ? function(2, __VA_ARGS__)                                                       \
   : (width) == 3 ? function(3, __VA_ARGS__)                                                       \
                  : function(MAX_BLOCK_WIDTH, __VA_ARGS__))
