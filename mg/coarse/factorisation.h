// A sparse LU, as an operator.
#pragma once

#include "mg/algebra/system.h"

// For a square operator that can be assembled. It pins the entries of pins.h.
Operator *exact_inverse(Operator *matrix);
