// solver.linear = direct: the whole Jacobian, assembled and factorised.
#include "mg/methods/methods.h"

Operator *direct(System *system) {
  return exact_inverse(block(system, EVERYTHING, EVERYTHING));
}
