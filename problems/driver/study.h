// The record of a refinement study, and whether it has met its tolerance.
#pragma once

#include "src/case/problem.h"
#include "src/io/checkpoint_file.h"

// A quantity on one cycle. The estimates are NaN unless it is a goal.
typedef struct {
  double value;
  double error;        // exact minus computed
  double solver_error; // the part of that which is due to stopping Newton's method
  double bound;        // of the error's size, as far as this cycle alone can tell
} Measurement;

typedef struct {
  int64_t n_cells, n_unknowns;
  int n_levels;
  int newton_steps, linear_iterations_max, linear_iterations_total, adjoint_iterations_max;
  double seconds, estimator_seconds;
  Measurement *measurements; // per quantity
} Cycle;

typedef struct {
  const Problem *problem;
  int n_cycles;
  Cycle *cycles;
} Study;

// Starts a cycle with its estimates NaN.
Cycle *study_add_cycle(Study *study);
void study_clear(Study *study);

// The cycles as numbers, for checkpoints, and back. Free the values.
int study_row_width(const Study *study);
NumberRows study_as_rows(const Study *study);
void study_add_rows(Study *study, NumberRows rows);

bool study_has_tolerance(const Study *study);

// The error that a goal may have on the last cycle; zero if the case sets no tolerance.
double study_allowed_error(const Study *study, int goal);

// The same, if the goal's exact value were this one.
double study_allowed_error_at(const Study *study, int goal, double exact);

// What a quantity's error on a cycle is taken to be at most. The estimate may be off by as much as
// the corrected value has moved since the cycle before. Infinite on the first cycle, and NaN unless
// the quantity is a goal.
double study_error_bound(const Study *study, int quantity, int cycle);

bool study_tolerance_is_met(const Study *study);
