// What the tests of mesh import share. Include after cmocka.h.
#pragma once

#include <math.h>
#include <stdio.h>

#include "src/mesh/coarse_mesh.h"
#include "tests/unit/scratch.h"

#define MESH_FIXTURES BURGEE_SOURCE_DIR "/tests/data/meshes"

static inline const double *corner_point(const CoarseMesh *mesh, int cell, int corner) {
  return &mesh->vertices[3 * mesh->cell_vertices[(cell << mesh->dim) + corner]];
}

// The volume spanned by the edges at a cell's first corner.
static inline double corner_volume(const CoarseMesh *mesh, int cell) {
  double e[3][3] = {[2][2] = 1};
  for (int d = 0; d < mesh->dim; d++)
    for (int c = 0; c < 3; c++)
      e[d][c] = corner_point(mesh, cell, 1 << d)[c] - corner_point(mesh, cell, 0)[c];
  double volume = 0;
  for (int c = 0; c < 3; c++)
    volume += e[0][c] * (e[1][(c + 1) % 3] * e[2][(c + 2) % 3] - //
                         e[1][(c + 2) % 3] * e[2][(c + 1) % 3]);
  return volume;
}

static inline bool cell_has_face(const CoarseMesh *mesh, int other, int cell, int face) {
  const int n_corners = 1 << mesh->dim;
  int n_shared = 0;
  for (int i = 0; i < n_corners; i++)
    for (int j = 0; j < n_corners && (i >> face / 2 & 1) == face % 2; j++)
      n_shared +=
          mesh->cell_vertices[cell * n_corners + i] == mesh->cell_vertices[other * n_corners + j];
  return n_shared == n_corners / 2;
}

static inline void assert_groups_valid(const MeshGroup *groups, int n_groups, int n_possible) {
  for (int g = 0; g < n_groups; g++) {
    assert_true(groups[g].name || groups[g].number >= 0);
    for (int m = 0; m < groups[g].n_members; m++)
      assert_in_range(groups[g].members[m], m ? groups[g].members[m - 1] + 1 : 0, n_possible - 1);
  }
}

// The promises of coarse_mesh.h.
static inline void assert_mesh_valid(const CoarseMesh *mesh) {
  const int n_faces = 2 * mesh->dim;
  bool *used = NEW(bool, mesh->n_vertices);
  for (int i = 0; i < mesh->n_cells << mesh->dim; i++) {
    assert_in_range(mesh->cell_vertices[i], 0, mesh->n_vertices - 1);
    used[mesh->cell_vertices[i]] = true;
  }
  for (int vertex = 0; vertex < mesh->n_vertices; vertex++)
    assert_true(used[vertex] && (mesh->dim == 3 || mesh->vertices[3 * vertex + 2] == 0));
  free(used);
  for (int cell = 0; cell < mesh->n_cells; cell++) {
    assert_true(mesh->cell_nodes || corner_volume(mesh, cell) > 0);
    for (int face = 0; face < n_faces; face++) {
      const int other = mesh->neighbours[cell * n_faces + face];
      bool mutual = false;
      for (int back = 0; other >= 0 && back < n_faces; back++)
        mutual |= mesh->neighbours[other * n_faces + back] == cell;
      assert_true(other == -1 || (mutual && cell_has_face(mesh, other, cell, face)));
    }
  }
  assert_groups_valid(mesh->regions, mesh->n_regions, mesh->n_cells);
  assert_groups_valid(mesh->boundaries, mesh->n_boundaries, mesh->n_cells * n_faces);
}

static inline CoarseMesh *read_valid_mesh(const char *directory, const char *name) {
  const ScratchText path = scratch_path(directory, name);
  CoarseMesh *mesh;
  Error error;
  if (coarse_mesh_read(path.text, &mesh, &error) != STATUS_OK)
    fail_msg("%s", error.message);
  assert_mesh_valid(mesh);
  return mesh;
}

static inline void write_bytes(const char *directory, const char *name, const char *bytes,
                               size_t size) {
  const ScratchText path = scratch_path(directory, name);
  FILE *stream = fopen(path.text, "wb");
  assert_non_null(stream);
  assert_int_equal(fwrite(bytes, 1, size, stream), size);
  fclose(stream);
}

typedef struct {
  size_t size;
  char bytes[65536];
} Fixture;

static inline Fixture read_fixture(const char *name) {
  const ScratchText path = scratch_path(MESH_FIXTURES, name);
  FILE *stream = fopen(path.text, "rb");
  assert_non_null(stream);
  Fixture fixture = {0};
  fixture.size = fread(fixture.bytes, 1, sizeof fixture.bytes, stream);
  fclose(stream);
  assert_in_range(fixture.size, 1, sizeof fixture.bytes - 1);
  return fixture;
}
