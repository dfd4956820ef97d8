// Finds where a case's formulas jump or kink inside a cell, or on one of its boundary faces. Two
// meshes can agree there by luck, and the Gauss points of both can miss the edge of a load. So such
// a load is integrated again, on pieces that are halved toward the jump.
#pragma once

#include "src/equations/equations.h"

// The exact load on a cell's nodes, minus the one that the equations have.
typedef struct {
  int cell;
  double forces[DIM][N_NODES];
} MissedLoad;

typedef struct {
  bool *in_cell;
  int n_loads;
  MissedLoad *loads;
} DataJumps;

// On this rank's cells. The state's ghosts must be current.
DataJumps data_jumps_find(const Equations *equations, const double *state);
void data_jumps_clear(DataJumps *jumps);

// The load times an adjoint, whose ghosts must be current.
double missed_load_weigh(const Equations *equations, const MissedLoad *load, const double *adjoint);
