// Outputs that are integrals over wetted faces: a face term with a constant test function. Its
// integrand, in dual numbers, is all that such an output has to give.
#pragma once

#include "src/outputs/output.h"

typedef struct {
  // What one point adds to each column; the point's area is its weight.
  void (*integrand)(const FacePoint *at, Dual shares[MAX_COLUMNS]);
  int n_columns;
  bool is_mean[MAX_COLUMNS]; // divided by the deformed area
} SurfaceIntegrals;

// Over the faces that the output has selected.
Functional *surface_integrals_create(const Equations *equations, const Output *output,
                                     const SurfaceIntegrals *integrals);
