// A problem in this dimension: what all meshes and levels of a run share.
#pragma once

#include "src/case/problem.h"
#include "src/laws/mesh_motion.h"
#include "src/mesh/forest.h"
#include "src/mesh/geometry.h"
#include "src/problem/mesh_stiffness.h"

typedef struct {
  MPI_Comm comm;
  const Problem *problem;
  const Case *input;
  Geometry *geometry;
  Connectivity *connectivity;
  bool has_fluid, has_solid;
  bool mesh_moves; // the fluid's mesh has a displacement to solve for
  MeshStiffness *mesh_stiffness;
  MeshLaw mesh_law;
} Domain;

Domain *domain_create(MPI_Comm comm, const Problem *problem);
void domain_destroy(Domain *domain);

static inline int domain_material(const Domain *domain, const Cell *cell) {
  return domain->problem->trees[cell->tree].material;
}

static inline bool domain_is_fluid(const Domain *domain, const Cell *cell) {
  return domain_material(domain, cell) == MATERIAL_FLUID;
}

// NULL if the face lies inside its tree.
static inline const TreeFace *domain_face(const Domain *domain, const Cell *cell, int face) {
  return cell_is_on_tree_face(cell, face) ? &domain->problem->trees[cell->tree].faces[face] : NULL;
}

// NULL if the face is not on the boundary.
static inline const BoundarySection *domain_condition(const Domain *domain, const Cell *cell,
                                                      int face) {
  const TreeFace *tree_face = domain_face(domain, cell, face);
  return tree_face ? tree_face->condition : NULL;
}
