#include "src/base/eigenvalues.h"

#include <math.h>

#include "src/base/blas.h"
#include "src/base/memory.h"

// LAPACK ends the process on a NaN.
static bool is_finite(int n, const double *matrix) {
  for (int i = 0; i < n * n; ++i)
    if (!isfinite(matrix[i]))
      return false;
  return true;
}

bool eigenvalues_of_symmetric(int n, double *matrix, double *values) {
  const int n_work = 3 * n;
  double *work = NEW(double, n_work);
  int info = 1;
  if (is_finite(n, matrix))
    dsyev_("V", "U", &n, matrix, &n, values, work, &n_work, &info, 1, 1);
  free(work);
  return info == 0;
}

bool eigenvalues_of_general(int n, double *matrix, double *real, double *imaginary,
                            double *vectors) {
  const int n_work = 4 * n;
  double *work = NEW(double, n_work);
  int info = 1;
  if (is_finite(n, matrix))
    dgeev_("N", "V", &n, matrix, &n, real, imaginary, NULL, &n, vectors, &n, work, &n_work, &info,
           1, 1);
  free(work);
  return info == 0;
}
