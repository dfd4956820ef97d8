// MUMPS (Amestoy, Duff, L'Excellent and Koster 2001): the matrix, its factors and the solves are
// spread over the ranks. Only the ordering is found on one.
#include <dmumps_c.h>
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/la/factorisers/factoriser.h"

typedef enum { INITIALISE = -1, FINISH = -2, ANALYSE = 1, FACTORISE = 2, SOLVE = 3 } Job;

// Places in ICNTL, which counts from one.
enum {
  ERROR_STREAM,
  DIAGNOSTIC_STREAM,
  INFORMATION_STREAM,
  COLUMN_PERMUTATION = 5,
  ORDERING,
  SCALING,
  SOLVES_AS_IS,
  SPARE_WORKSPACE_PERCENT = 13,
  DISTRIBUTION = 17,
};
enum { APPROXIMATE_MINIMUM_FILL = 2, DISTRIBUTED_BY_THE_CALLER = 3 };

// Values of INFOG(1).
enum {
  NO_REALS_FOR_ANALYSIS = -5,
  SINGULAR_IN_STRUCTURE = -6,
  NO_INTEGERS_FOR_ANALYSIS = -7,
  TOO_FEW_INTEGERS = -8,
  TOO_FEW_REALS = -9,
  SINGULAR = -10,
  NO_MEMORY = -13,
  SMALL_SEND_BUFFER = -17,
  SMALL_RECEIVE_BUFFER = -20,
};

// Pivots are rarely delayed, so the analysis predicts the workspace well.
enum { FIRST_SPARE_PERCENT = 10, LAST_SPARE_PERCENT = 640 };

typedef struct {
  Factoriser base;
  DMUMPS_STRUC_C state; // irn_loc and jcn_loc are the pattern that was analysed
  bool is_analysed;
} Mumps;

static int run(Mumps *lu, Job job) {
  lu->state.job = job;
  dmumps_c(&lu->state);
  return lu->state.infog[0];
}

static void take_entries(Mumps *lu, const SparseMatrix *matrix) {
  DMUMPS_STRUC_C *state = &lu->state;
  const size_t n = matrix->starts[matrix->n_owned];
  MUMPS_INT *rows = NEW(MUMPS_INT, n), *columns = NEW(MUMPS_INT, n);
  for (int i = 0; i < matrix->n_owned; ++i)
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1]; ++k) {
      rows[k] = (MUMPS_INT)sparse_matrix_global_index(matrix, i) + 1;
      columns[k] = (MUMPS_INT)sparse_matrix_global_index(matrix, matrix->columns[k]) + 1;
    }
  int same = lu->is_analysed && n == (size_t)state->nnz_loc &&
             memcmp(rows, state->irn_loc, n * sizeof *rows) == 0 &&
             memcmp(columns, state->jcn_loc, n * sizeof *columns) == 0;
  MPI_Allreduce(MPI_IN_PLACE, &same, 1, MPI_INT, MPI_LAND, matrix->ownership.comm);
  lu->is_analysed = same;
  free(state->irn_loc);
  free(state->jcn_loc);
  state->n = (MUMPS_INT)ownership_total(&matrix->ownership);
  state->nnz_loc = (MUMPS_INT8)n;
  state->irn_loc = rows;
  state->jcn_loc = columns;
  state->a_loc = matrix->values;
}

static bool lacks_workspace(int code) {
  return code == TOO_FEW_INTEGERS || code == TOO_FEW_REALS || code == SMALL_SEND_BUFFER ||
         code == SMALL_RECEIVE_BUFFER;
}

static int analyse_and_factorise(Mumps *lu) {
  int code = lu->is_analysed ? 0 : run(lu, ANALYSE);
  lu->is_analysed = code >= 0;
  if (code < 0)
    return code;
  MUMPS_INT *spare = &lu->state.icntl[SPARE_WORKSPACE_PERCENT];
  while (lacks_workspace(code = run(lu, FACTORISE)) && *spare < LAST_SPARE_PERCENT)
    *spare *= 4;
  return code;
}

static Outcome factorise(Factoriser *self, SparseMatrix *matrix) {
  Mumps *lu = (Mumps *)self;
  take_entries(lu, matrix);
  const int code = analyse_and_factorise(lu);
  lu->state.a_loc = NULL;
  sparse_matrix_destroy(matrix);
  self->code = code;
  if (code == SINGULAR || code == SINGULAR_IN_STRUCTURE)
    return FOUND_SINGULAR;
  if (code == NO_MEMORY || code == NO_REALS_FOR_ANALYSIS || code == NO_INTEGERS_FOR_ANALYSIS)
    return RAN_OUT_OF_MEMORY;
  return code >= 0 ? FACTORISED : LIBRARY_FAILED;
}

static void solve(Factoriser *self, Orientation orientation, double *x) {
  Mumps *lu = (Mumps *)self;
  lu->state.rhs = x;
  lu->state.icntl[SOLVES_AS_IS] = orientation == AS_IS;
  const bool has_failed = run(lu, SOLVE) < 0;
  for (int i = 0; x && has_failed && i < lu->state.n; ++i)
    x[i] = NAN; // which the Krylov method reports
}

static void destroy(Factoriser *self) {
  Mumps *lu = (Mumps *)self;
  free(lu->state.irn_loc);
  free(lu->state.jcn_loc);
  lu->state.irn_loc = lu->state.jcn_loc = NULL;
  run(lu, FINISH);
  free(lu);
}

Factoriser *mumps_create(MPI_Comm comm) {
  Mumps *lu = NEW(Mumps, 1);
  lu->base = (Factoriser){"MUMPS", 0, factorise, solve, destroy};
  lu->state.par = 1; // rank 0 works too
  lu->state.comm_fortran = (MUMPS_INT)MPI_Comm_c2f(comm);
  run(lu, INITIALISE);
  MUMPS_INT *control = lu->state.icntl;
  control[ERROR_STREAM] = control[DIAGNOSTIC_STREAM] = control[INFORMATION_STREAM] = -1;
  control[COLUMN_PERMUTATION] = control[SCALING] = 0;
  control[ORDERING] = APPROXIMATE_MINIMUM_FILL; // PORD saves less time than it takes
  control[SPARE_WORKSPACE_PERCENT] = FIRST_SPARE_PERCENT;
  control[DISTRIBUTION] = DISTRIBUTED_BY_THE_CALLER;
  lu->state.cntl[0] = PIVOT_THRESHOLD;
  return &lu->base;
}
