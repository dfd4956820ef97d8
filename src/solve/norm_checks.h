// Mayr, Noll and Gee's (2020) stopping test for Newton's method: the 2-norm and the maximum norm of
// residual and increment, for solid, velocity, pressure and interface, each against a bound of its
// own in [laboratory]. The bounds are absolute, and residuals are without their row scales.
#pragma once

#include "src/equations/equations.h"

bool norm_checks_are_set(const LaboratorySection *settings);

// Collective. The increment is a change of state. Fails, naming it, on the first bound not met.
Status norm_checks_apply(const Equations *equations, const double *residual,
                         const double *increment, Error *error);
