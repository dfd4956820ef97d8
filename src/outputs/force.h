// The fluid's force on a body: minus its momentum residual, tested with a function that is one on
// the body. That converges twice as fast as the surface integral. Where the body meets other
// boundaries the test function reaches onto them, and their traction is taken out again.
#pragma once

#include "src/equations/equations.h"

typedef struct Force Force;

// All collective. `index` is the force's number in the case.
Force *force_create(const Equations *equations, int index);
void force_destroy(Force *force);

// At the equations' stage. The state's ghosts must be current.
void force_evaluate(Force *force, const double *state, double value[DIM]);

// Sets one component at the body's nodes to one.
void force_test_function(const Force *force, int component, double *x);

// Adds the derivative of one component, at the state last evaluated, to a residual.
void force_add_gradient(const Force *force, int component, double *gradient);
