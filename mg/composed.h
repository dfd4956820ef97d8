// A method's formula as the Preconditioner that Newton's method takes.
#pragma once

#include "mg/algebra/system.h"
#include "src/solve/linear_solver.h"

typedef struct {
  Preconditioner base;
  const Equations *equations;
  Recipe *method;
  Operator *(*wrap)(Operator *method); // may be NULL
  System *system;                      // NULL until the first update
  Operator *inverse;
  bool is_steady;
} Composed;

Preconditioner *composed_create(Equations *equations, Recipe *method,
                                Operator *(*wrap)(Operator *method));
