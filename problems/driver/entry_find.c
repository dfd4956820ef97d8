#include "problems/driver/entry.h"

const Catalogue *entry_catalogue(void) {
#ifdef BURGEE_HAS_2D
  return burgee_entry_2d.catalogue;
#else
  return burgee_entry_3d.catalogue;
#endif
}

Status entry_find(const Problem *problem, const Entry **entry, Error *error) {
  *entry = NULL;
#ifdef BURGEE_HAS_2D
  if (problem->mesh->dim == 2)
    *entry = &burgee_entry_2d;
#endif
#ifdef BURGEE_HAS_3D
  if (problem->mesh->dim == 3)
    *entry = &burgee_entry_3d;
#endif
  if (*entry)
    return STATUS_OK;
  return FAIL(error, STATUS_BAD_INPUT,
              "%s: this build has no %dD; configure it with -DBURGEE_DIMENSIONS=\"2;3\"",
              problem->input->mesh_file, problem->mesh->dim);
}
