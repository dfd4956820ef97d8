// Interpolation of a block's unknowns: from a level to the next finer, and from the levels to the
// active mesh. Restriction is the transpose.
#pragma once

#include "mg/levels/level_operator.h"
#include "src/la/interpolation.h"

typedef struct {
  const Layout *source, *target;
  Interpolation *nodes, *pressures;
} Transfer;

// All collective.
Transfer transfer_between_levels(const LevelOperator *coarse, const LevelOperator *fine);

// One per level. Each unknown of the block on the active mesh is in exactly one of them.
void transfers_to_active_mesh(int n_levels, LevelOperator *const *levels, Transfer *transfers);

void transfer_clear(Transfer *transfer);

// Both add to their result.
void transfer_prolongate(const Transfer *transfer, const double *source, double *target);
void transfer_restrict(const Transfer *transfer, const double *target, double *source);
