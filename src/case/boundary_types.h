// The boundary conditions that need no term of their own.
#pragma once

#include "src/case/catalogue.h"

extern const BoundaryType basic_boundary_types[]; // ends with a NULL name
