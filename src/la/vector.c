#include "src/la/vector.h"

#include <math.h>
#include <string.h>

#include "src/base/blas.h"
#include "src/base/memory.h"
#include "src/base/simd.h"

// Entries that stay in the first-level cache. A threaded BLAS starts no threads for so few.
enum { CHUNK = 2048 };

double *vector_create(VectorShape shape) {
  double *x = NEW_ALIGNED(double, shape.n_stored);
  vector_zero(shape, x);
  return x;
}

void vector_zero(VectorShape shape, double *x) {
  memset(x, 0, shape.n_stored * sizeof *x);
}

void vector_copy(VectorShape shape, const double *x, double *y) {
  memcpy(y, x, shape.n_owned * sizeof *x);
}

KERNEL void vector_scale(VectorShape shape, double a, const double *x, double *y) {
  for (size_t i = 0; i < shape.n_owned; ++i)
    y[i] = a * x[i];
}

static int chunk_length(VectorShape shape, size_t first) {
  return shape.n_owned - first < CHUNK ? (int)(shape.n_owned - first) : CHUNK;
}

static void add_to_chunk(VectorShape shape, size_t first, double a, const double *x, double *y) {
  const int n = chunk_length(shape, first);
  daxpy_(&n, &a, x + first, &CONTIGUOUS, y + first, &CONTIGUOUS);
}

static double dot_of_chunk(VectorShape shape, size_t first, const double *x, const double *y) {
  const int n = chunk_length(shape, first);
  return ddot_(&n, x + first, &CONTIGUOUS, y + first, &CONTIGUOUS);
}

void vector_add(VectorShape shape, double a, const double *x, double *y) {
  for (size_t first = 0; first < shape.n_owned; first += CHUNK)
    add_to_chunk(shape, first, a, x, y);
}

double vector_dot(VectorShape shape, const double *x, const double *y) {
  double sum = 0;
  for (size_t first = 0; first < shape.n_owned; first += CHUNK)
    sum += dot_of_chunk(shape, first, x, y);
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, shape.comm);
  return sum;
}

double vector_norm(VectorShape shape, const double *x) {
  return sqrt(vector_dot(shape, x, x));
}

void vector_dots(VectorShape shape, int n, double *const *basis, const double *y, double *dots) {
  memset(dots, 0, (size_t)n * sizeof *dots);
  for (size_t first = 0; first < shape.n_owned; first += CHUNK)
    for (int i = 0; i < n; ++i)
      dots[i] += dot_of_chunk(shape, first, basis[i], y);
  MPI_Allreduce(MPI_IN_PLACE, dots, n, MPI_DOUBLE, MPI_SUM, shape.comm);
}

void vector_add_many(VectorShape shape, int n, const double *a, double *const *basis, double *y) {
  for (size_t first = 0; first < shape.n_owned; first += CHUNK)
    for (int i = 0; i < n; ++i)
      add_to_chunk(shape, first, a[i], basis[i], y);
}
