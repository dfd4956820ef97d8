// Flexible GMRES (Saad 1993), restarted, preconditioned from the right.
#pragma once

#include <stdbool.h>

#include "src/la/linear_map.h"
#include "src/la/vector.h"

// Collective: whether a solve is to be given up, as for a signal.
typedef bool Interruption(MPI_Comm comm);

typedef struct {
  LinearMap *matrix, *preconditioner;
  Orientation orientation;
  double tolerance; // on |b - A x| / |b|
  int max_iterations;
  Interruption *interruption; // optional; it is asked before each iteration
} KrylovTask;

typedef struct {
  bool converged, was_interrupted;
  int iterations;
  double reduction;
} KrylovResult;

// Holds the basis between solves; its vectors are allocated as they are needed.
typedef struct Fgmres Fgmres;

Fgmres *fgmres_create(VectorShape shape);
void fgmres_destroy(Fgmres *fgmres);

// Starts from x = 0.
KrylovResult fgmres_solve(Fgmres *fgmres, KrylovTask task, const double *b, double *x);
