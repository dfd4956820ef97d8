#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/mesh/import/build.h"
#include "src/mesh/import/cell_map.h"

enum { CURVE_BITS = 21 };

typedef struct {
  uint64_t position; // along the curve
  int32_t element;
} CurvePoint;

typedef struct {
  double low[3], high[3];
  double size; // the longest side
} Bounds;

// The position of a lattice point along Hilbert's curve (Skilling, AIP Conf. Proc. 707, 2004).
static uint64_t hilbert_position(int dim, uint32_t x[3]) {
  for (uint32_t bit = 1U << (CURVE_BITS - 1); bit > 1; bit >>= 1)
    for (int d = 0; d < dim; d++) {
      const uint32_t change = x[d] & bit ? bit - 1 : (x[0] ^ x[d]) & (bit - 1);
      if (!(x[d] & bit))
        x[d] ^= change;
      x[0] ^= change;
    }
  uint64_t position = 0, parity = 0; // undoes the Gray code
  for (int bit = CURVE_BITS - 1; bit >= 0; bit--)
    for (int d = 0; d < dim; d++) {
      parity ^= x[d] >> bit & 1;
      position = position << 1 | parity;
    }
  return position;
}

static int compare_curve_points(const void *left, const void *right) {
  const CurvePoint *a = left, *b = right;
  if (a->position != b->position)
    return a->position < b->position ? -1 : 1;
  return a->element - b->element;
}

static Bounds cell_bounds(const RawMesh *raw, int dim) {
  Bounds bounds = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}, 0};
  for (int32_t e = 0; e < raw->n_elements; e++)
    for (int corner = 0; raw->elements[e].dim == dim && corner < 1 << dim; corner++) {
      const double *x = raw->nodes[raw_mesh_corner(raw, &raw->elements[e], corner)];
      for (int d = 0; d < 3; d++) {
        bounds.low[d] = fmin(bounds.low[d], x[d]);
        bounds.high[d] = fmax(bounds.high[d], x[d]);
      }
    }
  for (int d = 0; d < 3; d++)
    bounds.size = fmax(bounds.size, bounds.high[d] - bounds.low[d]);
  return bounds;
}

static uint64_t curve_position(const RawMesh *raw, const RawElement *element,
                               const Bounds *bounds) {
  const int n_corners = 1 << element->dim;
  uint32_t lattice[3] = {0};
  for (int d = 0; d < element->dim && bounds->size > 0; d++) {
    double sum = 0;
    for (int corner = 0; corner < n_corners; corner++)
      sum += raw->nodes[raw_mesh_corner(raw, element, corner)][d] - bounds->low[d];
    lattice[d] = (uint32_t)(fmin(sum / n_corners / bounds->size, 1) * ((1 << CURVE_BITS) - 1));
  }
  return hilbert_position(element->dim, lattice);
}

// Returns the first element of each cell. MSH 2.2 repeats an element for each group it is in.
static CurvePoint *order_cells(MeshBuild *build, const Bounds *bounds) {
  const RawMesh *raw = build->raw;
  CoarseMesh *mesh = build->mesh;
  KeyTable distinct = {.width = 1 << mesh->dim};
  CurvePoint *cells = NEW(CurvePoint, raw->n_elements);
  for (int32_t e = 0; e < raw->n_elements; e++) {
    const RawElement *element = &raw->elements[e];
    build->element_cells[e] = -1;
    if (element->dim != mesh->dim)
      continue;
    int64_t key[8];
    for (int corner = 0; corner < distinct.width; corner++)
      key[corner] = raw_mesh_corner(raw, element, corner);
    key_sort(key, distinct.width);
    build->element_cells[e] = key_table_add(&distinct, key);
    if (build->element_cells[e] == mesh->n_cells)
      cells[mesh->n_cells++] = (CurvePoint){curve_position(raw, element, bounds), e};
  }
  key_table_free(&distinct);

  qsort(cells, (size_t)mesh->n_cells, sizeof *cells, compare_curve_points);
  int32_t *sorted = NEW(int32_t, mesh->n_cells);
  for (int32_t cell = 0; cell < mesh->n_cells; cell++)
    sorted[build->element_cells[cells[cell].element]] = cell;
  for (int32_t e = 0; e < raw->n_elements; e++)
    if (build->element_cells[e] >= 0)
      build->element_cells[e] = sorted[build->element_cells[e]];
  free(sorted);
  return cells;
}

