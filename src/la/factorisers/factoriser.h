// A library's sparse LU, as sparse_lu.c uses it. An implementation has this as its first member.
#pragma once

#include "src/la/sparse_matrix.h"

// A pressure's zero pivot would force row exchanges that undo the fill-reducing order, at several
// times the work. It is replaced by this, and the Krylov method around the factors removes the
// error. So a pivot must be accepted down to well below it.
static const double STATIC_PIVOT = 1e-7, PIVOT_THRESHOLD = 1e-11;

typedef enum { FACTORISED, FOUND_SINGULAR, RAN_OUT_OF_MEMORY, LIBRARY_FAILED } Outcome;

typedef struct Factoriser Factoriser;

// All collective. Only rank 0 need know the outcome, and only it has the vector, whole.
struct Factoriser {
  const char *name;
  long code; // the library's own, of the last factorisation

  // Destroys the matrix, which is equilibrated and has fewer than INT_MAX rows.
  Outcome (*factorise)(Factoriser *self, SparseMatrix *matrix);
  void (*solve)(Factoriser *self, Orientation orientation, double *x); // in place
  void (*destroy)(Factoriser *self);
};

Factoriser *umfpack_create(void);
Factoriser *mumps_create(MPI_Comm comm);
