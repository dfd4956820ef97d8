// Arithmetic on enclosures: affine arithmetic with time as its one symbol.
#pragma once

#include "src/base/formula/operations.h"

Enclosure enclosure_of_number(double number);
Enclosure enclosure_of_time(Interval times);

// `own` is what a switch of this operation itself counts as.
Enclosure enclosure_of_operation(const Operation *operation, const Enclosure *operands,
                                 Switching own);
