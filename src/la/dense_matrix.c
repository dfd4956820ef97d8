// LAPACK takes each matrix here for its transpose.
#include "src/la/dense_matrix.h"

#include <math.h>

#include "src/base/blas.h"
#include "src/base/memory.h"

void dense_matrix_invert(int n, double *matrix) {
  enum { BLOCK = 64 }; // columns that dgetri takes at once, given the room
  if (n == 0)
    return;
  const int n_work = n * (n < BLOCK ? 1 : BLOCK);
  int *pivots = NEW(int, n), info;
  double *work = NEW(double, n_work);
  dgetrf_(&n, &n, matrix, &n, pivots, &info);
  if (info == 0)
    dgetri_(&n, matrix, &n, pivots, work, &n_work, &info);
  for (size_t k = 0; k < (size_t)n * (size_t)n && info != 0; ++k)
    matrix[k] = NAN;
  free(work);
  free(pivots);
}

void dense_matrix_multiply(int n, Orientation orientation, const double *matrix, const double *x,
                           double *y) {
  const double one = 1, zero = 0;
  if (n > 0)
    dgemv_(orientation == AS_IS ? "T" : "N", &n, &n, &one, matrix, &n, x, &CONTIGUOUS, &zero, y,
           &CONTIGUOUS, 1);
}
