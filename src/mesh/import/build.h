// The steps from a raw mesh to a checked coarse one, in their order. A message names the cell and
// its place; the caller adds the file.
#pragma once

#include "src/mesh/coarse_mesh.h"
#include "src/mesh/import/raw_mesh.h"

typedef struct {
  const RawMesh *raw;
  CoarseMesh *mesh;
  int32_t *element_cells; // the cell that each element became, or -1
  int32_t *node_vertices; // the vertex that each node became, or -1
  KeyTable node_keys;     // of second-order nodes, while the cells are built
  IndexList keyed_nodes;  // the node that first had each key
  int32_t node_capacity;
  KeyTable face_keys;       // the sorted vertices of each distinct face
  int32_t (*face_sides)[2]; // for each key: cell * 2 dim + face, twice; the second may be -1
} MeshBuild;

// Merges repeated elements, orders the cells, numbers their vertices and turns them right-handed.
Status build_cells(MeshBuild *build, Error *error);

// Finds the neighbours.
Status build_faces(MeshBuild *build, Error *error);

// Refuses cells that touch or overlap without sharing a face.
Status check_contacts(const CoarseMesh *mesh, Error *error);

Status build_groups(MeshBuild *build, Error *error);

// The corner of a cell that is corner i of one of its faces.
static inline int face_corner(int face, int i) {
  const int d = face / 2, below = i & ((1 << d) - 1);
  return below | (face % 2) << d | (i - below) << 1;
}
