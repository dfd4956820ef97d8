// Mass matrices of the fluid, on the undeformed mesh.
#pragma once

#include "mg/algebra/system.h"

Operator *pressure_mass(System *system);

// Exact, since the pressure is discontinuous.
Operator *inverse_pressure_mass(System *system);

// Of its diagonal only.
Operator *inverse_velocity_mass(System *system);
