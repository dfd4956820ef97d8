// Keeps steps from passing over what the data do between their ends. A step's local error cannot
// show that, since the equations are read at those ends only. Every function is collective.
#pragma once

#include "src/solve/time/control.h"
#include "src/solve/time/data.h"

typedef struct {
  double time;
  bool is_at_jump; // the data jump right after it
} StepEnd;

// With time.tolerance: shortens the control's step until the data are straight enough in it, and
// ends it just before a jump. Fails if they need a step below the shortest.
Status data_limit_step(TimeData *data, StepControl *control, double now, StepEnd *end,
                       Error *error);

// Whether some formula changes its branch within these times.
bool data_may_switch(const TimeData *data, Interval times);

// For a fixed step: a datum that it does not resolve, or NULL.
const Datum *data_unresolved(TimeData *data, Interval step);
