// A smoother is an approximate inverse S on the cells of a level's own, and the factors w_k of its
// steps x += w_k S (b - A x). All are additive, so they do not depend on the partition.
// An implementation has a Smoother as its first member.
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

// Takes all its steps toward A x = b, from zero or from x; r is scratch space.
void smoother_smooth(const Smoother *smoother, Orientation orientation, bool from_zero, double *b,
                     double *x, double *r);

typedef Smoother *SmootherFactory(const LevelOperator *op);

// Each block's smoother, and its steps as a multiple of solver.smoothing_steps. With no more steps
// than the others, the solid would set the iteration count.
#define SMOOTHERS(ROW)                                                                             \
  ROW(BLOCK_FLUID, patch_smoother_create, 1)                                                       \
  ROW(BLOCK_SOLID, patch_smoother_create, 2)                                                       \
  ROW(BLOCK_MOMENTUM, patch_smoother_create, 1)                                                    \
  ROW(BLOCK_MESH, jacobi_smoother_create, 1)

#define DECLARE_SMOOTHER(block, create, step_factor) SmootherFactory create;
SMOOTHERS(DECLARE_SMOOTHER) // NOLINT(readability-redundant-declaration)
