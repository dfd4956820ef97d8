#include "src/problem/mesh_ladder.h"

#include "src/case/mesh_model.h"

extern const MeshLaw harmonic_mesh, elastic_mesh, conformal_mesh;

const MeshLaw *mesh_ladder_next(const Domain *domain) {
  if (!domain->mesh_moves || !case_mesh_model_may_change(domain->input))
    return NULL;
  return domain->mesh_law == &harmonic_mesh  ? &elastic_mesh
         : domain->mesh_law == &elastic_mesh ? &conformal_mesh
                                             : NULL;
}

bool mesh_ladder_is_climbed(const Domain *domain) {
  return domain->mesh_law != mesh_law(&domain->input->mesh_motion.law);
}

void mesh_ladder_climb(Domain *domain) {
  domain->mesh_law = mesh_ladder_next(domain);
  if (domain->mesh_law->is_stiffened && !domain->mesh_stiffness)
    domain->mesh_stiffness = mesh_stiffness_create(domain->problem);
}
