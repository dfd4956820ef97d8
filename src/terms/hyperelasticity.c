// A hyperelastic solid, on the undeformed domain:
//
//   rho (dv/dt - g) . phi + F S : grad phi,   F = I + H,  H = grad u,  v = du/dt.
//
// Its derivative by u is symmetric. Blocks keep it in double precision too: a thin structure's
// bending is a small difference of large forces.
#include "src/terms/cell_term.h"

enum { N = DIM * DIM };

// The derivative of F S by grad u, both on the unit cell, and rho dV.
typedef struct {
  Real tangent[N][N];
  Real mass;
} SolidPoint;

static int words_per_point(const TermContext *context) {
  (void)context;
  return WORDS_OF(SolidPoint);
}

// E = (H + H^T + H^T H) / 2, which keeps the digits of small strains.
INLINE Tensor green_strain(Tensor h) {
  return tensor_times(real_all(0.5), tensor_sum(plus_transpose(h), product(transpose(h), h)));
}

// d(F S) = dH S + F dS, with dE = sym(F^T dH).
KERNEL static void linearise(const TermContext *context, const PointState *state, Stored stored,
                             const Ports *residual) {
  const SolidSection *solid = &context->domain->input->solids[context->material];
  SolidPoint *points = (SolidPoint *)stored.reals;
  Vector acceleration[N_POINTS];
  if (residual)
    acceleration_less_gravity(context->stage, &solid->gravity, state, acceleration);
  for (int q = 0; q < N_POINTS; ++q) {
    const Tensor to_unit = state->rest[q].to_unit;
    const Tensor h = product(jet_at(&state->fields[DISPLACEMENT], q).gradient, to_unit);
    const Tensor f = plus_identity(h, real_all(1)), strain = green_strain(h);
    const Tensor to_test = transpose(tensor_times(state->rest[q].volume, to_unit));
    Tensor stress, d_h[N] = {0}, d_strain[N], d_stress[N];
    for (int k = 0; k < N; ++k) {
      FOR_AXES (j)
        d_h[k].at[k / DIM][j] = to_unit.at[k % DIM][j];
      d_strain[k] = tensor_times(real_all(0.5), plus_transpose(product(transpose(f), d_h[k])));
    }
    solid_law(&solid->law)->stress(solid->law.own, &strain, &stress, N, d_strain, d_stress);
    const Tensor stiffening = context->stage->omits_stress_stiffness ? (Tensor){0} : stress;
    for (int k = 0; k < N; ++k) {
      const Tensor column =
          product(tensor_sum(product(d_h[k], stiffening), product(f, d_stress[k])), to_test);
      for (int m = 0; m < N; ++m)
        points[q].tangent[m][k] = column.at[m / DIM][m % DIM];
    }
    points[q].mass = solid->density * state->rest[q].volume;
    if (residual)
      ports_put(residual, MOMENTUM, q,
                (Jet){vector_times(points[q].mass, acceleration[q]),
                      product(product(f, stress), to_test)});
  }
}

INLINE void apply(const TermContext *context, Stored stored, Use use, Ports ports) {
  const SolidPoint *points = (const SolidPoint *)stored.reals;
  const double shift_squared = context->stage->shift * context->stage->shift;
  const int from = use_is_transposed(use) ? MOMENTUM : (int)DISPLACEMENT;
  const int to = use_is_transposed(use) ? (int)DISPLACEMENT : MOMENTUM;
  for (int q = 0; q < N_POINTS; ++q) {
    const Jet d = jet_at(ports.in[from], q);
    Jet flux = {.value = vector_times(shift_squared * points[q].mass, d.value)};
    FOR_AXES (i)
      FOR_AXES (j)
        FOR_AXES (k)
          FOR_AXES (l)
            flux.gradient.at[i][j] +=
                points[q].tangent[i * DIM + j][k * DIM + l] * d.gradient.at[k][l];
    ports_put(&ports, to, q, flux);
  }
}

COMPILE_FOR_EACH_USE(apply)

const CellTerm hyperelasticity = {.type.model.name = "hyperelasticity",
                                  .tests = SOLID,
                                  .reads = SOLID,
                                  .words_per_point = words_per_point,
                                  .keeps_double = true,
                                  .linearise = linearise,
                                  .kernels = KERNELS_OF(apply)};
