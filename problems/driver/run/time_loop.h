// A transient run: step, report, now and then adapt the mesh, and again.
#pragma once

#include "problems/driver/run/checkpoints.h"
#include "problems/driver/summary.h"

// Collective.
Status run_time_loop(Simulation *simulation, const RunOptions *options, Checkpoints *checkpoints,
                     Summary *summary, Error *error);
