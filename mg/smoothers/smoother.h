// A smoother is an approximate inverse S on the cells of a level's own, and the factors w_k of its
// steps x += w_k S (b - A x). All are additive, so they do not depend on the partition.
// An implementation has a Smoother as its first member; smoother.c says which block uses which.
#pragma once

#include "mg/levels/level_operator.h"

typedef struct Smoother Smoother;
struct Smoother {
  double lowest, highest; // the eigenvalues of S A that the steps are to damp
  void (*update)(Smoother *self);
  // x += factor S r, within the constraints. The ghosts of both are scratch space.
  void (*correct)(const Smoother *self, Orientation orientation, double factor, double *r,
                  double *x);
  void (*destroy)(Smoother *self);
  const LevelOperator *op; // smoother_create sets these two
  int n_steps;
};

// The smoother that suits the operator's block and mesh. Update it before use.
Smoother *smoother_create(const LevelOperator *op);

// Takes all its steps toward A x = b; r is scratch space.
void smoother_smooth(const Smoother *smoother, Orientation orientation, bool x_is_zero, double *b,
                     double *x, double *r);

typedef Smoother *SmootherFactory(const LevelOperator *op);

// Exact solves on each cell's unknowns, averaged where cells overlap: Vanka's smoother for a flow,
// Schwarz's for a solid.
SmootherFactory patch_smoother_create;

// Division by the absolute row sums of the cell matrices, which keeps all eigenvalues below one.
SmootherFactory jacobi_smoother_create;
