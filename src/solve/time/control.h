// The choice of time steps. A fixed step is halved after a failure and comes back to its grid; with
// time.tolerance the step follows the local error.
#pragma once

#include "src/case/case.h"

typedef struct {
  double step;   // the next one to try
  int n_settled; // steps taken since it last changed
  double finest; // the shortest step that the data have asked for, or 0
} StepControl;

// The time at which the next step ends. It is not beyond `stop`.
double step_control_target(const StepControl *control, const TimeSection *settings, double time,
                           double stop);

// Shortens the step for the data's sake. time.min_step = auto follows it down.
void step_control_limit(StepControl *control, double step);

// After a step that was `taken` and ends at `time`. `excess` is the factor by which it was longer
// than the tolerance allows, or NaN if its error is not known.
void step_control_accept(StepControl *control, const TimeSection *settings, double time,
                         double taken, double excess);

// After a step that failed, or was too long. False if it cannot be any shorter.
bool step_control_reject(StepControl *control, const TimeSection *settings, double taken,
                         double excess);
