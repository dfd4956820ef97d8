#include "src/la/sparse_lu.h"

#include <limits.h>
#include <math.h>

#include "src/base/log.h"
#include "src/base/memory.h"
#include "src/base/timer.h"
#include "src/la/factorisers/factoriser.h"

// Of entries. Up to here MUMPS's overhead in each solve outweighs its faster factorisation.
static const uint64_t MOST_FOR_UMFPACK = 2000000;

struct SparseLu {
  Ownership rows;
  Factoriser *factoriser; // chosen for the first matrix
  double *scales;         // per owned row
  int *counts, *offsets;  // these three only on rank 0
  double *whole;
};

SparseLu *sparse_lu_create(MPI_Comm comm, int n_owned_rows) {
  SparseLu *lu = NEW(SparseLu, 1);
  lu->rows = ownership_create(comm, n_owned_rows);
  lu->scales = NEW(double, n_owned_rows);
  return lu;
}

void sparse_lu_destroy(SparseLu *lu) {
  if (!lu)
    return;
  if (lu->factoriser)
    lu->factoriser->destroy(lu->factoriser);
  ownership_destroy(&lu->rows);
  free(lu->scales);
  free(lu->counts);
  free(lu->offsets);
  free(lu->whole);
  free(lu);
}

static void allocate_root_arrays(SparseLu *lu) {
  lu->counts = NEW(int, lu->rows.n_ranks);
  lu->offsets = NEW(int, lu->rows.n_ranks);
  for (int r = 0; r < lu->rows.n_ranks; ++r) {
    lu->offsets[r] = (int)lu->rows.starts[r];
    lu->counts[r] = (int)(lu->rows.starts[r + 1] - lu->rows.starts[r]);
  }
  lu->whole = NEW(double, ownership_total(&lu->rows));
}

static Factoriser *choose_factoriser(const SparseMatrix *matrix) {
  const Ownership *rows = &matrix->ownership;
  uint64_t n_entries = matrix->starts[matrix->n_owned];
  MPI_Allreduce(MPI_IN_PLACE, &n_entries, 1, MPI_UINT64_T, MPI_SUM, rows->comm);
  if (n_entries <= MOST_FOR_UMFPACK)
    return umfpack_create();
  log_note("MUMPS factorises the large matrices%s", rows->n_ranks > 1 ? ", on all ranks" : "");
  return mumps_create(rows->comm);
}

// A <- D A D with a unit diagonal, so that pivoting does not depend on the units. An unknown with
// no diagonal entry (a pressure) gets a largest entry of one instead.
static void equilibrate(SparseMatrix *matrix, double *scales) {
  const size_t *starts = matrix->starts;
  const int32_t *columns = matrix->columns;
  double *values = matrix->values, *local = matrix->work;
  for (int i = 0; i < matrix->n_owned; ++i) {
    scales[i] = 0;
    for (size_t k = starts[i]; k < starts[i + 1]; ++k)
      if (columns[k] == i && values[k] != 0)
        scales[i] = 1 / sqrt(fabs(values[k]));
  }
  sparse_matrix_spread(matrix, scales, local);
  for (int i = 0; i < matrix->n_owned; ++i) {
    double largest = 0;
    for (size_t k = starts[i]; k < starts[i + 1] && scales[i] == 0; ++k)
      largest = fmax(largest, fabs(values[k]) * local[columns[k]]);
    scales[i] = scales[i] > 0 ? scales[i] : largest > 0 ? 1 / largest : 1;
  }
  sparse_matrix_spread(matrix, scales, local);
  for (int i = 0; i < matrix->n_owned; ++i)
    for (size_t k = starts[i]; k < starts[i + 1]; ++k) {
      values[k] *= scales[i] * local[columns[k]];
      if (columns[k] == i && values[k] == 0)
        values[k] = -STATIC_PIVOT;
    }
}

static Status explain(const SparseLu *lu, Outcome outcome, Error *error) {
  if (outcome == FOUND_SINGULAR)
    return FAIL(error, STATUS_DIVERGED,
                "the matrix is singular; check that the boundary conditions hold every part");
  if (outcome == RAN_OUT_OF_MEMORY)
    return FAIL(error, STATUS_FAILURE,
                "not enough memory to factorise %ld unknowns; use a coarser mesh, or "
                "solver.linear = schur with a lower solver.coarsest_level",
                (long)ownership_total(&lu->rows));
  if (outcome == LIBRARY_FAILED)
    return FAIL(error, STATUS_FAILURE, "%s failed with status %ld", lu->factoriser->name,
                lu->factoriser->code);
  return STATUS_OK;
}

static Status factorise(SparseLu *lu, Triplets *triplets, Error *error) {
  const GlobalIndex n = ownership_total(&lu->rows), first = ownership_first(&lu->rows);
  const int n_owned = ownership_n_owned(&lu->rows);
  if (n >= INT_MAX)
    return FAIL(error, STATUS_FAILURE, "%ld unknowns are too many to factorise", (long)n);
  if (lu->rows.rank == 0 && !lu->counts)
    allocate_root_arrays(lu);
  for (GlobalIndex i = first; i < first + n_owned; ++i)
    triplets_add(triplets, i, i, 0);
  SparseMatrix *matrix = sparse_matrix_create(lu->rows.comm, n_owned, triplets);
  equilibrate(matrix, lu->scales);
  if (!lu->factoriser)
    lu->factoriser = choose_factoriser(matrix);
  return explain(lu, lu->factoriser->factorise(lu->factoriser, matrix), error);
}

Status sparse_lu_factorise(SparseLu *lu, Triplets *triplets, Error *error) {
  timer_start(TIMER_FACTORISATION);
  Status status = ownership_total(&lu->rows) > 0 ? factorise(lu, triplets, error) : STATUS_OK;
  triplets_clear(triplets);
  status = error_agree(lu->rows.comm, status, error);
  timer_stop();
  return status;
}

void sparse_lu_solve(const SparseLu *lu, Orientation orientation, const double *b, double *x) {
  const int n = ownership_n_owned(&lu->rows);
  if (ownership_total(&lu->rows) == 0)
    return;
  timer_start(TIMER_DIRECT_SOLVES);
  for (int i = 0; i < n; ++i)
    x[i] = b[i] * lu->scales[i];
  MPI_Gatherv(x, n, MPI_DOUBLE, lu->whole, lu->counts, lu->offsets, MPI_DOUBLE, 0, lu->rows.comm);
  lu->factoriser->solve(lu->factoriser, orientation, lu->whole);
  MPI_Scatterv(lu->whole, lu->counts, lu->offsets, MPI_DOUBLE, x, n, MPI_DOUBLE, 0, lu->rows.comm);
  for (int i = 0; i < n; ++i)
    x[i] *= lu->scales[i];
  timer_stop();
}
