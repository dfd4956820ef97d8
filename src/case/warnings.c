// Input that is valid but probably not what was meant.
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

static void warn_of_partial_body(const Problem *problem, int force, const bool *on_body) {
  const CoarseMesh *mesh = problem->mesh;
  const int32_t n_faces = problem_n_faces(problem);
  bool *in_force = NEW(bool, mesh->n_vertices), *left_out = NEW(bool, n_faces);
  for (int32_t face = 0; face < n_faces; face++)
    for (int i = 0; tree_face(problem, face)->forces >> force & 1 && i < n_face_vertices(mesh); i++)
      in_force[face_vertex(mesh, face, i)] = true;
  int32_t example = -1;
  bool misses_interface = false;
  for (int32_t face = 0; face < n_faces; face++) {
    if (!on_body[face] || tree_face(problem, face)->forces >> force & 1)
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
    const ForceSection *section = &problem->input->forces[force];
    const PointText place =
        face_center_text(mesh, example / (2 * mesh->dim), example % (2 * mesh->dim));
    log_warning("%s: [force %s] leaves out part of a wetted body, next to it at %s; for the force "
                "on the whole body add: %s",
                section->boundaries.origin, section->name, place.text, text_string(&names));
    free(names.chars);
  }
  free(in_force);
  free(left_out);
}

static void warn_of_time(FieldValue field) {
  if (field.formula && formula_depends_on_time(field.formula))
    log_warning("%s: the formula uses t, which is 0 in a steady run", field.origin);
}

static void warn_of_times(const Case *input) {
  warn_of_time(input->fluid.gravity);
  for (int i = 0; i < input->n_solids; i++)
    warn_of_time(input->solids[i].gravity);
  for (int i = 0; i < input->n_boundaries; i++) {
    warn_of_time(input->boundaries[i].value);
    warn_of_time(input->boundaries[i].mesh_displacement);
  }
}

void problem_warn(const Problem *problem) {
  const Case *input = problem->input;
  bool *on_body = find_body_faces(problem);
  for (int f = 0; f < input->n_forces; f++)
    warn_of_partial_body(problem, f, on_body);
  free(on_body);
  if (!input->time.present)
    warn_of_times(input);
  else if (input->refinement.cycles > 1)
    log_warning("%s: a time run ignores refinement.cycles; refinement.initial sets its mesh",
                case_origin(input, "refinement", NULL, "cycles"));
  for (int z = 0; z < input->n_zones; z++)
    if (input->zones[z].where.formula && formula_depends_on_time(input->zones[z].where.formula))
      log_warning("%s: zones do not move, so t is 0 in this formula", input->zones[z].where.origin);
  if (input->refinement.mode == REFINE_ZONAL && input->n_zones == 0)
    log_warning("%s: mode = zonal, but the case has no [zone NAME]",
                case_origin(input, "refinement", NULL, "mode"));
  if (input->references_dropped_by)
    log_warning("%s changes the problem, so the [reference] values of %s are dropped",
                input->references_dropped_by, input->references_dropped_from);
}
