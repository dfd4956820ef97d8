// A block of the Jacobian does not see the level of a closed chamber's pressure, nor where a piston
// stands. A factorisation pins one entry for each; see also src/solve/border.h.
#pragma once

#include "src/fe/cell_operator.h"
#include "src/problem/domain.h"
#include "src/problem/stage.h"

// Collective. Only for the chambers and pistons that have cells in the layout's space.
Pins pins_find(const Domain *domain, const Layout *layout, const Stage *stage);
