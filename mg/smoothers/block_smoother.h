// The smoothers of smoother.h as operators of a level's system.
#pragma once

#include "mg/algebra/system.h"

// All steps, from zero, on the diagonal block of FLUID, SOLID or MESH.
Operator *block_smoother(System *level, FieldSet fields);
