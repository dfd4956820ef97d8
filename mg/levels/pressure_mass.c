#include "mg/levels/pressure_mass.h"

#include "src/fe/batch_geometry.h"

KERNEL void pressure_mass_of_batch(const Space *space, const Batch *batch, double factor,
                                   PressureMass *mass) {
  BatchGeometry geometry;
  PointField x;
  RestPoint points[N_POINTS];
  batch_geometry(space, batch, &geometry);
  rest_points(&geometry, &x, points);
  *mass = (PressureMass){0};
  for (int q = 0; q < N_POINTS; ++q) {
    Real basis[N_PRESSURES] = {real_all(1)};
    for (int d = 0; d < DIM; ++d)
      basis[1 + d] = x.values[d][q] / geometry.size;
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
