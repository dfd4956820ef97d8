#include "src/outputs/partial_body.h"

#include "src/base/log.h"
#include "src/base/memory.h"
#include "src/case/problem_steps.h"
#include "src/mesh/import/cell_map.h"

// The faces of bodies: the interface, and the wetted faces that are not connected to the fluid's
// outer boundary. That boundary is the one with the lowest x.
static bool *find_body_faces(const Problem *problem) {
  const CoarseMesh *mesh = problem->mesh;
  int32_t *surfaces = sets_create(mesh->n_vertices);
  int32_t leftmost = -1;
  for (int32_t face = 0; face < problem_n_faces(problem); face++)
    for (int i = 0; face_is_wetted(problem, face) && i < n_face_vertices(mesh); i++) {
      const int32_t vertex = face_vertex(mesh, face, i);
      sets_join(surfaces, vertex, face_vertex(mesh, face, 0));
      if (leftmost < 0 || mesh->vertices[3 * vertex] < mesh->vertices[3 * leftmost])
        leftmost = vertex;
    }
  bool *on_body = NEW(bool, problem_n_faces(problem));
  for (int32_t face = 0; face < problem_n_faces(problem); face++)
    if (face_is_wetted(problem, face))
      on_body[face] =
          tree_face(problem, face)->interface ||
          sets_find(surfaces, face_vertex(mesh, face, 0)) != sets_find(surfaces, leftmost);
  free(surfaces);
  return on_body;
}

void warn_of_partial_body(const Problem *problem, const Output *force) {
  bool *on_body = find_body_faces(problem);
  const CoarseMesh *mesh = problem->mesh;
  const int32_t n_faces = problem_n_faces(problem);
  bool *in_force = NEW(bool, mesh->n_vertices), *left_out = NEW(bool, n_faces);
  for (int32_t face = 0; face < n_faces; face++)
    for (int i = 0; force->faces[face] && i < n_face_vertices(mesh); i++)
      in_force[face_vertex(mesh, face, i)] = true;
  int32_t example = -1;
  bool misses_interface = false;
  for (int32_t face = 0; face < n_faces; face++) {
    if (!on_body[face] || force->faces[face])
      continue;
    for (int i = 0; i < n_face_vertices(mesh); i++)
      if (in_force[face_vertex(mesh, face, i)]) {
        example = face;
        left_out[face] = !tree_face(problem, face)->interface;
        misses_interface |= tree_face(problem, face)->interface;
      }
  }
  if (example >= 0) {
    Text names = {0};
    if (misses_interface)
      text_append_item(&names, "interface");
    if (!append_marked_groups(&names, mesh->boundaries, mesh->n_boundaries, left_out, n_faces))
      text_append_item(&names, "faces in no group");
    const PointText place =
        face_center_text(mesh, example / (2 * mesh->dim), example % (2 * mesh->dim));
    log_warning("%s: [force %s] leaves out part of a wetted body, next to it at %s; for the force "
                "on the whole body add: %s",
                case_origin(problem->input, "force", force->section->name, "boundaries"),
                force->section->name, place.text, text_string(&names));
    free(names.chars);
  }
  free(in_force);
  free(left_out);
  free(on_body);
}
