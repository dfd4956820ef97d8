// Adds a region or a boundary to the mesh for each [select NAME].
#include <math.h>

#include "src/base/memory.h"
#include "src/case/problem_steps.h"
#include "src/mesh/import/cell_map.h"

// Only the file's own vertices are asked. One that splitting added passes if all around it do, as
// it lies on a chord and not on the curve that the formula may describe.
static Status test_vertices(const CoarseMesh *mesh, const FieldValue *where, bool *passes,
                            Error *error) {
  for (int32_t v = 0; v < mesh->n_vertices; v++) {
    double value = 1;
    if (!mesh->middle_of || !mesh->middle_of[v])
      formula_evaluate(where->formula, &mesh->vertices[3 * v], 0, &value);
    if (isnan(value))
      return FAIL(error, STATUS_BAD_INPUT, "%s: the formula is not a number at %s; mend it there",
                  where->origin, place_text(mesh->dim, &mesh->vertices[3 * v]).text);
    passes[v] = value > 0;
  }
  for (int dim = 1; dim <= mesh->dim && mesh->middle_of; dim++)
    for (int32_t corner = 0; corner < mesh->n_cells << mesh->dim; corner++)
      for (int axis = 0; axis < mesh->dim; axis++) {
        const int32_t to = mesh->cell_vertices[corner],
                      from = mesh->cell_vertices[corner ^ 1 << axis];
        if (mesh->middle_of[to] == dim && mesh->middle_of[from] == dim - 1)
          passes[to] &= passes[from];
      }
  return STATUS_OK;
}

static void select_passing_cells(const CoarseMesh *mesh, const bool *passes, MeshGroup *group) {
  for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
    bool all_pass = true;
    for (int corner = 0; corner < 1 << mesh->dim; corner++)
      all_pass &= passes[mesh->cell_vertices[(cell << mesh->dim) + corner]];
    if (all_pass)
      group->members[group->n_members++] = cell;
  }
}

static void select_passing_faces(const Problem *problem, const bool *passes, MeshGroup *group) {
  const CoarseMesh *mesh = problem->mesh;
  int32_t *kinds = coarse_mesh_region_kinds(mesh);
  for (int32_t face = 0; face < problem_n_faces(problem); face++) {
    bool all_pass = face_is_outer(problem, face) ||
                    kinds[face / (2 * mesh->dim)] != kinds[mesh->neighbours[face]];
    for (int corner = 0; corner < n_face_vertices(mesh); corner++)
      all_pass &= passes[face_vertex(mesh, face, corner)];
    if (all_pass)
      group->members[group->n_members++] = face;
  }
  free(kinds);
}

static Status check_section(const Problem *problem, const SelectSection *section, Error *error) {
  const CoarseMesh *mesh = problem->mesh;
  const Origin origin = case_origin(problem->input, "select", section->name, NULL);
  if (formula_n_components(section->where.formula) != 1 ||
      formula_depends_on_time(section->where.formula))
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: 'where' is one condition on x, y and z; join several with && or ||",
                section->where.origin);
  if (strchr(section->name, ',') || string_equal_ignoring_case(section->name, "default") ||
      string_equal_ignoring_case(section->name, "interface") ||
      mesh_groups_have_name(section->cells ? mesh->regions : mesh->boundaries,
                            section->cells ? mesh->n_regions : mesh->n_boundaries, section->name))
    return FAIL(error, STATUS_BAD_INPUT, "%s: the name '%s' already has a meaning; choose another",
                origin, section->name);
  return STATUS_OK;
}

static Status refuse_empty(const CoarseMesh *mesh, const SelectSection *section, Error *error) {
  double low[3], high[3];
  coarse_mesh_bounds(mesh, low, high);
  return FAIL(error, STATUS_BAD_INPUT,
              "%s: no %s has all its vertices where this is true. The mesh reaches from %s to %s; "
              "allow for rounding, as in abs(x - 1) < 1e-6",
              section->where.origin, section->cells ? "cell" : "face of a region's outline",
              place_text(mesh->dim, low).text, place_text(mesh->dim, high).text);
}

static Status add_group(Problem *problem, const SelectSection *section, bool *passes,
                        Error *error) {
  CoarseMesh *mesh = problem->mesh;
  TRY(check_section(problem, section, error));
  TRY(test_vertices(mesh, &section->where, passes, error));
  MeshGroup group = {.name = string_copy(section->name),
                     .number = -1,
                     .members = NEW(int32_t, problem_n_faces(problem))};
  if (section->cells)
    select_passing_cells(mesh, passes, &group);
  else
    select_passing_faces(problem, passes, &group);
  group.members = RESIZE(int32_t, group.members, group.n_members);
  MeshGroup **groups = section->cells ? &mesh->regions : &mesh->boundaries;
  int *n_groups = section->cells ? &mesh->n_regions : &mesh->n_boundaries;
  *groups = RESIZE(MeshGroup, *groups, *n_groups + 1);
  (*groups)[(*n_groups)++] = group;
  return group.n_members > 0 ? STATUS_OK : refuse_empty(mesh, section, error);
}

// Regions come first, so that the faces between them can be selected.
Status problem_add_selected_groups(Problem *problem, Error *error) {
  const Case *input = problem->input;
  bool *passes = NEW(bool, problem->mesh->n_vertices);
  Status status = STATUS_OK;
  for (int of_cells = 1; of_cells >= 0; of_cells--)
    for (int s = 0; s < input->n_selects && status == STATUS_OK; s++)
      if (input->selects[s].cells == of_cells)
        status = add_group(problem, &input->selects[s], passes, error);
  free(passes);
  return status;
}
