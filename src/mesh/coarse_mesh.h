// The mesh as imported: one tree of the forest per cell. Every rank holds all of it.
//
// Numbering is p4est's. Vertex i of a cell has the bits (z y x) as its unit coordinates, face
// 2 d + s lies at coordinate d = s, and second-order node i + 3 j + 9 k at (i, j, k) / 2.
//
//   2---f3---3      6--7--8
//   f0      f1      3  4  5
//   0---f2---1      0--1--2
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "src/base/error.h"
#include "src/mesh/import/files.h"

// A physical group: a set of cells, or of faces. Groups may overlap.
typedef struct {
  char *name;  // NULL if it has only a number
  char *alias; // a second name, or NULL
  int number;  // -1 if it has only a name
  int n_members;
  // Cells, or faces as cell * 2 dim + face; an inner face is listed from both sides.
  int32_t *members;
} MeshGroup;

// Also drops repeated members.
void mesh_group_sort(MeshGroup *group);

// What the file asks of a solid, and the solver does not do.
typedef enum { CAVEAT_THIN, CAVEAT_PLANE_STRESS, CAVEAT_CONSTRAINT, N_CAVEATS } CaveatKind;

typedef struct {
  long line;       // 0 if there is none
  bool is_certain; // else a mesher may have written it unasked, or it may not matter
  char text[512];
} MeshCaveat;

typedef struct {
  int dim;
  int n_vertices, n_cells, n_nodes;
  double *vertices;       // [n_vertices][3], each used by a cell; z = 0 in 2D
  int32_t *cell_vertices; // [n_cells][2^dim], right-handed
  double *nodes;          // [n_nodes][3] for a second-order mesh, else NULL
  int32_t *cell_nodes;    // [n_cells][3^dim], likewise
  uint8_t *middle_of;  // NULL unless the file's cells were split; per vertex, the dimension of the
                       // edge, face or cell that it was put on, or 0
  int32_t *neighbours; // [n_cells][2 dim]: the cell across each face, -1 on the boundary
  int64_t *cell_ids;   // as in the file, for messages
  int n_regions, n_boundaries;
  MeshGroup *regions, *boundaries;
  MeshCaveat caveats[N_CAVEATS];
} CoarseMesh;

// Of a second-order mesh. Neighbours share their nodes, so moving one moves it for all.
static inline double *coarse_mesh_node(const CoarseMesh *mesh, int32_t cell, int node) {
  const size_t n_nodes = mesh->dim == 2 ? 9 : 27;
  return &mesh->nodes[3 * (size_t)mesh->cell_nodes[(size_t)cell * n_nodes + (size_t)node]];
}

// Reads, orients and checks a mesh; the format is detected by content. Cells come in the order of a
// space-filling curve, so that a range of them is a compact part. Cells that the file puts in no
// region are in region 0; a face may be in no boundary. Members are sorted. Not collective.
Status coarse_mesh_read(const char *path, CoarseMesh **mesh, Error *error);

// The same, with an XDMF file of facets unless that is NULL. Release `files` even after a failure.
Status coarse_mesh_read_files(const char *path, const char *facets, MeshFiles *files,
                              CoarseMesh **mesh, Error *error);
void coarse_mesh_destroy(CoarseMesh *mesh);

void coarse_mesh_bounds(const CoarseMesh *mesh, double low[3], double high[3]); // of its vertices

// A number per cell, the same for cells that are in the same regions. Release them with free().
int32_t *coarse_mesh_region_kinds(const CoarseMesh *mesh);

// Each cell moves to new_cell[cell], or is dropped if that is negative; the numbers have no gaps.
// Every group stays in its place, even if it is left empty.
CoarseMesh *coarse_mesh_subset(const CoarseMesh *mesh, const int32_t *new_cell);
