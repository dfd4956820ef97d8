// What the point laws need at the Gauss points of a batch, from the nodal values of its cells.
// The Jacobian and the multigrid levels both keep these between products.
#pragma once

#include "src/equations/cell_class.h"
#include "src/fe/quadrature.h"
#include "src/laws/traction.h"
#include "src/problem/fields.h"

typedef struct {
  NodalField x; // undeformed, from the centre
  Vector center;
  Real size;
  NodalField v, u, mesh_velocity;
} CellFields;

// Sets x, center and size.
void cell_fields_place(const Space *space, const Batch *batch, CellFields *fields);

// The undeformed cell.
typedef struct {
  Tensor to_unit;
  Real volume; // times the quadrature weight, as every volume and area here
} RestPoint;

// The deformed cell.
typedef struct {
  Tensor to_unit;
  Real volume;
  Vector offset; // (x - center) / size, undeformed: the pressure basis
  Flow flow;
} FlowPoint;

// The derivative of the stress by grad u, both on the unit cell, and rho dV.
typedef struct {
  Real tangent[DIM * DIM][DIM * DIM];
  Real mass;
} SolidPoint;

typedef struct {
  Tensor to_unit;
  Vector offset;
  Real rest_area;
  Traction traction; // its stress is left to the caller
} FacePoint;

// `x` receives the evaluated coordinates.
void rest_points(const CellFields *fields, PointField *x, RestPoint points[N_POINTS]);
void flow_points(const CellFields *fields, const PointField *x, FlowPoint points[N_POINTS]);
void face_points(const CellFields *fields, int face, FacePoint points[N_FACE_POINTS]);

// Multiplies the volumes by the stiffness of the mesh, which makes them the mesh equation's
// weights.
void stiffen_points(const Domain *domain, const Space *space, const Batch *batch,
                    RestPoint points[N_POINTS]);

// Also gives the stress term as the gradients of `flux`, and returns the least det F in `jacobian`.
void solid_points(const SolidSection *solid, const CellFields *fields,
                  const RestPoint rest[N_POINTS], SolidPoint points[N_POINTS], PointField *flux,
                  Real *jacobian);

// out = (stiffness K + inertia M) in; both matrices are symmetric.
void solid_apply(const SolidPoint points[N_POINTS], double stiffness, double inertia,
                 const NodalField *in, NodalField *out);

// `u` is NULL where the mesh stays in place, `p` where there is no pressure.
typedef struct {
  NodalField *v, *u;
  Real *p;
} CellUnknowns;

// Adds the derivative of a face's term.
void face_apply(const TractionLaw *law, int face, const FacePoint points[N_FACE_POINTS],
                Orientation orientation, CellUnknowns in, CellUnknowns out);

INLINE FluidLaw fluid_law(const FluidSection *fluid, const Stage *stage) {
  return (FluidLaw){real_all(fluid->density), real_all(fluid->density * fluid->kinematic_viscosity),
                    real_all(stage->shift)};
}

INLINE TractionLaw traction_law(const FluidSection *fluid, const CellClass *cell_class, int face) {
  const bool viscous = cell_class->material == MATERIAL_FLUID;
  return (TractionLaw){real_all(viscous ? fluid->density * fluid->kinematic_viscosity : 0),
                       real_all(cell_class->terms[face] == FACE_STRESS)};
}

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
