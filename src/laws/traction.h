// The term -(T a) . phi at one point of a deformed face with area vector a, where
//
//   T = mu grad v^T - p0 I + whole (mu grad v - p I).
//
// whole = 0 turns the natural condition of the symmetric stress into do-nothing, or with mu = 0
// into a follower pressure. whole = 1, p0 = 0 is the fluid's stress. Moving the mesh changes a by
// (tr(H) I - H^T) a.
#pragma once

#include "src/laws/fluid.h"

typedef struct {
  Real viscosity, whole;
} TractionLaw;

typedef struct {
  Vector area;
  Tensor grad_v, stress; // T
} Traction;

INLINE Tensor traction_stress(TractionLaw law, Tensor grad_v, Real p, Real p0) {
  const Tensor viscous = tensor_sum(transpose(grad_v), tensor_times(law.whole, grad_v));
  return plus_identity(tensor_times(law.viscosity, viscous), -p0 - law.whole * p);
}

INLINE Vector traction_residual(Traction at) {
  return vector_times(real_all(-1), map_vector(at.stress, at.area));
}

INLINE FluidJets traction_derivative(TractionLaw law, Traction at, FluidJets d) {
  const Tensor h = d.u.gradient;
  const Tensor d_grad_v = tensor_difference(d.v.gradient, product(at.grad_v, h));
  const Vector lost_area = map_vector(plus_identity(transpose(h), -trace(h)), at.area);
  const Tensor d_stress = traction_stress(law, d_grad_v, d.p, real_all(0));
  return (FluidJets){.v.value = vector_difference(map_vector(at.stress, lost_area),
                                                  map_vector(d_stress, at.area))};
}

INLINE FluidJets traction_derivative_transposed(TractionLaw law, Traction at, FluidJets test) {
  const Vector phi = test.v.value, pulled = map_vector(transpose(at.stress), phi);
  const Tensor by_grad_v = traction_stress(law, outer(phi, vector_times(real_all(-1), at.area)),
                                           real_all(0), real_all(0));
  const Tensor by_h =
      tensor_difference(outer(at.area, pulled), product(transpose(at.grad_v), by_grad_v));
  return (FluidJets){.v.gradient = by_grad_v,
                     .u.gradient = plus_identity(by_h, -dot(pulled, at.area)),
                     .p = law.whole * dot(phi, at.area)};
}
