// A row for each quantity and cycle: its value, change and observed order; for a goal the estimate,
// the corrected value and the bound; with a reference the true error and the estimate's
// effectivity, unless the error is within the reference's uncertainty.
#pragma once

#include "problems/driver/study.h"
#include "src/io/table.h"

enum { EVERY_QUANTITY = -1, QUANTITIES_OF_INTEREST = -2 };

// `which` is one of the above, or one quantity, whose table is for the screen and has fewer
// columns.
Table *convergence_table(const Study *study, int which);

// The goals and the quantities with references; or all, if there are none of either.
bool quantity_is_of_interest(const Problem *problem, int quantity);
