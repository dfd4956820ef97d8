// A method's formula as the Preconditioner that Newton's method takes.
#pragma once

#include "mg/algebra/system.h"
#include "src/solve/linear_solver.h"

// The expression is wrap(method(system)), or without `wrap` if that is NULL.
Preconditioner *composed_create(Equations *equations, Recipe *method,
                                Operator *(*wrap)(Operator *method));
