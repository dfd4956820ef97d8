#include "mg/smoothers/smoother.h"

#include "mg/smoothers/cell_lines.h"
#include "src/base/timer.h"

static const struct {
  SmootherFactory *create;
  int step_factor; // times solver.smoothing_steps
} SMOOTHERS[] = {
    [BLOCK_FLUID] = {patch_smoother_create, 1},
    [BLOCK_SOLID] = {patch_smoother_create, 2}, // it would set the iteration count otherwise
    [BLOCK_MOMENTUM] = {patch_smoother_create, 1},
    [BLOCK_MESH] = {jacobi_smoother_create, 1},
};

Smoother *smoother_create(const LevelOperator *op) {
  const Domain *domain = op->equations->domain;
  // Only patches can follow stretched cells.
  Smoother *smoother =
      mesh_needs_lines(domain) ? patch_smoother_create(op) : SMOOTHERS[op->block].create(op);
  smoother->op = op;
  smoother->n_steps = domain->input->solver.smoothing_steps * SMOOTHERS[op->block].step_factor;
  return smoother;
}

// The steps' factors are the reciprocal roots of the Chebyshev polynomial on the smoother's range.
void smoother_smooth(const Smoother *smoother, Orientation orientation, bool x_is_zero, double *b,
                     double *x, double *r) {
  const double middle = (smoother->highest + smoother->lowest) / 2;
  const double radius = (smoother->highest - smoother->lowest) / 2;
  for (int k = 0; k < smoother->n_steps; ++k, x_is_zero = false) {
    if (!x_is_zero)
      level_operator_residual(smoother->op, orientation, b, x, r);
    const double root = middle + radius * cos(M_PI * (k + 0.5) / smoother->n_steps);
    timer_start(TIMER_SMOOTHERS);
    smoother->correct(smoother, orientation, 1 / root, x_is_zero ? b : r, x);
    timer_stop();
  }
}
