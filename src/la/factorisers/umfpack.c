// UMFPACK (Davis 2004) on rank 0. A solve has next to no overhead, which suits small matrices.
#include <string.h>
#include <umfpack.h>

#include "src/base/memory.h"
#include "src/la/factorisers/factoriser.h"

typedef SuiteSparse_long Index;
_Static_assert(sizeof(Index) == sizeof(GlobalIndex), "UMFPACK's long indices have 64 bits");

typedef struct {
  Factoriser base;
  Index n, *column_starts, *row_indices; // the pattern that `symbolic` was made for
  void *symbolic, *numeric;              // UMFPACK's own handles
  double control[UMFPACK_CONTROL];
  double *b, *work;
  Index *index_work;
} Umfpack;

static void adopt_pattern(Umfpack *lu, Index *starts, Index *rows) {
  const Index n = lu->n;
  const bool same = lu->symbolic &&
                    memcmp(starts, lu->column_starts, (size_t)(n + 1) * sizeof *starts) == 0 &&
                    memcmp(rows, lu->row_indices, (size_t)starts[n] * sizeof *rows) == 0;
  if (!same)
    umfpack_dl_free_symbolic(&lu->symbolic);
  free(lu->column_starts);
  free(lu->row_indices);
  lu->column_starts = starts;
  lu->row_indices = rows;
}

static Index factorise_on_root(Umfpack *lu, Index n, Triplets *triplets) {
  if (!lu->b) {
    lu->n = n;
    lu->b = NEW(double, n);
    lu->work = NEW(double, n);
    lu->index_work = NEW(Index, n);
  }
  Index *starts = NEW(Index, n + 1), *rows = NEW(Index, triplets->n);
  double *values = NEW(double, triplets->n);
  Index code = umfpack_dl_triplet_to_col(n, n, (Index)triplets->n, (const Index *)triplets->rows,
                                         (const Index *)triplets->columns, triplets->values, starts,
                                         rows, values, NULL);
  triplets_clear(triplets);
  adopt_pattern(lu, starts, rows);
  if (code == UMFPACK_OK && !lu->symbolic)
    code = umfpack_dl_symbolic(n, n, starts, rows, values, &lu->symbolic, lu->control, NULL);
  if (code == UMFPACK_OK)
    code = umfpack_dl_numeric(starts, rows, values, lu->symbolic, &lu->numeric, lu->control, NULL);
  free(values);
  return code;
}

static Outcome factorise(Factoriser *self, SparseMatrix *matrix) {
  Umfpack *lu = (Umfpack *)self;
  umfpack_dl_free_numeric(&lu->numeric);
  const Index n = ownership_total(&matrix->ownership);
  const bool is_root = matrix->ownership.rank == 0;
  Triplets triplets = {0};
  sparse_matrix_add_triplets(matrix, &triplets);
  triplets_gather(matrix->ownership.comm, &triplets);
  sparse_matrix_destroy(matrix);
  self->code = is_root ? factorise_on_root(lu, n, &triplets) : UMFPACK_OK;
  return self->code == UMFPACK_OK                        ? FACTORISED
         : self->code == UMFPACK_WARNING_singular_matrix ? FOUND_SINGULAR
         : self->code == UMFPACK_ERROR_out_of_memory     ? RAN_OUT_OF_MEMORY
                                                         : LIBRARY_FAILED;
}

static void solve(Factoriser *self, Orientation orientation, double *x) {
  const Umfpack *lu = (const Umfpack *)self;
  if (!lu->b)
    return;
  memcpy(lu->b, x, (size_t)lu->n * sizeof *x);
  umfpack_dl_wsolve(orientation == AS_IS ? UMFPACK_A : UMFPACK_At, NULL, NULL, NULL, x, lu->b,
                    lu->numeric, lu->control, NULL, lu->index_work, lu->work);
}

static void destroy(Factoriser *self) {
  Umfpack *lu = (Umfpack *)self;
  umfpack_dl_free_symbolic(&lu->symbolic);
  umfpack_dl_free_numeric(&lu->numeric);
  free(lu->column_starts);
  free(lu->row_indices);
  free(lu->b);
  free(lu->work);
  free(lu->index_work);
  free(lu);
}

Factoriser *umfpack_create(void) {
  Umfpack *lu = NEW(Umfpack, 1);
  lu->base = (Factoriser){"UMFPACK", 0, factorise, solve, destroy};
  umfpack_dl_defaults(lu->control);
  lu->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  lu->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD; // AMD, or METIS where that fills less
  lu->control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
  lu->control[UMFPACK_SYM_PIVOT_TOLERANCE] = PIVOT_THRESHOLD;
  lu->control[UMFPACK_IRSTEP] = 0; // the Krylov method around it refines
  return &lu->base;
}
