// Splits a mesh that has triangles, tetrahedra or prisms into quadrilaterals or hexahedra: each
// element into one for each of its vertices, through the middles of its edges, faces and body.
// Quadrilaterals and hexahedra among them are split too, which keeps the mesh conforming.
#pragma once

#include "src/mesh/import/raw_mesh.h"

// After raw_mesh_resolve_nodes. It leaves a mesh of quadrilaterals or hexahedra alone.
void raw_mesh_split(RawMesh *raw);
