// S = lambda tr(E) I + 2 mu E
#include "src/laws/solid.h"

INLINE Tensor hooke(const Moduli *moduli, Tensor strain) {
  return plus_identity(tensor_times(2 * moduli->mu, strain), moduli->lambda * trace(strain));
}

KERNEL void st_venant_kirchhoff(const Moduli *moduli, const Tensor *grad_u, Tensor *stress, int n,
                                const Tensor *d_strain, Tensor *d_stress) {
  *stress = hooke(moduli, green_strain(*grad_u));
  for (int k = 0; k < n; ++k)
    d_stress[k] = hooke(moduli, d_strain[k]);
}
