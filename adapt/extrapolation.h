// From a goal's distance to the once-refined mesh to its error. Where a level leaves the share q of
// the error, the levels after the first add a tail of q / (1 - q) times that distance. That share
// is the product of the solution's and the adjoint's decays, cell by cell: 1/16 if both are smooth,
// and 0.47 at a re-entrant right angle.
#pragma once

#include "adapt/regularity.h"

// A goal's distance and where it comes from. Arrays are per cell, and their parts are signed.
typedef struct {
  double value;         // of the goal
  double total;         // the parts leave a rest of it
  double *fields;       // from the error of the fields
  double *data;         // from the error of loads, boundary values and shapes
  double *missed_loads; // what both meshes miss, and so no part of the total
  double *point_doubts; // what both may miss of a pressure at a point; not signed
  double *adjoint_decays;
  bool *is_at_rim;
} Distance;

// What all goals share.
typedef struct {
  const Equations *equations;
  const Regularity *regularity; // per cell; NULL if there is no fine solution to tell it from
  const bool *has_jump;         // per cell: in a formula
} Smoothness;

typedef struct {
  double error;
  double spread; // the root of the sum of the cells' squared parts
  double bound;  // the error's size, and what that may be off by; at least the spread
} Extrapolation;

// Collective. The indicators say what refining each cell would gain.
Extrapolation extrapolate(const Smoothness *smoothness, const Distance *distance,
                          double *indicators);
