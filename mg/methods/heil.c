// Heil, Hazel and Boyle (2008): block-triangular, with the mesh as part of the solid. P1 drops what
// the solid does to the fluid, P2 what the fluid does to the solid. The fluid block is
//
//   | F   G   |      M_s^-1 = (D Q^-1 G)^-1 (D Q^-1 F Q^-1 G) (D Q^-1 G)^-1,
//   | 0  -M_s |
//
// the least-squares commutator, with Q the diagonal of the velocity mass matrix, or unscaled one.
#include "mg/algebra/mass.h"
#include "mg/methods/methods.h"

static Operator *inverse_weights(System *system) {
  return system->settings->commutator == COMMUTATOR_SCALED ? inverse_velocity_mass(system)
                                                           : identity(system, FLUID_VELOCITY);
}

static Operator *momentum(System *system) {
  return block(system, FLUID_VELOCITY, FLUID_VELOCITY);
}

static Operator *poisson(System *system) {
  return PRODUCT(block(system, FLUID_PRESSURE, FLUID_VELOCITY), inverse_weights(system),
                 block(system, FLUID_VELOCITY, FLUID_PRESSURE));
}

static Operator *fluid(System *system) {
  Operator *f = momentum(system), *q_inverse = inverse_weights(system);
  Operator *d = block(system, FLUID_PRESSURE, FLUID_VELOCITY);
  Operator *g = block(system, FLUID_VELOCITY, FLUID_PRESSURE);
  Operator *poisson_inverse = inverse_of(system, poisson);
  Operator *m_s_inverse = PRODUCT(poisson_inverse, d, q_inverse, f, q_inverse, g, poisson_inverse);
  return IN_TURN(scaled(-1, m_s_inverse), inverse_of(system, momentum));
}

Operator *heil_p1(System *system) {
  return IN_TURN(fluid(system), block_inverse(system, SOLID), block_inverse(system, MESH));
}

Operator *heil_p2(System *system) {
  return IN_TURN(block_inverse(system, SOLID), block_inverse(system, MESH), fluid(system));
}
