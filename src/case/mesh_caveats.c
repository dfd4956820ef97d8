// Element types and constraints of the mesh file that the case's solids would not obey.
#include "src/base/log.h"
#include "src/case/problem_steps.h"

// Plane stress and plane strain agree where the Poisson ratio is zero.
static bool caveat_applies(const Problem *problem, CaveatKind kind) {
  const Case *input = problem->input;
  bool applies = false;
  for (int s = 0; s < input->n_solids; s++) {
    const Value *ratio = instance_value(&input->solids[s].law, "poisson_ratio");
    applies |=
        kind != CAVEAT_PLANE_STRESS || (problem->mesh->dim == 2 && (!ratio || ratio->number != 0));
  }
  return applies && problem->mesh->caveats[kind].line > 0;
}

Status problem_check_mesh_caveats(const Problem *problem, Error *error) {
  const char *path = problem->input->mesh_file;
  for (CaveatKind kind = 0; kind < N_CAVEATS; kind++) {
    const MeshCaveat *caveat = &problem->mesh->caveats[kind];
    if (!caveat_applies(problem, kind))
      continue;
    if (caveat->is_certain)
      return FAIL(error, STATUS_BAD_INPUT, "%s:%ld: %s", path, caveat->line, caveat->text);
    log_warning("%s:%ld: %s", path, caveat->line, caveat->text);
  }
  return STATUS_OK;
}
