// S = mu (I - C^-1) + lambda ln(J) C^-1 = C^-1 (2 mu E + lambda ln(J) I), with C = I + 2 E
#include "src/laws/laws.h"
#include "src/laws/solid/elastic_constants.h"

INLINE DualTensor stress_of(const Value *own, DualTensor strain) {
  const DualTensor twice_strain = dual_tensor_scaled(2, strain);
  const Dual tension =
      dual_scaled(own[LAME_LAMBDA].number / 2, dual_log_determinant_1p(twice_strain));
  return dual_solve(
      dual_plus_identity(twice_strain, dual_constant(1)),
      dual_plus_identity(dual_tensor_scaled(own[SHEAR_MODULUS].number, twice_strain), tension));
}

STRESS_KERNEL(kernel, stress_of)

const SolidLaw neo_hooke = {
    .model = {.name = "neo-hooke", .meaning = "Compressible neo-Hooke.", ELASTIC_CONSTANTS},
    .stress = kernel};
