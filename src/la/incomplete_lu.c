#include "src/la/incomplete_lu.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/la/sparse_matrix.h"

struct IncompleteLu {
  SparseMatrix *factors; // L without its unit diagonal, and U; columns ascend
  size_t *diagonal;      // per row: where U starts
};

// Rows keep the order of their triplets, so transposing twice sorts them.
static SparseMatrix *with_ascending_columns(int n, Triplets *triplets) {
  SparseMatrix *matrix = NULL;
  for (int pass = 0; pass < 2; ++pass) {
    if (matrix)
      sparse_matrix_add_triplets(matrix, triplets);
    sparse_matrix_destroy(matrix);
    GlobalIndex *rows = triplets->rows;
    triplets->rows = triplets->columns;
    triplets->columns = rows;
    matrix = sparse_matrix_create(MPI_COMM_SELF, n, triplets);
  }
  return matrix;
}

// `row` is dense scratch space: what fills in outside the pattern is never read.
static bool eliminate_row(IncompleteLu *lu, int i, double *row) {
  const size_t *starts = lu->factors->starts;
  const int32_t *columns = lu->factors->columns;
  double *values = lu->factors->values;
  for (size_t k = starts[i]; k < starts[i + 1]; ++k)
    row[columns[k]] = values[k];
  size_t k = starts[i];
  for (; k < starts[i + 1] && columns[k] < i; ++k) {
    const int32_t pivot = columns[k];
    const double factor = row[pivot] /= values[lu->diagonal[pivot]];
    for (size_t m = lu->diagonal[pivot] + 1; m < starts[pivot + 1]; ++m)
      row[columns[m]] -= factor * values[m];
  }
  lu->diagonal[i] = k;
  for (size_t m = starts[i]; m < starts[i + 1]; ++m)
    values[m] = row[columns[m]];
  return k < starts[i + 1] && columns[k] == i && values[k] != 0 && isfinite(values[k]);
}

Status incomplete_lu_create(int n, Triplets *triplets, IncompleteLu **lu, Error *error) {
  *lu = NEW(IncompleteLu, 1);
  **lu = (IncompleteLu){with_ascending_columns(n, triplets), NEW(size_t, n)};
  for (int i = 0; i < n; ++i)
    if (!eliminate_row(*lu, i, (*lu)->factors->work))
      return FAIL(error, STATUS_DIVERGED, "ILU(0) has met a zero pivot");
  return STATUS_OK;
}

void incomplete_lu_destroy(IncompleteLu *lu) {
  if (!lu)
    return;
  sparse_matrix_destroy(lu->factors);
  free(lu->diagonal);
  free(lu);
}

static double row_times(const SparseMatrix *matrix, size_t first, size_t end, const double *x) {
  double sum = 0;
  for (size_t k = first; k < end; ++k)
    sum += matrix->values[k] * x[matrix->columns[k]];
  return sum;
}

static void subtract_row(const SparseMatrix *matrix, size_t first, size_t end, double factor,
                         double *x) {
  for (size_t k = first; k < end; ++k)
    x[matrix->columns[k]] -= factor * matrix->values[k];
}

void incomplete_lu_solve(const IncompleteLu *lu, Orientation orientation, double *x) {
  const SparseMatrix *a = lu->factors;
  const size_t *diagonal = lu->diagonal;
  if (orientation == AS_IS) {
    for (int i = 0; i < a->n_owned; ++i)
      x[i] -= row_times(a, a->starts[i], diagonal[i], x);
    for (int i = a->n_owned - 1; i >= 0; --i)
      x[i] = (x[i] - row_times(a, diagonal[i] + 1, a->starts[i + 1], x)) / a->values[diagonal[i]];
    return;
  }
  for (int i = 0; i < a->n_owned; ++i) {
    x[i] /= a->values[diagonal[i]];
    subtract_row(a, diagonal[i] + 1, a->starts[i + 1], x[i], x);
  }
  for (int i = a->n_owned - 1; i >= 0; --i)
    subtract_row(a, a->starts[i], diagonal[i], x[i], x);
}
