#include "src/la/block_matrix.h"

#include <assert.h>
#include <string.h>

#include "src/base/memory.h"

typedef struct {
  GlobalIndex row, column;
  double block[MAX_BLOCK_SIZE];
} ForeignBlock;

static int by_value(const void *a, const void *b) {
  return *(const int32_t *)a - *(const int32_t *)b;
}

static size_t n_values(const BlockMatrix *matrix) {
  return matrix->graph->starts[matrix->graph->n_owned] * (size_t)(matrix->width * matrix->width);
}

BlockMatrix *block_matrix_create(MPI_Comm comm, int width, int n_owned, Triplets *pattern) {
  assert(2 <= width && width <= MAX_BLOCK_WIDTH);
  SparseMatrix *graph = sparse_matrix_create(comm, n_owned, pattern);
  for (int i = 0; i < n_owned; ++i)
    qsort(graph->columns + graph->starts[i], graph->starts[i + 1] - graph->starts[i],
          sizeof *graph->columns, by_value);
  BlockMatrix *matrix = NEW(BlockMatrix, 1);
  matrix->width = width;
  matrix->graph = graph;
  matrix->blocks = NEW_ALIGNED(double, n_values(matrix));
  matrix->work = NEW(double, (size_t)graph->n_local *(size_t)width);
  return matrix;
}

void block_matrix_destroy(BlockMatrix *matrix) {
  if (!matrix)
    return;
  sparse_matrix_destroy(matrix->graph);
  free(matrix->blocks);
  free(matrix->work);
  free(matrix);
}

size_t block_matrix_find(const BlockMatrix *matrix, int row, int32_t column) {
  const SparseMatrix *graph = matrix->graph;
  size_t at = graph->starts[row];
  for (size_t n = graph->starts[row + 1] - at; n > 1; n -= n / 2)
    at += graph->columns[at + n / 2] <= column ? n / 2 : 0;
  assert(graph->columns[at] == column);
  return at;
}

void block_matrix_zero(BlockMatrix *matrix) {
  memset(matrix->blocks, 0, n_values(matrix) * sizeof *matrix->blocks);
}

void block_matrix_add(BlockMatrix *matrix, GlobalIndex row, GlobalIndex column,
                      const double *block) {
  const SparseMatrix *graph = matrix->graph;
  const int size = matrix->width * matrix->width;
  const GlobalIndex own_row = row - ownership_first(&graph->ownership);
  if (own_row < 0 || own_row >= graph->n_owned) {
    ForeignBlock foreign = {.row = row, .column = column};
    memcpy(foreign.block, block, (size_t)size * sizeof *block);
    mail_write(&matrix->for_others, ownership_rank_of(&graph->ownership, row), &foreign,
               sizeof foreign);
    return;
  }
  double *sum = block_matrix_at(
      matrix, block_matrix_find(matrix, (int)own_row, sparse_matrix_local_index(graph, column)));
  for (int k = 0; k < size; ++k)
    sum[k] += block[k];
}

void block_matrix_finish(BlockMatrix *matrix) {
  Mail mail = matrix->for_others;
  matrix->for_others = (Mail){0};
  mail_deliver(matrix->graph->ownership.comm, &mail);
  for (const Letter *letter = mail.letters; letter < mail.letters + mail.n_letters; ++letter) {
    const ForeignBlock *blocks = (const ForeignBlock *)letter->bytes;
    for (size_t k = 0; k < letter->size / sizeof *blocks; ++k)
      block_matrix_add(matrix, blocks[k].row, blocks[k].column, blocks[k].block);
  }
  mail_clear(&mail);
}

INLINE void multiply_rows(int width, const BlockMatrix *matrix, Orientation orientation,
                          double factor, const double *x, double *y) {
  const SparseMatrix *graph = matrix->graph;
  for (int i = 0; i < graph->n_owned; ++i) {
    const size_t first = graph->starts[i], end = graph->starts[i + 1], own = (size_t)i * width;
    if (orientation == AS_IS)
      block_row_multiply_add(width, matrix->blocks, graph->columns, first, end, factor, x, y + own);
    else
      block_row_multiply_add_transposed(width, matrix->blocks, graph->columns, first, end, factor,
                                        x + own, y);
  }
}

KERNEL void block_matrix_multiply_add(const BlockMatrix *matrix, Orientation orientation,
                                      double factor, const double *x, double *y) {
  const SparseMatrix *graph = matrix->graph;
  const int width = matrix->width;
  const size_t n_owned = (size_t)graph->n_owned * (size_t)width;
  double *local = matrix->work;
  if (orientation == AS_IS) {
    memcpy(local, x, n_owned * sizeof *x);
    exchange_fetch(graph->exchange, width, x, local + n_owned);
    WITH_CONSTANT_WIDTH(width, multiply_rows, matrix, AS_IS, factor, local, y);
    return;
  }
  memset(local, 0, (size_t)graph->n_local * (size_t)width * sizeof *local);
  WITH_CONSTANT_WIDTH(width, multiply_rows, matrix, TRANSPOSED, factor, x, local);
  for (size_t i = 0; i < n_owned; ++i)
    y[i] += local[i];
  exchange_add_back(graph->exchange, width, local + n_owned, y);
}

Triplets block_matrix_triplets(const BlockMatrix *matrix) {
  const SparseMatrix *graph = matrix->graph;
  const int width = matrix->width;
  Triplets triplets = {0};
  for (int row = 0; row < graph->n_owned; ++row)
    for (size_t k = graph->starts[row]; k < graph->starts[row + 1]; ++k) {
      const GlobalIndex first_row = sparse_matrix_global_index(graph, row) * width;
      const GlobalIndex first_column = sparse_matrix_global_index(graph, graph->columns[k]) * width;
      const double *block = block_matrix_at(matrix, k);
      for (int m = 0; m < width * width; ++m)
        if (block[m] != 0)
          triplets_add(&triplets, first_row + m / width, first_column + m % width, block[m]);
    }
  return triplets;
}
