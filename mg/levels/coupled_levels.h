// The whole coupled Jacobian, rediscretised on every level of the hierarchy, and the transfers
// between these systems.
#pragma once

#include "mg/algebra/system.h"
#include "mg/levels/transfer.h"

// A Transfer moves one slot of the nodes at a time, in the vectors of a level operator.
typedef struct {
  LevelOperator *op; // only for its layout
  Transfer from_coarser, to_active;
  double *values;
} SlotTransfer;

typedef struct {
  System *system;
  WeakForm *form;
  bool *solid_nodes;
  SlotTransfer transfers[N_SLOTS];
} CoupledLevel;

typedef struct {
  System *active;
  int n_levels, n_slots;
  CoupledLevel *levels; // from the coarsest to the finest
} CoupledLevels;

// All collective. The transfers move the mesh's unknowns only if asked to.
CoupledLevels coupled_levels_create(System *active, bool with_mesh);
void coupled_levels_clear(CoupledLevels *levels);

// During an update of the active system: linearises each level, and updates its system.
Status coupled_levels_update(const CoupledLevels *levels, Error *error);
