// Subdomains that ignore the regions, and so span the interface: recursive coordinate bisection of
// all cells, or of a band around the interface. They do not depend on the partition.
#pragma once

#include "mg/algebra/system.h"

// One step of additive Schwarz on the whole Jacobian, as the schwarz_ keys of [laboratory] ask.
// A subdomain holds all unknowns of its cells, so neighbours share the nodes between them.
Operator *additive_schwarz(System *system);
