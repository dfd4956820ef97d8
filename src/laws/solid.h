// Hyperelastic solids, on the undeformed domain: rho (dv/dt - g) . phi + F S : grad phi.
// A material is its second Piola-Kirchhoff stress S as a function of H = grad u, with F = I + H.
// To add one: a file like st_venant_kirchhoff.c, a row in solid.c and a name in the case's keys.
#pragma once

#include "src/case/case.h"
#include "src/fe/tensor.h"

typedef struct {
  Real mu, lambda;
} Moduli;

// Gives S, and its derivative in each of n directions dE of the Green strain.
typedef void SolidLaw(const Moduli *moduli, const Tensor *grad_u, Tensor *stress, int n,
                      const Tensor *d_strain, Tensor *d_stress);

SolidLaw st_venant_kirchhoff, neo_hooke;
SolidLaw *solid_law(SolidModel model);

// E = (H + H^T + H^T H) / 2, which keeps the digits of small strains.
INLINE Tensor green_strain(Tensor h) {
  return tensor_times(real_all(0.5), tensor_sum(plus_transpose(h), product(transpose(h), h)));
}
