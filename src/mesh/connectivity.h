// How the trees of a forest meet. Trees share a corner or an edge only if one can go round it from
// one to the other through faces. A bare corner or edge carries no force and passes no flow, and
// p4est can neither number nor balance across one.
#pragma once

#include "src/mesh/coarse_mesh.h"
#include "src/mesh/dimension.h"

typedef p4est_connectivity_t Connectivity;

// Warns of cells that it leaves apart.
Connectivity *connectivity_create(const CoarseMesh *mesh);
void connectivity_destroy(Connectivity *connectivity);
