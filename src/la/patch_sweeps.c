#include "src/la/patch_sweeps.h"

#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/la/dense_matrix.h"

struct PatchSweeps {
  PatchRows rows;
  size_t *offsets; // per patch: into the inverses
  double *inverses;
  double *b, *x;             // per local index
  double *residual, *change; // per entry of one patch
};

// `positions` is zero before and after.
static void extract(const SparseMatrix *matrix, int n, const int32_t *entries, int *positions,
                    double *dense) {
  for (int i = 0; i < n; ++i)
    positions[entries[i]] = i + 1;
  for (int i = 0; i < n; ++i)
    for (size_t k = matrix->starts[entries[i]]; k < matrix->starts[entries[i] + 1]; ++k)
      if (positions[matrix->columns[k]])
        dense[i * n + positions[matrix->columns[k]] - 1] = matrix->values[k];
  for (int i = 0; i < n; ++i)
    positions[entries[i]] = 0;
}

static void invert_patches(PatchSweeps *sweeps) {
  const PatchRows *rows = &sweeps->rows;
  const Patches *patches = rows->patches;
  double *n_ranks = NEW(double, rows->matrix->n_local);
  for (size_t k = 0; k < patches->starts[patches->n]; ++k)
    n_ranks[rows->entries[k]] = 1;
  patch_rows_sum_over_ranks(rows, n_ranks);
  int *positions = NEW(int, rows->matrix->n_local);
  for (int p = 0; p < patches->n; ++p) {
    const int n = patches_size(patches, p);
    const int32_t *entries = rows->entries + patches->starts[p];
    double *inverse = sweeps->inverses + sweeps->offsets[p], most_ranks = 1;
    extract(rows->matrix, n, entries, positions, inverse);
    dense_matrix_invert(n, inverse);
    for (int i = 0; i < n; ++i)
      most_ranks = fmax(most_ranks, n_ranks[entries[i]]);
    for (int k = 0; k < n * n && most_ranks > 1; ++k)
      inverse[k] /= most_ranks;
  }
  free(positions);
  free(n_ranks);
}

PatchSweeps *patch_sweeps_create(const Patches *patches, const SparseMatrix *matrix) {
  PatchSweeps *sweeps = NEW(PatchSweeps, 1);
  sweeps->rows = patch_rows_create(patches, matrix);
  sweeps->offsets = NEW(size_t, patches->n + 1);
  size_t largest = 0;
  for (int p = 0; p < patches->n; ++p) {
    const size_t n = (size_t)patches_size(patches, p);
    sweeps->offsets[p + 1] = sweeps->offsets[p] + n * n;
    largest = n > largest ? n : largest;
  }
  sweeps->inverses = NEW(double, sweeps->offsets[patches->n]);
  sweeps->b = NEW(double, sweeps->rows.matrix->n_local);
  sweeps->x = NEW(double, sweeps->rows.matrix->n_local);
  sweeps->residual = NEW(double, largest);
  sweeps->change = NEW(double, largest);
  invert_patches(sweeps);
  return sweeps;
}

void patch_sweeps_destroy(PatchSweeps *sweeps) {
  if (!sweeps)
    return;
  patch_rows_clear(&sweeps->rows);
  free(sweeps->offsets);
  free(sweeps->inverses);
  free(sweeps->b);
  free(sweeps->x);
  free(sweeps->residual);
  free(sweeps->change);
  free(sweeps);
}

static void relax(const PatchSweeps *sweeps, int n, const int32_t *entries, const double *inverse) {
  const SparseMatrix *matrix = sweeps->rows.matrix;
  for (int i = 0; i < n; ++i) {
    double residual = sweeps->b[entries[i]];
    for (size_t k = matrix->starts[entries[i]]; k < matrix->starts[entries[i] + 1]; ++k)
      residual -= matrix->values[k] * sweeps->x[matrix->columns[k]];
    sweeps->residual[i] = residual;
  }
  dense_matrix_multiply(n, AS_IS, inverse, sweeps->residual, sweeps->change);
  for (int i = 0; i < n; ++i)
    sweeps->x[entries[i]] += sweeps->change[i];
}

// Only the columns of A^T are at hand, so b is kept as the residual.
static void relax_transposed(const PatchSweeps *sweeps, int n, const int32_t *entries,
                             const double *inverse) {
  const SparseMatrix *matrix = sweeps->rows.matrix;
  for (int i = 0; i < n; ++i)
    sweeps->residual[i] = sweeps->b[entries[i]];
  dense_matrix_multiply(n, TRANSPOSED, inverse, sweeps->residual, sweeps->change);
  for (int i = 0; i < n; ++i) {
    const double change = sweeps->change[i];
    sweeps->x[entries[i]] += change;
    for (size_t k = matrix->starts[entries[i]]; k < matrix->starts[entries[i] + 1]; ++k)
      sweeps->b[matrix->columns[k]] -= matrix->values[k] * change;
  }
}

void patch_sweeps_apply(const PatchSweeps *sweeps, Orientation orientation,
                        SweepDirection direction, const double *b, double *x) {
  const SparseMatrix *matrix = sweeps->rows.matrix;
  const Patches *patches = sweeps->rows.patches;
  sparse_matrix_spread(matrix, b, sweeps->b);
  memset(sweeps->x, 0, (size_t)matrix->n_local * sizeof *x);
  const bool ascends = (direction == SWEEP_FORWARD) == (orientation == AS_IS);
  for (int k = 0; k < patches->n; ++k) {
    const int p = ascends ? k : patches->n - 1 - k;
    (orientation == AS_IS ? relax : relax_transposed)(sweeps, patches_size(patches, p),
                                                      sweeps->rows.entries + patches->starts[p],
                                                      sweeps->inverses + sweeps->offsets[p]);
  }
  memset(x, 0, (size_t)matrix->n_owned * sizeof *x);
  sparse_matrix_collect(matrix, sweeps->x, x);
}
