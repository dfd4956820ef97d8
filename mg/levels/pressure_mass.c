#include "mg/levels/pressure_mass.h"

#include "src/equations/points.h"

KERNEL void pressure_mass_of_batch(const Space *space, const Batch *batch, double factor,
                                   PressureMass *mass) {
  CellFields fields;
  PointField x;
  RestPoint points[N_POINTS];
  cell_fields_place(space, batch, &fields);
  rest_points(&fields, &x, points);
  *mass = (PressureMass){0};
  for (int q = 0; q < N_POINTS; ++q) {
    Real basis[N_PRESSURES] = {real_all(1)};
    for (int d = 0; d < DIM; ++d)
      basis[1 + d] = x.values[d][q] / fields.size;
    for (int i = 0; i < N_PRESSURES; ++i)
      for (int j = 0; j < N_PRESSURES; ++j)
        mass->entries[i][j] += factor * points[q].volume * basis[i] * basis[j];
  }
}

KERNEL void pressure_mass_add(const PressureMass *mass, const Real *x, Real *y) {
  for (int i = 0; i < N_PRESSURES; ++i)
    for (int j = 0; j < N_PRESSURES; ++j)
      y[i] += mass->entries[i][j] * x[j];
}
