#include "src/terms/cell_term.h"

KERNEL void acceleration_less_gravity(const Stage *stage, const FieldValue *gravity,
                                      const PointState *state, Vector result[N_POINTS]) {
  const bool varies = gravity->formula && formula_depends_on_space(gravity->formula);
  Vector g;
  for (int q = 0; q < N_POINTS; ++q) {
    const Vector point = jet_at(&state->x, q).value;
    if (varies || q == 0)
      data_at(stage, gravity, &state->nodal->geometry.center, &point, &g);
    result[q] = vector_difference(rate_at(state, VELOCITY, q), g);
  }
}
