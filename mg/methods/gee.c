// Gee, Kuettler and Wall (2011): block Gauss-Seidel over solid, mesh and fluid, either around a
// multigrid cycle for each field, or as the smoother inside one cycle for all of them.
// Their hierarchies are algebraic; these are geometric.
#include "mg/levels/coupled_cycle.h"
#include "mg/methods/methods.h"
#include "mg/smoothers/block_smoother.h"

static Operator *gauss_seidel(System *system, Operator *(*solve)(System *, FieldSet)) {
  Operator *sweep =
      scaled(system->settings->bgs_damping,
             IN_TURN(solve(system, SOLID), solve(system, MESH), solve(system, FLUID)));
  Operator *sweeps = sweep;
  for (int k = 1; k < system->settings->bgs_sweeps; ++k)
    sweeps = IN_TURN(sweeps, sweep);
  return sweeps;
}

Operator *bgs_mg(System *system) {
  return gauss_seidel(system, block_inverse);
}

static Operator *jacobian(System *system) {
  return block(system, EVERYTHING, EVERYTHING);
}

static Smoothing smooth_by_gauss_seidel(Operator *matrix) {
  Operator *smoother = gauss_seidel(matrix->system, block_smoother);
  return (Smoothing){matrix, smoother, smoother};
}

Operator *mg_bgs(System *system) {
  return coupled_cycle(system, jacobian, smooth_by_gauss_seidel);
}
