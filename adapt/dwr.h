// Dual-weighted residuals (Becker and Rannacher, Acta Numerica 10, 2001), with the adjoint on the
// once-refined mesh. With y the solution carried over to that mesh, R the residual there, y' the
// result of one rough Newton step from y, and J^T z = dQ/dy at y', a goal Q's distance to that mesh
// is what a second step would make of it:
//
//   Q_fine(y') - Q(y) - z . R(y').
//
// The finer mesh follows curved shapes and boundary data more closely, so their errors are in it.
// A cell's part is its share of -(z - I z) . R(y), where I interpolates to the solution's mesh.
// extrapolation.h goes on from the distance to the error.
#pragma once

#include "mg/solvers.h"

typedef struct {
  double error;        // exact minus computed
  double bound;        // of its size, as far as this mesh can tell
  double distance;     // the once-refined mesh's value, minus this one's
  double solver_error; // the part of that which is due to stopping Newton's method
  double spread;       // the root of the sum of the cells' squared parts of it
  double *indicators;  // per cell
  double *adjoint;     // on the mesh of the solution, laid out as a residual
  int iterations;
} GoalEstimate;

// Collective. One estimate for each of the problem's goals; `values` holds all its quantities.
Status dwr_estimate(Equations *equations, const SolverType *solver, double *state,
                    const double *values, GoalEstimate *estimates, Error *error);

void goal_estimate_clear(GoalEstimate *estimate);
