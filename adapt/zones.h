// Refinement by the case's zones.
#pragma once

#include "src/problem/domain.h"

// Collective. Refines until every cell is as fine as this cycle and its zones ask. Cells stay on
// their ranks. Gives up, returning false, as soon as there are more than max_cells.
bool zones_refine(const Domain *domain, int cycle, int64_t max_cells, Forest *forest);
