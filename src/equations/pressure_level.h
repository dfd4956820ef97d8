// An enclosed fluid determines its pressure only up to a constant, and its continuity equations
// only up to their sum. We keep the mean pressure at zero, and spread over the fluid the little net
// inflow that interpolated boundary data have.
#pragma once

#include "src/equations/weak_form.h"

typedef struct PressureLevel PressureLevel;

// Collective. NULL if the boundaries or a moving solid set the level; every function accepts that.
PressureLevel *pressure_level_create(const Domain *domain, const Layout *layout, const Stage *stage,
                                     Scales scales);
void pressure_level_destroy(PressureLevel *level);

// Both are projections, and swap their roles when the Jacobian is transposed.
void pressure_level_fix_solution(const PressureLevel *level, Orientation orientation, double *x);
void pressure_level_fix_residual(const PressureLevel *level, Orientation orientation, double *r);

// The sum of the cells' inflows, and of their absolute values, in a residual not yet fixed.
void pressure_level_inflow(const PressureLevel *level, const double *r, double *net, double *gross);

bool pressure_level_is_open(const Domain *domain, const Stage *stage);

// Collective: an entry of the layout that a factorisation can pin, or NO_INDEX if none is needed.
GlobalIndex pressure_level_pin(const Domain *domain, const Layout *layout, const Stage *stage);
