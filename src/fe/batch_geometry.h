// The undeformed cells of a batch, and the pressure basis on them.
#pragma once

#include "src/fe/batch.h"
#include "src/fe/quadrature.h"

typedef struct {
  NodalField x; // from the centre
  Vector center;
  Real size;
} BatchGeometry;

void batch_geometry(const Space *space, const Batch *batch, BatchGeometry *geometry);

typedef struct {
  Tensor to_unit; // d xi / d x
  Real volume;    // times the quadrature weight, as every volume and area at a point
} RestPoint;

// `x` receives the evaluated coordinates.
void rest_points(const BatchGeometry *geometry, PointField *x, RestPoint points[N_POINTS]);

// The basis is 1 and the components of offset = (x - center) / size.
INLINE Real pressure_at(const Real coefficients[N_PRESSURES], Vector offset) {
  Real p = coefficients[0];
  FOR_AXES (d)
    p += coefficients[1 + d] * offset.at[d];
  return p;
}

INLINE void pressure_integrate(Real weighted, Vector offset, Real coefficients[N_PRESSURES]) {
  coefficients[0] += weighted;
  FOR_AXES (d)
    coefficients[1 + d] += weighted * offset.at[d];
}
