// S = mu (I - C^-1) + lambda ln(J) C^-1 = C^-1 (2 mu E + lambda ln(J) I), with C = I + 2 E
#include <math.h>

#include "src/laws/solid.h"

// ln det(I + H) from the invariants of H, so that small strains keep their digits
INLINE Real log_volume_ratio(Tensor h) {
  Real excess = trace(h) + determinant(h);
  if (DIM == 3)
    excess += trace(cofactor(h));
  for (int l = 0; l < LANES; ++l)
    excess[l] = log1p(excess[l]);
  return excess;
}

KERNEL void neo_hooke(const Moduli *moduli, const Tensor *grad_u, Tensor *stress, int n,
                      const Tensor *d_strain, Tensor *d_stress) {
  const Tensor twice_strain = tensor_times(real_all(2), green_strain(*grad_u));
  const Tensor c_inverse = inverse(plus_identity(twice_strain, real_all(1)));
  const Real tension = moduli->lambda * log_volume_ratio(*grad_u);
  *stress = product(c_inverse, plus_identity(tensor_times(moduli->mu, twice_strain), tension));
  // dS = 2 (mu - lambda ln J) C^-1 dE C^-1 + lambda (C^-1 : dE) C^-1
  for (int k = 0; k < n; ++k) {
    const Tensor mixed = product(c_inverse, d_strain[k]);
    const Tensor left = tensor_times(2 * (moduli->mu - tension), mixed);
    d_stress[k] = product(plus_identity(left, moduli->lambda * trace(mixed)), c_inverse);
  }
}
