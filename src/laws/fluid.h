// Incompressible Navier-Stokes on a moving mesh, at one point of the deformed domain:
//
//   rho (dv/dt + grad v (v - w) - g) . phi + sigma : grad phi - div v q,
//   sigma = -p I + mu (grad v + grad v^T),  w = du/dt.
//
// With grad = grad_X F^-1 and dV = J dV_X this is the ALE form on the undeformed domain. Moving the
// mesh by du, with H = grad du, changes dV by tr(H) dV and every gradient G by -G H.
#pragma once

#include "src/fe/tensor.h"

typedef struct {
  Real density, viscosity; // the dynamic one
  Real shift;              // of the time derivative: d(dy/dt) = shift dy
} FluidLaw;

typedef struct {
  Vector transport; // v - w
  Tensor grad_v;
} Flow;

// What only the derivative by the mesh needs beyond the flow.
typedef struct {
  Real pressure;
  Vector inertia; // rho (dv/dt + grad v (v - w) - g)
} FluidLoad;

// A change of v, u and p; or, as a result, the factors of phi, of a change of u, and of q.
typedef struct {
  Jet v, u;
  Real p;
} FluidJets;

INLINE Tensor fluid_stress(FluidLaw law, Tensor grad_v, Real p) {
  return plus_identity(tensor_times(law.viscosity, plus_transpose(grad_v)), -p);
}

INLINE Vector fluid_inertia(FluidLaw law, Flow flow, Vector rate_less_gravity) {
  return vector_times(law.density,
                      vector_sum(rate_less_gravity, map_vector(flow.grad_v, flow.transport)));
}

INLINE FluidJets fluid_residual(FluidLaw law, Flow flow, FluidLoad load) {
  return (FluidJets){.v = {load.inertia, fluid_stress(law, flow.grad_v, load.pressure)},
                     .p = -trace(flow.grad_v)};
}

// rho (shift dv + grad v dv)
INLINE Vector fluid_reaction(FluidLaw law, Tensor grad_v, Vector dv) {
  return vector_times(law.density, vector_sum(vector_times(law.shift, dv), map_vector(grad_v, dv)));
}

// The derivative by v and p on a mesh that stays in place.
INLINE FluidJets flow_derivative(FluidLaw law, Flow flow, FluidJets d) {
  const Vector convection = vector_times(law.density, map_vector(d.v.gradient, flow.transport));
  return (FluidJets){.v = {vector_sum(fluid_reaction(law, flow.grad_v, d.v.value), convection),
                           fluid_stress(law, d.v.gradient, d.p)},
                     .p = -trace(d.v.gradient)};
}

INLINE FluidJets flow_derivative_transposed(FluidLaw law, Flow flow, FluidJets test) {
  const Tensor convection = outer(vector_times(law.density, test.v.value), flow.transport);
  return (FluidJets){.v = {fluid_reaction(law, transpose(flow.grad_v), test.v.value),
                           tensor_sum(fluid_stress(law, test.v.gradient, test.p), convection)},
                     .p = -trace(test.v.gradient)};
}

// The whole derivative, shape terms included.
INLINE FluidJets fluid_derivative(FluidLaw law, Flow flow, FluidLoad load, FluidJets d) {
  const Tensor h = d.u.gradient, sigma = fluid_stress(law, flow.grad_v, load.pressure);
  d.v.gradient = tensor_difference(d.v.gradient, product(flow.grad_v, h));
  FluidJets result = flow_derivative(law, flow, d);
  const Vector swept = vector_times(law.density * law.shift, map_vector(flow.grad_v, d.u.value));
  result.v.value =
      vector_sum(result.v.value, vector_difference(vector_times(trace(h), load.inertia), swept));
  result.v.gradient =
      tensor_difference(result.v.gradient, product(sigma, plus_identity(transpose(h), -trace(h))));
  result.p -= trace(flow.grad_v) * trace(h);
  return result;
}

INLINE FluidJets fluid_derivative_transposed(FluidLaw law, Flow flow, FluidLoad load,
                                             FluidJets test) {
  const Tensor sigma = fluid_stress(law, flow.grad_v, load.pressure);
  FluidJets result = flow_derivative_transposed(law, flow, test);
  const Real integrand = dot(load.inertia, test.v.value) + contraction(sigma, test.v.gradient) -
                         trace(flow.grad_v) * test.p;
  const Tensor turned = tensor_sum(product(transpose(flow.grad_v), result.v.gradient),
                                   product(transpose(test.v.gradient), sigma));
  result.u.value =
      vector_times(-law.density * law.shift, map_vector(transpose(flow.grad_v), test.v.value));
  result.u.gradient = plus_identity(tensor_times(real_all(-1), turned), integrand);
  return result;
}
