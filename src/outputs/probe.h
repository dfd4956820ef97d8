// Point values, as sums over the entries of a state.
#pragma once

#include "src/equations/equations.h"

// Collective. Adds the derivative of the quantity by the state to `gradient`, whose
// ghosts are scratch space. On a face between cells the pressure is their mean; in a solid, zero.
// Fails if the point lies outside the mesh by more than a hundredth of a coarse cell.
Status probe_add_gradient(const Equations *equations, const Quantity *quantity, double *gradient,
                          Error *error);

typedef struct {
  double v[DIM], u[DIM], p;
} PointValues;

// Collective. The state's ghosts must be current.
Status probe_point(const Equations *equations, const double *state, const double x[DIM],
                   PointValues *values, Error *error);
