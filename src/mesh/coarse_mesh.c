#include "src/mesh/coarse_mesh.h"

#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/mesh/import/key_table.h"

static void destroy_groups(MeshGroup *groups, int n_groups) {
  for (int g = 0; g < n_groups; g++) {
    free(groups[g].name);
    free(groups[g].alias);
    free(groups[g].members);
  }
  free(groups);
}

void coarse_mesh_destroy(CoarseMesh *mesh) {
  if (!mesh)
    return;
  free(mesh->vertices);
  free(mesh->cell_vertices);
  free(mesh->nodes);
  free(mesh->cell_nodes);
  free(mesh->middle_of);
  free(mesh->neighbours);
  free(mesh->cell_ids);
  destroy_groups(mesh->regions, mesh->n_regions);
  destroy_groups(mesh->boundaries, mesh->n_boundaries);
  free(mesh);
}

static int ascending(const void *left, const void *right) {
  return *(const int32_t *)left - *(const int32_t *)right;
}

void mesh_group_sort(MeshGroup *group) {
  qsort(group->members, (size_t)group->n_members, sizeof *group->members, ascending);
  const int n = group->n_members;
  group->n_members = 0;
  for (int i = 0; i < n; i++)
    if (i == 0 || group->members[i] != group->members[i - 1])
      group->members[group->n_members++] = group->members[i];
}

void coarse_mesh_bounds(const CoarseMesh *mesh, double low[3], double high[3]) {
  for (int d = 0; d < 3; d++) {
    low[d] = INFINITY;
    high[d] = -INFINITY;
    for (int v = 0; v < mesh->n_vertices; v++) {
      low[d] = fmin(low[d], mesh->vertices[3 * v + d]);
      high[d] = fmax(high[d], mesh->vertices[3 * v + d]);
    }
  }
}

int32_t *coarse_mesh_region_kinds(const CoarseMesh *mesh) {
  KeyTable combinations = {.width = 2};
  int32_t *kinds = NEW(int32_t, mesh->n_cells);
  for (int r = 0; r < mesh->n_regions; r++)
    for (int m = 0; m < mesh->regions[r].n_members; m++) {
      int32_t *of_cell = &kinds[mesh->regions[r].members[m]];
      *of_cell = 1 + key_table_add(&combinations, (const int64_t[]){*of_cell, r});
    }
  key_table_free(&combinations);
  return kinds;
}

// A cell owns `stride` consecutive member numbers: itself, or its faces.
static MeshGroup *subset_groups(const MeshGroup *groups, int n_groups, const int32_t *new_cell,
                                int stride) {
  MeshGroup *subset = NEW(MeshGroup, n_groups);
  for (int g = 0; g < n_groups; g++) {
    const MeshGroup *from = &groups[g];
    MeshGroup *to = &subset[g];
    to->name = from->name ? string_copy(from->name) : NULL;
    to->alias = from->alias ? string_copy(from->alias) : NULL;
    to->number = from->number;
    to->members = NEW(int32_t, from->n_members);
    for (int m = 0; m < from->n_members; m++) {
      const int32_t cell = new_cell[from->members[m] / stride];
      if (cell >= 0)
        to->members[to->n_members++] = cell * stride + from->members[m] % stride;
    }
    mesh_group_sort(to);
  }
  return subset;
}

static void subset_vertices(const CoarseMesh *mesh, const int32_t *new_cell, CoarseMesh *subset) {
  const int n_corners = 1 << mesh->dim;
  int32_t *new_vertex = NEW(int32_t, mesh->n_vertices);
  memset(new_vertex, -1, (size_t)mesh->n_vertices * sizeof *new_vertex);
  subset->vertices = NEW(double, 3 * mesh->n_vertices);
  subset->cell_vertices = NEW(int32_t, n_corners * subset->n_cells);
  if (mesh->middle_of)
    subset->middle_of = NEW(uint8_t, mesh->n_vertices);
  for (int cell = 0; cell < mesh->n_cells; cell++)
    for (int i = 0; new_cell[cell] >= 0 && i < n_corners; i++) {
      const int32_t vertex = mesh->cell_vertices[cell * n_corners + i];
      if (new_vertex[vertex] < 0) {
        new_vertex[vertex] = subset->n_vertices++;
        if (mesh->middle_of)
          subset->middle_of[new_vertex[vertex]] = mesh->middle_of[vertex];
        for (int d = 0; d < 3; d++)
          subset->vertices[3 * new_vertex[vertex] + d] = mesh->vertices[3 * vertex + d];
      }
      subset->cell_vertices[new_cell[cell] * n_corners + i] = new_vertex[vertex];
    }
  free(new_vertex);
}

static void subset_nodes(const CoarseMesh *mesh, const int32_t *new_cell, CoarseMesh *subset) {
  const int n = mesh->dim == 2 ? 9 : 27;
  int32_t *new_node = NEW(int32_t, mesh->n_nodes);
  memset(new_node, -1, (size_t)mesh->n_nodes * sizeof *new_node);
  subset->cell_nodes = NEW(int32_t, n * subset->n_cells);
  for (int cell = 0; cell < mesh->n_cells; cell++)
    for (int i = 0; new_cell[cell] >= 0 && i < n; i++) {
      int32_t *node = &new_node[mesh->cell_nodes[cell * n + i]];
      if (*node < 0)
        *node = subset->n_nodes++;
      subset->cell_nodes[new_cell[cell] * n + i] = *node;
    }
  subset->nodes = NEW(double, 3 * subset->n_nodes);
  for (int32_t node = 0; node < mesh->n_nodes; node++)
    for (int d = 0; new_node[node] >= 0 && d < 3; d++)
      subset->nodes[3 * new_node[node] + d] = mesh->nodes[3 * node + d];
  free(new_node);
}

CoarseMesh *coarse_mesh_subset(const CoarseMesh *mesh, const int32_t *new_cell) {
  const int n_faces = 2 * mesh->dim;
  CoarseMesh *subset = NEW(CoarseMesh, 1);
  subset->dim = mesh->dim;
  memcpy(subset->caveats, mesh->caveats, sizeof mesh->caveats);
  for (int cell = 0; cell < mesh->n_cells; cell++)
    subset->n_cells += new_cell[cell] >= 0;

  subset_vertices(mesh, new_cell, subset);
  subset->cell_ids = NEW(int64_t, subset->n_cells);
  subset->neighbours = NEW(int32_t, n_faces * subset->n_cells);
  if (mesh->cell_nodes)
    subset_nodes(mesh, new_cell, subset);
  for (int cell = 0; cell < mesh->n_cells; cell++) {
    const int32_t to = new_cell[cell];
    if (to < 0)
      continue;
    subset->cell_ids[to] = mesh->cell_ids[cell];
    for (int face = 0; face < n_faces; face++) {
      const int32_t neighbour = mesh->neighbours[cell * n_faces + face];
      subset->neighbours[to * n_faces + face] = neighbour < 0 ? -1 : new_cell[neighbour];
    }
  }

  subset->n_regions = mesh->n_regions;
  subset->regions = subset_groups(mesh->regions, mesh->n_regions, new_cell, 1);
  subset->n_boundaries = mesh->n_boundaries;
  subset->boundaries = subset_groups(mesh->boundaries, mesh->n_boundaries, new_cell, n_faces);
  return subset;
}
