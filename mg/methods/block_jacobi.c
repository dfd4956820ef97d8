// Block Jacobi: fluid, solid and mesh each on its own, z = (F^-1 + S^-1 + L^-1) r.
#include "mg/methods/methods.h"

Operator *block_jacobi(System *system) {
  Operator *fluid = block_inverse(system, FLUID);
  Operator *solid = block_inverse(system, SOLID);
  Operator *mesh = block_inverse(system, MESH);
  return plus(fluid, plus(solid, mesh));
}
