#include "src/mesh/import/raw_mesh.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "src/base/memory.h"

// Keeps products of coordinates finite.
static const double MAX_COORDINATE = 1e30;

// The capacity of an array of n items, which is not stored: a power of two.
static size_t capacity(int32_t n) {
  size_t size = n ? 32 : 0;
  while (size < (size_t)n)
    size *= 2;
  return size;
}

static bool must_grow(int32_t n) {
  return n == 0 || (n >= 32 && (n & (n - 1)) == 0);
}

void index_list_add(IndexList *list, int32_t index) {
  if (must_grow(list->n))
    list->items = RESIZE(int32_t, list->items, capacity(list->n + 1));
  list->items[list->n++] = index;
}

static bool has_room(RawMesh *raw, int32_t n, int32_t limit, const char *what) {
  if (n >= limit)
    scan_fail(raw->scanner,
              "the mesh has more than the limit of %d %s; import a coarser one and let "
              "[refinement] refine it",
              limit, what);
  return !raw->scanner->failed;
}

RawMesh raw_mesh_create(Scanner *scanner) {
  return (RawMesh){.scanner = scanner, .node_ids = {.width = 1}, .group_numbers = {.width = 2}};
}

void raw_mesh_free(RawMesh *raw) {
  for (int32_t g = 0; g < raw->n_groups; g++) {
    free(raw->groups[g].name);
    free(raw->groups[g].alias);
    for (int kind = 0; kind < N_MEMBER_KINDS; kind++)
      free(raw->groups[g].members[kind].items);
  }
  for (int rank = 0; rank < 3; rank++)
    free(raw->middles[rank].items);
  free(raw->groups);
  free(raw->numbered_groups.items);
  free(raw->joined.text);
  free(raw->joined.pieces);
  free(raw->nodes);
  free(raw->elements);
  free(raw->element_nodes);
  key_table_free(&raw->node_ids);
  key_table_free(&raw->group_numbers);
}

void raw_mesh_check_coordinates(RawMesh *raw, int64_t id, const double x[3]) {
  for (int d = 0; d < 3; d++)
    if (!(fabs(x[d]) <= MAX_COORDINATE))
      scan_fail(raw->scanner, "node %" PRId64 " has the coordinate %g; the limit is %g", id, x[d],
                MAX_COORDINATE);
}

int32_t raw_mesh_append_node(RawMesh *raw, const double x[3]) {
  if (!has_room(raw, raw->n_nodes, MAX_NODES, "nodes"))
    return 0;
  if (must_grow(raw->n_nodes))
    raw->nodes = memory_resized(raw->nodes, capacity(raw->n_nodes + 1), sizeof *raw->nodes);
  memcpy(raw->nodes[raw->n_nodes], x, sizeof *raw->nodes);
  return raw->n_nodes++;
}

void raw_mesh_add_node(RawMesh *raw, int64_t id, const double x[3]) {
  raw_mesh_check_coordinates(raw, id, x);
  if (!raw->scanner->failed && key_table_add(&raw->node_ids, &id) != raw->n_nodes)
    scan_fail(raw->scanner, "node %" PRId64 " is defined twice; give every node its own id", id);
  raw_mesh_append_node(raw, x);
}

void raw_mesh_append_element(RawMesh *raw, int64_t id, ElementShape shape, int order,
                             const int64_t *nodes) {
  if (!has_room(raw, raw->n_elements, MAX_ELEMENTS, "elements"))
    return;
  const int dim = element_dim(shape);
  if (dim > raw->dim)
    raw->dim = dim;
  if (must_grow(raw->n_elements))
    raw->elements = RESIZE(RawElement, raw->elements, capacity(raw->n_elements + 1));
  raw->elements[raw->n_elements++] = (RawElement){.id = id,
                                                  .place = raw->scanner->at,
                                                  .first_node = raw->n_element_nodes,
                                                  .shape = (uint8_t)shape,
                                                  .dim = (uint8_t)dim,
                                                  .order = (uint8_t)order};
  for (int i = 0; i < element_n_nodes(shape, order); i++) {
    if (must_grow(raw->n_element_nodes))
      raw->element_nodes = RESIZE(int64_t, raw->element_nodes, capacity(raw->n_element_nodes + 1));
    raw->element_nodes[raw->n_element_nodes++] = nodes[i];
  }
}

