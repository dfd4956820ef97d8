// What can end a time run, and what to tell the user then. Both functions are collective.
#pragma once

#include "src/equations/equations.h"

// Refuses boundary data that push fluid into a closed domain. For a solved state.
Status check_volume_is_kept(Equations *equations, const double *state, Error *error);

// Adds the time, the place of a collapsing cell if there is one, and a remedy to the message of a
// step that cannot be cut any further.
void explain_failed_step(const Equations *equations, double time, double step, bool was_inaccurate,
                         Error *error);
