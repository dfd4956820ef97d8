// One block of the Jacobian, rediscretised on one level. It is matrix-free, without the scales of
// the equations, and keeps the fluid's data in single precision. The solid's stays in double: a
// thin structure's bending is a small difference of large forces.
#pragma once

#include "mg/levels/block.h"
#include "mg/levels/hierarchy.h"
#include "mg/levels/pressure_mass.h"

enum {
  FLOW_WORDS = sizeof(FlowPoint) / sizeof(Real),
  REST_WORDS = sizeof(RestPoint) / sizeof(Real)
};

typedef struct {
  Single *compact; // [N_POINTS][FLOW_WORDS or REST_WORDS]
  SolidPoint *solid;
  FacePoint *faces[N_FACES];
} LevelPoints;

typedef struct {
  CellOperator op;
  Block block;
  const Equations *equations;
  const Level *level;
  Space *space; // the level's cells in this block
  Constraints *constraints;
  ClassTable classes;
  LevelPoints *points;
  Single *compact_storage;
  double *cell_sizes;
  Stage stage;                 // at the last update
  double upwinding;            // zero, but for level_operator_damped_matrices
  const PressureMass *penalty; // optional, per batch: the block of the pressures, else zero
} LevelOperator;

// Collective.
LevelOperator *level_operator_create(const Equations *equations, const Level *level, Block block);
void level_operator_destroy(LevelOperator *op);

// Linearises at the level's cell states, which the mesh block does not need.
void level_operator_update(LevelOperator *op, int n_fields, const double *cell_states);

static inline bool level_operator_smooths(const LevelOperator *op, int batch) {
  return !op->classes.classes[op->op.batches[batch].group].halo;
}

// r = b - A x
void level_operator_residual(const LevelOperator *op, Orientation orientation, const double *b,
                             double *x, double *r);

// The cell matrices with some artificial viscosity where convection dominates. A smoother built
// from them stays stable there, while the cycle keeps the true operator and so its accuracy.
void level_operator_damped_matrices(const LevelOperator *op, int batch, Real *matrices);
