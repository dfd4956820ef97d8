// `schur` and `direct` once more, as formulas: for other inner solvers, and for the hybrid prefix.
#include "mg/methods/methods.h"

Operator *schur_from_parts(System *system) {
  Operator *momentum = stage_is_steady(&system->form->stage)
                           ? in_turn(block_inverse(system, FLUID), block_inverse(system, SOLID))
                           : block_inverse(system, FLUID | SOLID);
  return in_turn(momentum, block_inverse(system, MESH));
}

Operator *whole_factorisation(System *system) {
  return exact_inverse(block(system, EVERYTHING, EVERYTHING));
}
