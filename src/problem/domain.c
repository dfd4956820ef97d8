#include "src/problem/domain.h"

#include "src/base/memory.h"

Domain *domain_create(MPI_Comm comm, const Problem *problem) {
  const CoarseMesh *mesh = problem->mesh;
  Domain *domain = NEW(Domain, 1);
  *domain = (Domain){.comm = comm, .problem = problem, .input = problem->input};
  const Shape **shapes = NEW(const Shape *, (size_t)mesh->n_cells *N_FACES);
  bool boundary_moves = false;
  for (int t = 0; t < mesh->n_cells; ++t) {
    const Tree *tree = &problem->trees[t];
    if (tree->material == MATERIAL_FLUID)
      domain->has_fluid = true;
    else
      domain->has_solid = true;
    for (int f = 0; f < N_FACES; ++f) {
      const BoundarySection *condition = tree->faces[f].condition;
      boundary_moves = boundary_moves || (condition && condition->mesh_displacement.formula);
      shapes[t * N_FACES + f] = tree->faces[f].shape;
    }
  }
  domain->mesh_moves = domain->has_fluid && (domain->has_solid || boundary_moves);
  domain->geometry = geometry_create(mesh, shapes);
  domain->connectivity = connectivity_create(mesh);
  domain->mesh_stiffness = mesh_stiffness_create(problem);
  const MotionModel motion = problem->input->mesh_motion.model;
  if (motion == MOTION_ELASTIC || motion == MOTION_CONFORMAL)
    domain->mesh_law = (MeshLaw){1, motion == MOTION_ELASTIC ? 1 : -2.0 / DIM};
  free(shapes);
  return domain;
}

void domain_destroy(Domain *domain) {
  if (!domain)
    return;
  connectivity_destroy(domain->connectivity);
  geometry_destroy(domain->geometry);
  free(domain->mesh_stiffness);
  free(domain);
}
