// The solver's own smoothers as operators of a level's system.
#pragma once

#include "mg/algebra/system.h"

// solver.smoothing_steps steps, from zero, on the diagonal block of FLUID, SOLID or MESH.
Operator *block_smoother(System *level, FieldSet kinds);
