#include "src/la/fgmres.h"

#include <math.h>

#include "src/base/blas.h"
#include "src/base/memory.h"
#include "src/base/timer.h"

// Above the counts of a working preconditioner, so that restarts only bound the memory of a poor
// one.
enum { RESTART = 60 };

// Classical Gram-Schmidt loses orthogonality as the square of the reduction reached. One pass is
// enough until then.
static const double REORTHOGONALISE_BELOW = 1e-5;

struct Fgmres {
  VectorShape shape;
  double *basis[RESTART + 1], *directions[RESTART];
  double columns[RESTART][RESTART + 1]; // of the Hessenberg matrix, rotated to triangular form
  double cosines[RESTART], sines[RESTART], rhs[RESTART + 1];
};

Fgmres *fgmres_create(VectorShape shape) {
  Fgmres *fgmres = NEW(Fgmres, 1);
  fgmres->shape = shape;
  return fgmres;
}

void fgmres_destroy(Fgmres *fgmres) {
  if (!fgmres)
    return;
  for (int i = 0; i <= RESTART; ++i)
    free(fgmres->basis[i]);
  for (int i = 0; i < RESTART; ++i)
    free(fgmres->directions[i]);
  free(fgmres);
}

static double *allocated(const Fgmres *fgmres, double **vector) {
  if (!*vector)
    *vector = NEW_ALIGNED(double, fgmres->shape.n_stored);
  return *vector;
}

// Makes basis[k + 1] orthonormal to those before it, and fills column k.
static void orthonormalise(Fgmres *fgmres, int k, int n_passes) {
  double *column = fgmres->columns[k], *w = fgmres->basis[k + 1], dots[RESTART];
  for (int i = 0; i <= k; ++i)
    column[i] = 0;
  for (int pass = 0; pass < n_passes; ++pass) {
    vector_dots(fgmres->shape, k + 1, fgmres->basis, w, dots);
    for (int i = 0; i <= k; ++i) {
      column[i] += dots[i];
      dots[i] = -dots[i];
    }
    vector_add_many(fgmres->shape, k + 1, dots, fgmres->basis, w);
  }
  column[k + 1] = vector_norm(fgmres->shape, w);
  if (column[k + 1] > 0)
    vector_scale(fgmres->shape, 1 / column[k + 1], w, w);
}

// Returns the norm of the residual.
static double rotate_column(Fgmres *fgmres, int k) {
  double *column = fgmres->columns[k];
  for (int i = 0; i < k; ++i) {
    const double upper = fgmres->cosines[i] * column[i] + fgmres->sines[i] * column[i + 1];
    column[i + 1] = fgmres->cosines[i] * column[i + 1] - fgmres->sines[i] * column[i];
    column[i] = upper;
  }
  const double length = hypot(column[k], column[k + 1]);
  fgmres->cosines[k] = column[k] / length;
  fgmres->sines[k] = column[k + 1] / length;
  column[k] = length;
  fgmres->rhs[k + 1] = -fgmres->sines[k] * fgmres->rhs[k];
  fgmres->rhs[k] *= fgmres->cosines[k];
  return fabs(fgmres->rhs[k + 1]);
}

static void add_best_combination(Fgmres *fgmres, int n, double *x) {
  double *y = fgmres->rhs;
  const int stride = RESTART + 1;
  dtrsv_("U", "N", "N", &n, fgmres->columns[0], &stride, y, &CONTIGUOUS, 1, 1, 1);
  vector_add_many(fgmres->shape, n, y, fgmres->directions, x);
}

static bool goes_on(KrylovTask task, KrylovResult result) {
  return result.reduction > task.tolerance && isfinite(result.reduction) &&
         result.iterations < task.max_iterations && !result.was_interrupted;
}

KrylovResult fgmres_solve(Fgmres *fgmres, KrylovTask task, const double *b, double *x) {
  timer_start(TIMER_KRYLOV);
  const VectorShape shape = fgmres->shape;
  const double initial = vector_norm(shape, b);
  KrylovResult result = {.reduction = initial == 0 ? 0 : 1};
  double *first = allocated(fgmres, &fgmres->basis[0]);
  vector_zero(shape, x);
  while (goes_on(task, result)) {
    double start = initial;
    if (result.iterations == 0) {
      vector_scale(shape, 1 / start, b, first);
    } else {
      task.matrix->apply(task.matrix, task.orientation, x, first);
      vector_add(shape, -1, b, first);
      start = vector_norm(shape, first);
      vector_scale(shape, -1 / start, first, first);
    }
    fgmres->rhs[0] = start;
    int k = 0;
    for (; k < RESTART && goes_on(task, result); ++k, ++result.iterations) {
      result.was_interrupted = task.interruption && task.interruption(shape.comm);
      if (result.was_interrupted)
        break;
      double *direction = allocated(fgmres, &fgmres->directions[k]);
      task.preconditioner->apply(task.preconditioner, task.orientation, fgmres->basis[k],
                                 direction);
      task.matrix->apply(task.matrix, task.orientation, direction,
                         allocated(fgmres, &fgmres->basis[k + 1]));
      orthonormalise(fgmres, k, fabs(fgmres->rhs[k]) < REORTHOGONALISE_BELOW * start ? 2 : 1);
      result.reduction = rotate_column(fgmres, k) / initial;
    }
    add_best_combination(fgmres, k, x);
  }
  result.converged = result.reduction <= task.tolerance;
  timer_stop();
  return result;
}
