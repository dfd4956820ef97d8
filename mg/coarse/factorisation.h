// UMFPACK on one rank, as an operator.
#pragma once

#include "mg/algebra/system.h"

// For a square operator that can be assembled. An enclosed fluid gets one pressure pinned.
Operator *exact_inverse(Operator *matrix);
