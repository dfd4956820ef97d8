// The operators and functions of formulas: their values, and their bounds over intervals.
#pragma once

#include "src/base/formula.h"

enum { MAX_OPERANDS = 3, ANY_NUMBER = -1 };

typedef struct Operation Operation;
struct Operation {
  const char *name;
  int n_operands; // with ANY_NUMBER, of_two() is folded over them
  double (*of_one)(double);
  double (*of_two)(double, double);
  // NULL if the operation is monotone in each operand.
  Interval (*bounds)(const Operation *self, const Interval *operands);
};

extern const Operation formula_functions[]; // ends with a row without a name

// An operator by its symbol, or a function by its name in any letter case; else NULL.
const Operation *operation_find(const char *name);

// Those of one step of a program, which for ANY_NUMBER are two.
int operation_n_operands(const Operation *operation);

double operation_value(const Operation *operation, const double *operands);
Interval operation_bounds(const Operation *operation, const Interval *operands);
