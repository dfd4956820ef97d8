// solver.linear = schur. In the order fluid, solid, mesh the Jacobian and its preconditioner are
//
//   | F     0  F_m |       | F           |
//   | C_f   S  C_m |  and  | C_f  S      |
//   | 0    L_s  L  |       | 0   L_s  L  |   (F's dependence on the solid's place is also dropped),
//
// so the fluid block F stands for the Schur complement that eliminating the displacement leaves.
// Each diagonal block is inverted by one V-cycle. In time the first two are one momentum block
// (Failer and Richter, J. Sci. Comput. 82, 2020), which keeps the added mass inside the cycle.
#pragma once

#include "src/solve/linear_solver.h"

Preconditioner *schur_create(Equations *equations);
