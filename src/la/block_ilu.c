// A = L U on the pattern, with a unit diagonal in L. The diagonal of U is kept inverted.
#include "src/la/block_ilu.h"

#include <string.h>

#include "src/base/memory.h"
#include "src/la/dense_matrix.h"

struct BlockIlu {
  const BlockMatrix *matrix;
  double *factors;          // laid out as the matrix's blocks
  size_t *diagonals, *ends; // per row: its diagonal entry, and the first of another rank's column
};

BlockIlu *block_ilu_create(const BlockMatrix *matrix) {
  const SparseMatrix *graph = matrix->graph;
  const int n = graph->n_owned;
  BlockIlu *ilu = NEW(BlockIlu, 1);
  *ilu = (BlockIlu){matrix, NEW_ALIGNED(double, graph->starts[n] * matrix->width * matrix->width),
                    NEW(size_t, n), NEW(size_t, n)};
  for (int i = 0; i < n; ++i) {
    size_t k = ilu->diagonals[i] = block_matrix_find(matrix, i, i);
    while (k < graph->starts[i + 1] && graph->columns[k] < n)
      ++k;
    ilu->ends[i] = k;
  }
  return ilu;
}

void block_ilu_destroy(BlockIlu *ilu) {
  if (!ilu)
    return;
  free(ilu->factors);
  free(ilu->diagonals);
  free(ilu->ends);
  free(ilu);
}

INLINE double *factor_at(int width, const BlockIlu *ilu, size_t entry) {
  return ilu->factors + entry * (size_t)(width * width);
}

// c += factor a b
INLINE void add_product(int width, double factor, const double *a, const double *b, double *c) {
  for (int i = 0; i < width; ++i)
    block_multiply_add(width, TRANSPOSED, factor, b, a + i * width, c + i * width);
}

// `places` has, for each column, one more than its latest entry.
INLINE void eliminate_row(int width, const BlockIlu *ilu, int row, size_t *places) {
  const SparseMatrix *graph = ilu->matrix->graph;
  const size_t first = graph->starts[row], bytes = (size_t)(width * width) * sizeof(double);
  memcpy(factor_at(width, ilu, first), block_matrix_at(ilu->matrix, first),
         (ilu->ends[row] - first) * bytes);
  double *diagonal = factor_at(width, ilu, ilu->diagonals[row]);
  for (int d = 0; d < width; ++d) {
    double *entry = &diagonal[d * width + d];
    *entry = *entry == 0 ? 1 : *entry * (1 + ILU_DIAGONAL_EXCESS);
  }
  for (size_t k = first; k < ilu->ends[row]; ++k)
    places[graph->columns[k]] = k + 1;
  for (size_t k = first; k < ilu->diagonals[row]; ++k) {
    const int32_t pivot = graph->columns[k];
    double lower[MAX_BLOCK_SIZE] = {0};
    add_product(width, 1, factor_at(width, ilu, k), factor_at(width, ilu, ilu->diagonals[pivot]),
                lower);
    memcpy(factor_at(width, ilu, k), lower, bytes);
    for (size_t m = ilu->diagonals[pivot] + 1; m < ilu->ends[pivot]; ++m)
      if (places[graph->columns[m]] > first)
        add_product(width, -1, lower, factor_at(width, ilu, m),
                    factor_at(width, ilu, places[graph->columns[m]] - 1));
  }
  dense_matrix_invert(width, diagonal);
}

KERNEL void block_ilu_factorise(BlockIlu *ilu) {
  const int n = ilu->matrix->graph->n_owned;
  size_t *places = NEW(size_t, n);
  for (int row = 0; row < n; ++row)
    WITH_CONSTANT_WIDTH(ilu->matrix->width, eliminate_row, ilu, row, places);
  free(places);
}

// As is, the row's value takes from the columns'. Transposed, it gives to them.
INLINE void substitute(int width, const BlockIlu *ilu, Orientation orientation, int row,
                       size_t first, size_t end, double *x) {
  const int32_t *columns = ilu->matrix->graph->columns;
  double *own = x + (size_t)row * width;
  if (orientation == AS_IS)
    block_row_multiply_add(width, ilu->factors, columns, first, end, -1, x, own);
  else
    block_row_multiply_add_transposed(width, ilu->factors, columns, first, end, -1, own, x);
}

INLINE void divide(int width, const BlockIlu *ilu, Orientation orientation, int row, double *x) {
  double result[MAX_BLOCK_WIDTH] = {0};
  block_multiply_add(width, orientation, 1, factor_at(width, ilu, ilu->diagonals[row]),
                     x + (size_t)row * width, result);
  memcpy(x + (size_t)row * width, result, (size_t)width * sizeof *x);
}

INLINE void solve_as_is(int width, const BlockIlu *ilu, double *x) {
  const SparseMatrix *graph = ilu->matrix->graph;
  for (int i = 0; i < graph->n_owned; ++i)
    substitute(width, ilu, AS_IS, i, graph->starts[i], ilu->diagonals[i], x);
  for (int i = graph->n_owned - 1; i >= 0; --i) {
    substitute(width, ilu, AS_IS, i, ilu->diagonals[i] + 1, ilu->ends[i], x);
    divide(width, ilu, AS_IS, i, x);
  }
}

INLINE void solve_transposed(int width, const BlockIlu *ilu, double *x) {
  const SparseMatrix *graph = ilu->matrix->graph;
  for (int i = 0; i < graph->n_owned; ++i) {
    divide(width, ilu, TRANSPOSED, i, x);
    substitute(width, ilu, TRANSPOSED, i, ilu->diagonals[i] + 1, ilu->ends[i], x);
  }
  for (int i = graph->n_owned - 1; i >= 0; --i)
    substitute(width, ilu, TRANSPOSED, i, graph->starts[i], ilu->diagonals[i], x);
}

KERNEL void block_ilu_solve(const BlockIlu *ilu, Orientation orientation, double *x) {
  if (orientation == AS_IS)
    WITH_CONSTANT_WIDTH(ilu->matrix->width, solve_as_is, ilu, x);
  else
    WITH_CONSTANT_WIDTH(ilu->matrix->width, solve_transposed, ilu, x);
}
