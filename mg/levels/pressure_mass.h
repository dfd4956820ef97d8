// The pressure's mass matrix on the undeformed mesh. It couples no two cells.
#pragma once

#include "src/fe/batch.h"

typedef struct {
  Real entries[N_PRESSURES][N_PRESSURES];
} PressureMass;

// Times a factor.
void pressure_mass_of_batch(const Space *space, const Batch *batch, double factor,
                            PressureMass *mass);

// y += M x
void pressure_mass_add(const PressureMass *mass, const Real *x, Real *y);
