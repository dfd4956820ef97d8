// The coupled weak form on a set of cells, without constraints. Evaluating its residual also
// linearises it: from then on `derivative` is the exact Jacobian at that state.
#pragma once

#include "src/equations/points.h"
#include "src/fe/cell_operator.h"

typedef struct {
  FlowPoint flow[N_POINTS];
  FluidLoad loads[N_POINTS];
  RestPoint rest[N_POINTS]; // stiffened
  Real continuity_scale;
} FluidBatch;

// One of the first two, and the faces that have a term.
typedef struct {
  FluidBatch *fluid;
  SolidPoint *solid;
  FacePoint *faces[N_FACES];
} BatchPoints;

typedef struct {
  CellOperator derivative; // on directions
  const Domain *domain;
  const bool *solid_nodes;
  ClassTable classes;
  BatchPoints *points;
  FluidBatch *fluid_storage;
  float *cell_jacobians; // the least det F of each cell
  Stage stage;
  Scales scales;
} WeakForm;

// groups[cell] is a number in the table, which the form takes over, or negative to leave it out.
WeakForm *weak_form_create(const Domain *domain, const Space *space, const bool *solid_nodes,
                           ClassTable classes, const int *groups);
void weak_form_destroy(WeakForm *form);

// The least det F on this rank, and the centre of its cell.
typedef struct {
  double jacobian;
  double place[DIM];
} Distortion;

// Collective. The place is shared only if the number is not positive.
Distortion distortion_worst_of_all(MPI_Comm comm, Distortion mine);

// The state's ghosts must be current.
Distortion weak_form_evaluate(WeakForm *form, const Stage *stage, Scales scales,
                              const double *state, double *residual);

// The unknowns of a batch, in the order of the layout.
typedef struct {
  NodalField fields[N_SLOTS];
  Real pressures[N_PRESSURES];
} BatchUnknowns;

// In weak_form_derivative.c
void weak_form_apply_batch(const CellOperator *self, int batch, Orientation orientation, Real *in,
                           Real *out);

// out = stiffness (the mesh operator) in
void mesh_motion_apply(const RestPoint rest[N_POINTS], MeshLaw law, double stiffness,
                       const NodalField *in, NodalField *out);
