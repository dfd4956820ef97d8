// The size of each physical field in a state, or in a change of state.
#pragma once

#include "src/equations/equations.h"

// Root mean squares of the coefficients.
typedef struct {
  double of[N_FIELDS];
} FieldSizes;

// All collective.
FieldSizes field_sizes(const Equations *equations, const double *state);

// The same, but never zero: a field that vanishes, like the pressure of a shear flow, is measured
// by a small part of what the other fields would make of it.
FieldSizes field_sizes_typical(const Equations *equations, const double *state);

// The largest of the fields' relative changes.
double field_sizes_ratio(FieldSizes change, FieldSizes typical);

// A direction with the typical size of each unknown; release with free().
double *field_sizes_as_direction(const Equations *equations, FieldSizes typical);
