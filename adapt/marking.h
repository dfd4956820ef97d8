// From indicators to marks, by thresholds, so that the partition has no say and cells with equal
// indicators fare alike.
#pragma once

#include "src/equations/equations.h"

typedef struct {
  int64_t n_refined;
  int64_t n_too_deep;     // wanted, but on refinement.max_level
  int64_t n_too_strained; // wanted, but near a singularity that finer cells would not survive
  double strained_place[DIM];
} MarkingReport;

// Collective. Bulk marking refines the fewest cells that hold refine_fraction of the indicators'
// sum and coarsens the most that hold coarsen_fraction; fixed-fraction marking takes these
// fractions of the cells. The equations must be evaluated at the solution.
// No cell is coarsened below `least_level`.
MarkingReport mark_cells(const Equations *equations, const double *indicators, int least_level,
                         Mark *marks);
