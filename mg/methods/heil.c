// Heil, Hazel and Boyle (2008): block-triangular, with the mesh as part of the solid. P1 drops what
// the solid does to the fluid, P2 what the fluid does to the solid. The fluid block is
//
//   | F   G   |      M_s^-1 = (D Q^-1 G)^-1 (D Q^-1 F W^-1 G) (D W^-1 G)^-1,
//   | 0  -M_s |
//
// the least-squares commutator. In the paper Q = W is the diagonal of the velocity mass matrix, or
// one if unscaled. But F and G do not commute at a wall, and the iterations grow as the mesh
// resolves its viscous layer. So by default W makes the cells there heavier.
#include "mg/algebra/mass.h"
#include "mg/methods/methods.h"

// A wall's cell is weighted by how often it fits into this share of the layer, within a bound.
// Weights on a mesh that does not resolve the layer, or greater ones, add iterations.
static const double LAYER_SHARE = 0.7, MAX_WALL_WEIGHT = 4;

static bool touches_wall(const System *system, int cell) {
  for (int i = 0; i < N_NODES; ++i) {
    const int32_t node = system->layout->space->nodes[cell][i];
    if (system->form->solid_nodes[node] ||
        system->constraints->kinds[node * N_SLOTS + MOMENTUM] == SLOT_FIXED)
      return true;
  }
  return false;
}

// The layer is as thick as momentum diffuses in a time step, or while the flow passes the domain.
static double wall_weight(const System *system, int cell) {
  if (!touches_wall(system, cell))
    return 1;
  const Equations *equations = system->equations;
  const double length = equations->domain->problem->length, nu = equations->scales.viscosity;
  const double rate = equations->stage.shift + (equations->scales.velocity + nu / length) / length;
  const double layer = sqrt(nu / rate), size = space_cell_size(system->layout->space, cell);
  return fmin(MAX_WALL_WEIGHT, fmax(1, LAYER_SHARE * layer / size));
}

static Operator *q_inverse(System *system) {
  return system->settings->commutator == COMMUTATOR_UNSCALED ? identity(system, FLUID_VELOCITY)
                                                             : inverse_velocity_mass(system, NULL);
}

static Operator *w_inverse(System *system) {
  return system->settings->commutator == COMMUTATOR_WEIGHTED
             ? inverse_velocity_mass(system, wall_weight)
             : q_inverse(system);
}

static Operator *momentum(System *system) {
  return block(system, FLUID_VELOCITY, FLUID_VELOCITY);
}

// D A G
static Operator *on_pressures(System *system, Operator *a) {
  return PRODUCT(block(system, FLUID_PRESSURE, FLUID_VELOCITY), a,
                 block(system, FLUID_VELOCITY, FLUID_PRESSURE));
}

static Operator *q_poisson(System *system) {
  return on_pressures(system, q_inverse(system));
}

static Operator *w_poisson(System *system) {
  return on_pressures(system, w_inverse(system));
}

static Operator *fluid(System *system) {
  Operator *left = inverse_of(system, q_poisson);
  Operator *right =
      system->settings->commutator == COMMUTATOR_WEIGHTED ? inverse_of(system, w_poisson) : left;
  Operator *scaled_f = PRODUCT(q_inverse(system), momentum(system), w_inverse(system));
  Operator *m_s_inverse = PRODUCT(left, on_pressures(system, scaled_f), right);
  return IN_TURN(scaled(-1, m_s_inverse), inverse_of(system, momentum));
}

Operator *heil_p1(System *system) {
  return IN_TURN(fluid(system), block_inverse(system, SOLID), block_inverse(system, MESH));
}

Operator *heil_p2(System *system) {
  return IN_TURN(block_inverse(system, SOLID), block_inverse(system, MESH), fluid(system));
}
