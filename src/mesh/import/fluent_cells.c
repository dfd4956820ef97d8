#include "src/mesh/import/fluent_cells.h"

#include <inttypes.h>

#include "src/base/memory.h"
#include "src/mesh/import/arrays.h"

// By the number of a cell's faces that have two, three and four nodes. VTK's order for each is a
// base, and then what lies over each of its nodes: for a quadrilateral that is a pixel's.
static const struct {
  int n_faces[3], vtk_number;
} SHAPES[] = {{{3, 0, 0}, 5},  {{4, 0, 0}, 8},  {{0, 4, 0}, 10},
              {{0, 4, 1}, 14}, {{0, 2, 3}, 13}, {{0, 0, 6}, 12}};

void fluent_refuse_polyhedra(Scanner *scanner) {
  scan_fail(scanner, "the mesh has polygons or polyhedra; mesh it with triangles, quadrilaterals, "
                     "tetrahedra, prisms or hexahedra");
}

void fluent_cells_free(FluentCells *cells) {
  key_table_free(&cells->ids);
  free(cells->cells);
  free(cells->faces);
}

void fluent_cells_add_face(FluentCells *cells, Scanner *scanner, const FluentFace *face) {
  if (cells->n_faces == 4 * MAX_ELEMENTS || cells->ids.n_keys > MAX_ELEMENTS)
    scan_fail(scanner, "the mesh has more than the limit of %d elements", MAX_ELEMENTS);
  if (cells->n_faces == cells->face_capacity) {
    cells->face_capacity = 2 * cells->face_capacity + 64;
    cells->faces = RESIZE(FluentFace, cells->faces, cells->face_capacity);
  }
  cells->faces[cells->n_faces++] = *face;
}

void fluent_cells_attach(FluentCells *cells, Scanner *scanner, int64_t id) {
  if (id == 0)
    return;
  const int32_t n_before = cells->ids.n_keys, index = key_table_add(&cells->ids, &id);
  if (index == cells->cell_capacity) {
    cells->cell_capacity = 2 * cells->cell_capacity + 64;
    cells->cells = RESIZE(FluentCell, cells->cells, cells->cell_capacity);
  }
  FluentCell *cell = &cells->cells[index];
  if (index == n_before)
    cell->n = 0;
  if (cell->n == 6)
    fluent_refuse_polyhedra(scanner);
  else
    cell->faces[cell->n++] = cells->n_faces - 1;
}

static bool is_among(int64_t node, const int64_t *nodes, int n) {
  while (n > 0 && nodes[n - 1] != node)
    n--;
  return n > 0;
}

// The other end of the edge that leaves the base at this node.
static int64_t node_over(const FluentCells *cells, const FluentCell *cell, const FluentFace *base,
                         int64_t node) {
  for (int f = 0; f < cell->n; f++) {
    const FluentFace *face = &cells->faces[cell->faces[f]];
    for (int i = 0; i < face->n_nodes; i++) {
      const int64_t a = face->nodes[i], b = face->nodes[(i + 1) % face->n_nodes];
      const int64_t other = a == node ? b : a;
      if ((a == node || b == node) && !is_among(other, base->nodes, base->n_nodes))
        return other;
    }
  }
  return NO_NODE;
}

static const ElementType *cell_type(const FluentCells *cells, const FluentCell *cell,
                                    RawMesh *raw) {
  int counts[3] = {0};
  for (int f = 0; f < cell->n; f++)
    counts[cells->faces[cell->faces[f]].n_nodes - 2]++;
  for (size_t s = 0; s < sizeof SHAPES / sizeof *SHAPES; s++)
    if (counts[0] == SHAPES[s].n_faces[0] && counts[1] == SHAPES[s].n_faces[1] &&
        counts[2] == SHAPES[s].n_faces[2])
      return vtk_element_type(raw, SHAPES[s].vtk_number, 0);
  return NULL;
}

static bool find_nodes(const FluentCells *cells, const FluentCell *cell, int n, int64_t *nodes) {
  const FluentFace *base = &cells->faces[cell->faces[0]];
  for (int f = 1; f < cell->n; f++)
    if (cells->faces[cell->faces[f]].n_nodes < base->n_nodes)
      base = &cells->faces[cell->faces[f]];
  bool is_closed = true;
  for (int i = 0; i < n; i++) {
    nodes[i] = i < base->n_nodes ? base->nodes[i]
                                 : node_over(cells, cell, base, base->nodes[i - base->n_nodes]);
    is_closed &= nodes[i] != NO_NODE;
  }
  for (int f = 0; f < cell->n; f++)
    for (int i = 0; i < cells->faces[cell->faces[f]].n_nodes; i++)
      is_closed &= is_among(cells->faces[cell->faces[f]].nodes[i], nodes, n);
  return is_closed;
}

const ElementType *fluent_cells_assemble(const FluentCells *cells, RawMesh *raw, int64_t id,
                                         int64_t nodes[MAX_ELEMENT_VERTICES]) {
  const int32_t index = cells->ids.n_keys ? key_table_find(&cells->ids, &id) : -1;
  const ElementType *type = index >= 0 ? cell_type(cells, &cells->cells[index], raw) : NULL;
  if (type && find_nodes(cells, &cells->cells[index], type->n_nodes, nodes))
    return type;
  scan_fail(raw->scanner,
            "the faces of cell %" PRId64 " (hexadecimal %" PRIx64 ") enclose no triangle, "
            "quadrilateral, tetrahedron, prism or hexahedron; mesh with only those",
            id, (uint64_t)id);
  return NULL;
}