static CellMap element_map(const RawMesh *raw, const RawElement *element) {
  CellMap map = {.dim = element->dim};
  bool given[27] = {false};
  for (int i = 0; i < lattice_size(element->dim, element->order); i++) {
    const int64_t node = raw->element_nodes[element->first_node + i];
    const int place = element->order == 2 ? i : lattice_corner(2, i);
    given[place] = node != NO_NODE;
    if (given[place])
      memcpy(map.nodes[place], raw->nodes[node], element->dim * sizeof(double));
  }
  cell_map_complete(&map, given);
  return map;
}

static int32_t node_vertex(MeshBuild *build, int64_t node) {
  CoarseMesh *mesh = build->mesh;
  if (build->node_vertices[node] < 0) {
    memcpy(&mesh->vertices[3 * (size_t)mesh->n_vertices], build->raw->nodes[node],
           mesh->dim * sizeof(double));
    build->node_vertices[node] = mesh->n_vertices++;
  }
  return build->node_vertices[node];
}

// A node is known by the lowest vertex of the edge, face or cell that it is the middle of, and by
// the vertex opposite.
static int64_t node_key(const CoarseMesh *mesh, int32_t cell, int node) {
  const int32_t *vertices = &mesh->cell_vertices[cell << mesh->dim];
  int first = 0, across = 0;
  for (int d = 0, rest = node; d < mesh->dim; d++, rest /= 3) {
    first |= (rest % 3 == 2) << d;
    across |= (rest % 3 == 1) << d;
  }
  int lowest = first;
  for (int step = across; step; step = (step - 1) & across)
    if (vertices[first | step] < vertices[lowest])
      lowest = first | step;
  return (int64_t)vertices[lowest] << 32 | vertices[lowest ^ across];
}

static double distance(const double a[3], const double b[3]) {
  return fabs(a[0] - b[0]) + fabs(a[1] - b[1]) + fabs(a[2] - b[2]);
}

// Cells share a node where they agree on its place but for rounding.
static void add_nodes(MeshBuild *build, int32_t cell, const CellMap *map, bool mirrored) {
  CoarseMesh *mesh = build->mesh;
  const int n_nodes = lattice_size(mesh->dim, 2);
  const double rounding = 1e-10 * distance(map->nodes[0], map->nodes[n_nodes - 1]);
  if (mesh->n_nodes + n_nodes > build->node_capacity) {
    build->node_capacity = mesh->n_nodes + mesh->n_nodes / 8 + 1024;
    mesh->nodes = RESIZE(double, mesh->nodes, 3 * (size_t)build->node_capacity);
  }
  for (int i = 0; i < n_nodes; i++) {
    const double *x = map->nodes[mirrored ? i + 2 - 2 * (i % 3) : i];
    const int32_t key = key_table_add(&build->node_keys, (int64_t[]){node_key(mesh, cell, i)});
    if (key == build->keyed_nodes.n)
      index_list_add(&build->keyed_nodes, mesh->n_nodes);
    int32_t node = build->keyed_nodes.items[key];
    if (node == mesh->n_nodes || distance(x, &mesh->nodes[3 * (size_t)node]) > rounding) {
      node = mesh->n_nodes++;
      memcpy(&mesh->nodes[3 * (size_t)node], x, sizeof *map->nodes);
    }
    mesh->cell_nodes[cell * n_nodes + i] = node;
  }
}

