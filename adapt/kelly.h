// The indicator of Kelly, Gago, Zienkiewicz and Babuska (1983): h times the squared jump of the
// normal derivative over a cell's faces. It takes v in the fluid and u in the solids, each relative
// to its own normal derivatives, and leaves out the faces between materials.
#pragma once

#include "src/equations/equations.h"

// Collective. One indicator per cell; they add up as squared errors do.
void kelly_estimate(const Equations *equations, double *state, double *indicators);
