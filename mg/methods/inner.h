// Inverses of blocks: one multigrid cycle, a Krylov iteration around one, or a factorisation.
#pragma once

#include "mg/algebra/system.h"

// What the case asks for.
InnerSolver inner_solver_of(const LaboratorySection *settings, FieldSet fields);

// As the case asks, for FLUID, SOLID, MESH or, in time, FLUID | SOLID.
Operator *block_inverse(System *system, FieldSet fields);

// As the case asks, for any other matrix that patch_cycle can take.
Operator *inverse_of(System *system, Recipe *recipe);
