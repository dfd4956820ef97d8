// solver.linear = schur: block Gauss-Seidel over fluid, solid and mesh. The Jacobian, and what is
// kept of it, are
//
//   | F    F_s  F_m |       | F           |
//   | C_f  S    C_m |  and  | C_f  S      |
//   | 0    L_s  L   |       | 0    L_s  L |
//
// so the fluid block F stands for the Schur complement that eliminating the displacement leaves.
// S is the solid's own stiffness, without the fluid's shape derivative on the interface.
// In time the first two are one momentum block (Failer and Richter, J. Sci. Comput. 82, 2020),
// which keeps the added mass inside the cycle.
#include "mg/methods/methods.h"

Operator *schur(System *system) {
  if (!stage_is_steady(&system->form->stage))
    return IN_TURN(block_inverse(system, FLUID | SOLID), block_inverse(system, MESH));
  return IN_TURN(block_inverse(system, FLUID), block_inverse(system, SOLID),
                 block_inverse(system, MESH));
}