static Status add_cell(MeshBuild *build, int32_t cell, int32_t e, Error *error) {
  CoarseMesh *mesh = build->mesh;
  const RawElement *element = &build->raw->elements[e];
  const CellMap map = element_map(build->raw, element);
  if ((element->order == 2) != (mesh->cell_nodes != NULL))
    return FAIL(error, STATUS_BAD_INPUT,
                "cell %" PRId64 " at %s is of order %d, unlike cell %" PRId64
                "; mesh every region with the same order",
                element->id, cell_center_text(&map).text, element->order, mesh->cell_ids[0]);
  const int orientation = cell_map_orientation(&map);
  if (orientation == 0)
    return FAIL(error, STATUS_BAD_INPUT,
                "cell %" PRId64 " at %s is tangled: it is twisted, collapsed, or has a corner of "
                "180 degrees or more; check the order of its nodes, or smooth or refine the mesh "
                "there",
                element->id, cell_center_text(&map).text);

  const bool mirrored = orientation < 0;
  mesh->cell_ids[cell] = element->id;
  for (int corner = 0; corner < 1 << mesh->dim; corner++)
    mesh->cell_vertices[(cell << mesh->dim) + corner] =
        node_vertex(build, raw_mesh_corner(build->raw, element, corner ^ mirrored));
  if (mesh->cell_nodes)
    add_nodes(build, cell, &map, mirrored);
  return STATUS_OK;
}

static void note_middles(MeshBuild *build) {
  const IndexList *middles = build->raw->middles;
  if (middles[0].n == 0)
    return;
  build->mesh->middle_of = NEW(uint8_t, build->mesh->n_vertices);
  for (int dim = 1; dim <= 3; dim++)
    for (int32_t i = 0; i < middles[dim - 1].n; i++)
      if (build->node_vertices[middles[dim - 1].items[i]] >= 0)
        build->mesh->middle_of[build->node_vertices[middles[dim - 1].items[i]]] = (uint8_t)dim;
}

Status build_cells(MeshBuild *build, Error *error) {
  const RawMesh *raw = build->raw;
  CoarseMesh *mesh = build->mesh;
  mesh->dim = raw->dim;
  if (mesh->dim < 2)
    return FAIL(error, STATUS_BAD_INPUT,
                "the mesh has no cells, only points or lines; in Gmsh, mesh with -2 or -3 and put "
                "every region in a Physical Surface or Physical Volume");
  const Bounds bounds = cell_bounds(raw, mesh->dim);
  if (mesh->dim == 2 && bounds.high[2] - bounds.low[2] > 1e-8 * bounds.size)
    return FAIL(error, STATUS_BAD_INPUT,
                "the mesh has no 3D cells, and its 2D ones reach from z = %g to %g; draw a "
                "2D mesh in the x-y plane, or mesh a 3D one with \"gmsh -3\" and a Physical Volume",
                bounds.low[2], bounds.high[2]);

  const int32_t n_nodes = raw->n_nodes;
  build->element_cells = NEW(int32_t, raw->n_elements);
  build->node_vertices = NEW(int32_t, n_nodes);
  memset(build->node_vertices, -1, (size_t)n_nodes * sizeof(int32_t));
  CurvePoint *cells = order_cells(build, &bounds);
  mesh->vertices = NEW(double, 3 * n_nodes);
  mesh->cell_vertices = NEW(int32_t, mesh->n_cells << mesh->dim);
  mesh->cell_ids = NEW(int64_t, mesh->n_cells);
  if (raw->elements[cells[0].element].order == 2)
    mesh->cell_nodes = NEW(int32_t, mesh->n_cells * lattice_size(mesh->dim, 2));
  build->node_keys.width = 1;
  Status status = STATUS_OK;
  for (int32_t cell = 0; cell < mesh->n_cells && status == STATUS_OK; cell++)
    status = add_cell(build, cell, cells[cell].element, error);
  mesh->vertices = RESIZE(double, mesh->vertices, 3 * mesh->n_vertices);
  key_table_free(&build->node_keys);
  free(build->keyed_nodes.items);
  note_middles(build);
  free(cells);
  return status;
}
