// How far back in its start (see scheme.h) a scheme must go for what the data do in a step.
//
// Backward Euler leaves no ringing, but takes the data at a step's end for the whole step. Its two
// steps so add half a step times the change of the data in them: 12 % of a pulse with six steps
// across. Hence they are taken only where the data are rough. Every function is collective.
#pragma once

#include "src/solve/time/data.h"

// For the first step of a run.
int age_at_start(TimeData *data, Interval step);

// For a step in which the pressure has jumped.
int age_after_jump(TimeData *data, Interval step);

// A datum that changes by much of its swing in one of n steps like this one and from it on, or
// NULL.
const Datum *data_changing_briskly(TimeData *data, Interval step, int n_steps);
