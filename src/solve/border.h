// A preconditioner M knows neither the volume equation of a sealed chamber nor the force balance of
// a piston: it pins the chamber's pressure and the piston's position. These few modes Z, with their
// equations Y, border its matrix, and are eliminated round it:
//
//   x = M r + D (Y^T J D)^-1 Y^T (r - J M r),   D = Z - M J Z.
//
// That is J^-1 r if M is a factorisation. All is collective.
#pragma once

#include "src/equations/equations.h"

typedef struct Border Border;

// At the state last evaluated. NULL if there is no such mode. It applies M once for each.
Border *border_create(Equations *equations, LinearMap *preconditioner);
void border_destroy(Border *border);

void border_apply(const Border *border, Orientation orientation, const double *r, double *x);
