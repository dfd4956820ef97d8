#include "src/problem/fields.h"

double continuity_scale(const FluidSection *fluid, const Stage *stage, Scales scales, double size) {
  return fluid->density * (scales.viscosity / size + scales.velocity + stage->shift * size);
}

static double mesh_scale(const FluidSection *fluid, const Stage *stage, Scales scales,
                         double size) {
  (void)fluid, (void)stage, (void)size;
  return scales.stress;
}

// clang-format off
const Field field_table[N_FIELDS] = {
  [FIELD_VELOCITY] = {"velocity", VELOCITY, VELOCITY, .is_in_fluid = true, .has_inertia = true},
  [FIELD_PRESSURE] = {"pressure", PRESSURE, PRESSURE, .is_in_fluid = true,
                      .row_scale = continuity_scale},
  [FIELD_SOLID] = {"solid", DISPLACEMENT, VELOCITY, .has_inertia = true},
  [FIELD_MESH] = {"mesh", DISPLACEMENT, DISPLACEMENT, .is_in_fluid = true, .row_scale = mesh_scale},
};
// clang-format on

FieldSet fields_present(const Domain *domain) {
  return (domain->has_fluid ? FLUID : 0) | (domain->has_solid ? SOLID : 0) |
         (domain->mesh_moves ? MESH : 0);
}

FieldSet fields_in_region(bool fluid) {
  FieldSet set = 0;
  for (int f = 0; f < N_FIELDS; ++f)
    set |= (field_table[f].is_in_fluid == fluid) << f;
  return set;
}

FieldSet fields_of_equation(FieldSet set, Variable equation) {
  for (int f = 0; f < N_FIELDS; ++f)
    if (field_table[f].equation != equation)
      set &= ~(1 << f);
  return set;
}
