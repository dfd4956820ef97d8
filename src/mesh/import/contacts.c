// Just outside a face without a neighbour there must be no cell. This one test finds doubled nodes
// on an interface, hanging nodes and overlapping regions, all of which would solve without
// complaint as a wrong problem.
#include <inttypes.h>
#include <math.h>

#include "src/base/memory.h"
#include "src/mesh/import/build.h"
#include "src/mesh/import/cell_map.h"

// In cell widths: more than the rounding of coordinates in files, less than any gap that is meant.
static const double PROBE_DISTANCE = 1e-4;

typedef struct {
  double low[3], high[3];
} Box;

// A binary tree over the cells, which are already in a compact order. Box i holds boxes 2 i and
// 2 i + 1, and box n_cells + c holds cell c.
typedef struct {
  const CoarseMesh *mesh;
  Box *boxes;
} BoxTree;

static const Box EMPTY_BOX = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void box_include(Box *box, const double x[3]) {
  for (int d = 0; d < 3; d++) {
    box->low[d] = x[d] < box->low[d] ? x[d] : box->low[d];
    box->high[d] = x[d] > box->high[d] ? x[d] : box->high[d];
  }
}

static Box cell_box(const CoarseMesh *mesh, size_t cell) {
  Box box = EMPTY_BOX;
  const int n_points = lattice_size(mesh->dim, mesh->cell_nodes ? 2 : 1);
  for (size_t i = cell * n_points; i < (cell + 1) * n_points; i++)
    box_include(&box, mesh->cell_nodes ? &mesh->nodes[3 * (size_t)mesh->cell_nodes[i]]
                                       : &mesh->vertices[3 * (size_t)mesh->cell_vertices[i]]);
  // A curved cell bulges beyond its nodes; a straight one needs room for rounding only.
  for (int d = 0; d < mesh->dim; d++) {
    const double margin = (mesh->cell_nodes ? 0.125 : 1e-9) * (box.high[d] - box.low[d]);
    box.low[d] -= margin;
    box.high[d] += margin;
  }
  return box;
}

static BoxTree box_tree_create(const CoarseMesh *mesh) {
  const size_t n = (size_t)mesh->n_cells;
  Box *boxes = NEW(Box, 2 * n);
  for (size_t cell = 0; cell < n; cell++)
    boxes[n + cell] = cell_box(mesh, cell);
  for (size_t i = n - 1; i > 0; i--) {
    boxes[i] = boxes[2 * i];
    box_include(&boxes[i], boxes[2 * i + 1].low);
    box_include(&boxes[i], boxes[2 * i + 1].high);
  }
  return (BoxTree){mesh, boxes};
}

// A cell other than `owner` that holds x, or -1.
static int32_t find_cell(const BoxTree *tree, const double x[3], int32_t owner) {
  int32_t pending[64] = {1};
  for (int n_pending = 1; n_pending > 0;) {
    const int32_t i = pending[--n_pending], cell = i - tree->mesh->n_cells;
    bool inside = cell != owner;
    for (int d = 0; d < 3; d++)
      inside = inside && x[d] >= tree->boxes[i].low[d] && x[d] <= tree->boxes[i].high[d];
    if (inside && cell < 0) {
      pending[n_pending++] = 2 * i;
      pending[n_pending++] = 2 * i + 1;
    } else if (inside) {
      const CellMap map = cell_map_of(tree->mesh, cell);
      if (cell_map_contains(&map, x))
        return cell;
    }
  }
  return -1;
}

static Status check_face(const BoxTree *tree, int32_t cell, int face, Error *error) {
  const CoarseMesh *mesh = tree->mesh;
  const CellMap map = cell_map_of(mesh, cell);
  double unit[3] = {0.5, 0.5, 0.5}, probe[3];
  unit[face / 2] = face % 2 ? 1 + PROBE_DISTANCE : -PROBE_DISTANCE;
  cell_map_evaluate(&map, unit, probe);
  const int32_t other = find_cell(tree, probe, cell);
  if (other < 0)
    return STATUS_OK;
  return FAIL(error, STATUS_BAD_INPUT,
              "cells %" PRId64 " and %" PRId64 " touch or overlap at %s without sharing the nodes "
              "of a face; regions must share their interface nodes, and no node may hang. In Gmsh "
              "build both sides on the same curves or surfaces, or join them with \"Coherence;\" "
              "or BooleanFragments. In Abaqus merge the instances",
              mesh->cell_ids[cell], mesh->cell_ids[other], face_center_text(mesh, cell, face).text);
}

Status check_contacts(const CoarseMesh *mesh, Error *error) {
  const BoxTree tree = box_tree_create(mesh);
  const int n_faces = 2 * mesh->dim;
  Status status = STATUS_OK;
  for (int32_t side = 0; side < n_faces * mesh->n_cells && status == STATUS_OK; side++)
    if (mesh->neighbours[side] < 0)
      status = check_face(&tree, side / n_faces, side % n_faces, error);
  free(tree.boxes);
  return status;
}
