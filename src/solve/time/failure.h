// What to tell the user when a time run cannot go on. Collective.
#pragma once

#include "src/equations/equations.h"

// Adds the time, the place of a collapsing cell if there is one, and a remedy to the message of a
// step that cannot be cut any further.
void explain_failed_step(const Equations *equations, double time, double step, bool was_inaccurate,
                         Error *error);
