#include "src/case/parts.h"

#include "src/base/memory.h"
#include "src/mesh/import/cell_map.h"

Parts parts_find(const Problem *problem) {
  const CoarseMesh *mesh = problem->mesh;
  const int n_faces = 2 * mesh->dim;
  Parts parts = {.parts = NEW(Part, mesh->n_cells), .cells = NEW(int32_t, mesh->n_cells)};
  bool *is_listed = NEW(bool, mesh->n_cells);
  for (int32_t seed = 0, n_listed = 0; seed < mesh->n_cells; seed++) {
    if (is_listed[seed])
      continue;
    const int32_t first = n_listed;
    is_listed[seed] = true;
    parts.cells[n_listed++] = seed;
    for (int32_t i = first; i < n_listed; i++)
      for (int32_t face = parts.cells[i] * n_faces; face < (parts.cells[i] + 1) * n_faces; face++) {
        const int32_t other = mesh->neighbours[face];
        if (other >= 0 && !tree_face(problem, face)->interface && !is_listed[other]) {
          is_listed[other] = true;
          parts.cells[n_listed++] = other;
        }
      }
    parts.parts[parts.n++] = (Part){n_listed - first, parts.cells + first,
                                    problem->trees[seed].material == MATERIAL_FLUID};
  }
  free(is_listed);
  return parts;
}

void parts_release(Parts *parts) {
  free(parts->parts);
  free(parts->cells);
}

char *part_name(const Problem *problem, const Part *part) {
  const CoarseMesh *mesh = problem->mesh;
  bool *is_member = NEW(bool, mesh->n_cells);
  for (int i = 0; i < part->n_cells; i++)
    is_member[part->cells[i]] = true;
  Text regions = {0}, name = {0};
  append_marked_groups(&regions, mesh->regions, mesh->n_regions, is_member, mesh->n_cells);
  const CellMap map = cell_map_of(mesh, part->cells[0]);
  text_append(&name, "the %s at %s, in region %.200s,", part->is_fluid ? "fluid" : "solid",
              cell_center_text(&map).text, text_string(&regions));
  free(regions.chars);
  free(is_member);
  return name.chars;
}

void face_point_and_area(const CoarseMesh *mesh, int32_t face, const double at[2], double x[3],
                         double area[3]) {
  const int dim = mesh->dim, axis = face % (2 * dim) / 2, side = face % 2;
  const CellMap map = cell_map_of(mesh, face / (2 * dim));
  double unit[3] = {0}, tangents[2][3] = {{0}, {0, 0, axis ? -1 : 1}};
  unit[axis] = side;
  for (int t = 0; t < dim - 1; t++)
    unit[(axis + 1 + t) % dim] = at[t];
  cell_map_evaluate(&map, unit, x);
  for (int t = 0; t < dim - 1; t++) { // a central difference is exact for a parabola
    double *along = &unit[(axis + 1 + t) % dim], behind[3];
    *along = at[t] + 0.5;
    cell_map_evaluate(&map, unit, tangents[t]);
    *along = at[t] - 0.5;
    cell_map_evaluate(&map, unit, behind);
    *along = at[t];
    for (int d = 0; d < 3; d++)
      tangents[t][d] -= behind[d];
  }
  cross_3(tangents[!side], tangents[side], area);
}
