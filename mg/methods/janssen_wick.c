// Janssen and Wick (2010). For the residual (X, Y, Z) of momentum, mesh and continuity:
//
//   z = M_pp^-1 Z,   y = L_uu^-1 Y,   x = Sigma_2^-1 (X - Sigma_1 y - B z),
//   Sigma_1 = S_vu - B M_pp^-1 S_pu,   Sigma_2 = A_vv - B M_pp^-1 B^T - Sigma_1 L_uu^-1 M_uv.
//
// M_pp is -alpha_p times the pressure mass matrix, and exists only here: the Jacobian has none.
// The solid's kinematic equation, which carries their alpha_v, is eliminated exactly, and alpha_v
// cancels. So x also holds the solid's one unknown, and M_uv is how that moves the mesh.
#include "mg/algebra/mass.h"
#include "mg/methods/methods.h"
#include "mg/smoothers/patch_cycle.h"

enum { X = FLUID_VELOCITY | SOLID };

// Left to itself, 1 / alpha_p outweighs viscosity, convection and inertia on the longest waves. It
// also magnifies how far the mesh has moved since an update, so in time each Newton step has one.
static double minus_one_over_alpha_p(const System *system) {
  if (system->settings->alpha_p > 0)
    return -1 / system->settings->alpha_p;
  const Equations *equations = system->equations;
  const FluidSection *fluid = &equations->domain->input->fluid;
  const double length = equations->domain->problem->length;
  return -fluid->density *
         (100 * fluid->kinematic_viscosity +
          length * (equations->scales.velocity + equations->stage.shift * length));
}

static Operator *m_pp_inverse(System *system) {
  return scaled_by(minus_one_over_alpha_p, inverse_pressure_mass(system));
}

// What eliminating the pressure makes of a block.
static Operator *augmented(System *system, FieldSet rows, FieldSet columns) {
  return minus(block(system, rows, columns),
               PRODUCT(block(system, rows, FLUID_PRESSURE), m_pp_inverse(system),
                       block(system, FLUID_PRESSURE, columns)));
}

static Operator *fluid_part(System *system) {
  return augmented(system, FLUID_VELOCITY, FLUID_VELOCITY);
}

static Operator *local_part(System *system) {
  return augmented(system, X, X);
}

// Multigrid for Sigma_2 without its last term, which is dense.
static Operator *sigma_2_cycle(System *system) {
  if (!stage_is_steady(&system->form->stage))
    return patch_cycle(system, local_part);
  return substitution(patch_cycle(system, fluid_part), augmented(system, SOLID, FLUID_VELOCITY),
                      block_inverse(system, SOLID));
}

static Operator *sigma_2_inverse(System *system, Operator *sigma_1, Operator *l_uu_inverse) {
  const InnerSolver solver = inner_solver_of(system->settings, X & system->present);
  if (solver == INNER_MULTIGRID)
    return sigma_2_cycle(system);
  if (solver == INNER_EXACT) // a Schur complement's inverse is a block of the whole inverse
    return PRODUCT(identity(system, X), exact_inverse(augmented(system, X | MESH, X | MESH)),
                   identity(system, X));
  Operator *m_uv = block(system, MESH, SOLID);
  Operator *sigma_2 = minus(local_part(system), PRODUCT(sigma_1, l_uu_inverse, m_uv));
  return krylov_inverse(sigma_2, sigma_2_cycle(system));
}

Operator *janssen_wick(System *system) {
  Operator *l_uu_inverse = block_inverse(system, MESH);
  Operator *sigma_1 = augmented(system, X, MESH), *b = block(system, X, FLUID_PRESSURE);
  return substitution(plus(m_pp_inverse(system), l_uu_inverse), plus(sigma_1, b),
                      sigma_2_inverse(system, sigma_1, l_uu_inverse));
}

// The paper's triangular factor leaves a pressure error of M_pp^-1 B^T x, which GMRES removes in a
// step but a Richardson step would pass on. So hybrid- takes the other factor too, and finds the
// pressure again: z = M_pp^-1 (Z - B^T x - S_pu y).
Operator *janssen_wick_both_factors(System *system) {
  return in_turn(times(identity(system, X | MESH), janssen_wick(system)), m_pp_inverse(system));
}