void raw_mesh_add_element(RawMesh *raw, int64_t id, const ElementType *type, const int64_t *nodes) {
  int64_t sorted[MAX_ELEMENT_NODES];
  memset(sorted, NO_NODE, sizeof sorted);
  for (int i = 0; i < type->n_nodes; i++) {
    if (nodes[i] < 0)
      scan_fail(raw->scanner, "element %" PRId64 " has a negative node id", id);
    sorted[type->places[i]] = nodes[i];
  }
  const int n_vertices = element_n_nodes(type->shape, 1),
            order = type->n_nodes > n_vertices ? 2 : 1;
  for (int v = 0; v < n_vertices && order == 1; v++)
    sorted[v] = sorted[element_vertex_node(type->shape, v)];
  raw_mesh_append_element(raw, id, type->shape, order, sorted);
}

void raw_mesh_add_member(RawMesh *raw, int32_t group, MemberKind kind, int32_t index) {
  if (!has_room(raw, raw->n_members, MAX_MEMBERS, "members of groups"))
    return;
  index_list_add(&raw->groups[group].members[kind], index);
  raw->n_members++;
}

void raw_mesh_add_caveat(RawMesh *raw, CaveatKind kind, bool is_certain, const char *format, ...) {
  MeshCaveat *caveat = &raw->caveats[kind];
  if (caveat->line > 0)
    return;
  *caveat = (MeshCaveat){.line = scan_line_number(raw->scanner), .is_certain = is_certain};
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(caveat->text, sizeof caveat->text, format, arguments);
  va_end(arguments);
}

static int32_t add_group(RawMesh *raw, const char *name, int dim, int number) {
  if (raw->n_groups == MAX_GROUPS)
    scan_fail(raw->scanner, "the mesh has more than the limit of %d groups; merge some",
              MAX_GROUPS);
  if (raw->scanner->failed)
    return -1;
  if (must_grow(raw->n_groups))
    raw->groups = RESIZE(RawGroup, raw->groups, capacity(raw->n_groups + 1));
  raw->groups[raw->n_groups] =
      (RawGroup){.name = name ? string_copy(name) : NULL, .number = number, .dim = dim};
  return raw->n_groups++;
}

int32_t raw_mesh_numbered_group(RawMesh *raw, int dim, int64_t number) {
  if (number < 0 || number > INT_MAX)
    scan_fail(raw->scanner, "the group number %" PRId64 " is not between 0 and %d", number,
              INT_MAX);
  if (raw->scanner->failed)
    return -1;
  const int32_t key = key_table_add(&raw->group_numbers, (const int64_t[]){dim, number});
  if (key == raw->numbered_groups.n)
    index_list_add(&raw->numbered_groups, add_group(raw, NULL, dim, (int)number));
  return raw->numbered_groups.items[key];
}

int32_t raw_mesh_find_group(const RawMesh *raw, const char *name) {
  for (int32_t g = 0; g < raw->n_groups; g++)
    if (raw->groups[g].name && strcasecmp(raw->groups[g].name, name) == 0)
      return g;
  return -1;
}

int32_t raw_mesh_named_group(RawMesh *raw, const char *name) {
  const int32_t group = raw_mesh_find_group(raw, name);
  return group >= 0 ? group : add_group(raw, name, -1, -1);
}

void raw_mesh_refuse_pyramids(RawMesh *raw) {
  scan_fail(
      raw->scanner,
      "the mesh has pyramids, which cannot be split into hexahedra that fit their neighbours; "
      "mesh it so that no quadrilateral bounds a region of tetrahedra, in Gmsh by leaving out "
      "\"Recombine\"");
}

void raw_mesh_resolve_nodes(RawMesh *raw) {
  for (int32_t e = 0; e < raw->n_elements && !raw->scanner->failed; e++) {
    const RawElement *element = &raw->elements[e];
    int64_t *nodes = &raw->element_nodes[element->first_node];
    for (int i = 0; i < element_n_nodes(element->shape, element->order); i++) {
      if (nodes[i] == NO_NODE)
        continue;
      const int32_t node = key_table_find(&raw->node_ids, &nodes[i]);
      if (node < 0) {
        raw->scanner->at = element->place;
        scan_fail(raw->scanner,
                  "element %" PRId64 " uses node %" PRId64 ", which the file does not define",
                  element->id, nodes[i]);
        return;
      }
      nodes[i] = node;
    }
  }
}

int64_t raw_mesh_corner(const RawMesh *raw, const RawElement *element, int corner) {
  const int node = element->order == 1 ? corner : element_vertex_node(element->shape, corner);
  return raw->element_nodes[element->first_node + node];
}
