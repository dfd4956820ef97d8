// A steady study: solve, estimate, report, refine, and again.
#pragma once

#include "problems/driver/run/checkpoints.h"
#include "problems/driver/summary.h"

// Collective.
Status run_refinement_loop(Simulation *simulation, const RunOptions *options,
                           Checkpoints *checkpoints, Summary *summary, Error *error);
