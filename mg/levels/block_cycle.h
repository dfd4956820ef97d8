// Multigrid for a diagonal block of the Jacobian, on matrix-free levels that hold only its
// unknowns.
#pragma once

#include "mg/algebra/system.h"

// One V-cycle for FLUID, SOLID, MESH or, in time, FLUID | SOLID.
Operator *block_cycle(System *system, FieldSet fields);

// The same, with a multiple of the pressure mass matrix in the block's empty corner.
Operator *penalised_block_cycle(System *system, FieldSet fields, Factor *penalty);
