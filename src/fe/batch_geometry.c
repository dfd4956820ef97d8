#include "src/fe/batch_geometry.h"

KERNEL void batch_geometry(const Space *space, const Batch *batch, BatchGeometry *geometry) {
  batch_gather_nodes(batch, DIM, (const double *)space->points, (Real *)&geometry->x);
  batch_resolve_hanging(batch, AS_IS, DIM, (Real *)&geometry->x);
  FOR_AXES (d) {
    geometry->center.at[d] = geometry->x.at[d][CENTER_NODE];
    for (int i = 0; i < N_NODES; ++i)
      geometry->x.at[d][i] -= geometry->center.at[d];
  }
  for (int l = 0; l < LANES; ++l)
    geometry->size[l] = space_cell_size(space, batch->cells[l]);
}

KERNEL void rest_points(const BatchGeometry *geometry, PointField *x, RestPoint points[N_POINTS]) {
  field_evaluate(&geometry->x, x);
  for (int q = 0; q < N_POINTS; ++q) {
    const Tensor to_space = jet_at(x, q).gradient;
    points[q] = (RestPoint){inverse(to_space), point_weight(q) * determinant(to_space)};
  }
}
