#include "src/mesh/import/raw_mesh.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "src/base/memory.h"
#include "src/mesh/import/cell_map.h"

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
  free(raw->groups);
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

void raw_mesh_add_node(RawMesh *raw, int64_t id, const double x[3]) {
  const int32_t n = raw->node_ids.n_keys;
  raw_mesh_check_coordinates(raw, id, x);
  if (!has_room(raw, n, MAX_NODES, "nodes"))
    return;
  if (key_table_add(&raw->node_ids, &id) != n) {
    scan_fail(raw->scanner, "node %" PRId64 " is defined twice; give every node its own id", id);
    return;
  }
  if (must_grow(n))
    raw->nodes = memory_resized(raw->nodes, capacity(n + 1), sizeof *raw->nodes);
  memcpy(raw->nodes[n], x, sizeof *raw->nodes);
}

void raw_mesh_add_element(RawMesh *raw, int64_t id, const ElementType *type, const int64_t *nodes) {
  for (int i = 0; i < type->n_nodes; i++)
    if (nodes[i] < 0)
      scan_fail(raw->scanner, "element %" PRId64 " has a negative node id", id);
  if (!has_room(raw, raw->n_elements, MAX_ELEMENTS, "elements"))
    return;
  if (type->dim > raw->dim)
    raw->dim = type->dim;
  const int order = type->n_nodes > 1 << type->dim ? 2 : 1;
  if (must_grow(raw->n_elements))
    raw->elements = RESIZE(RawElement, raw->elements, capacity(raw->n_elements + 1));
  raw->elements[raw->n_elements++] = (RawElement){.id = id,
                                                  .place = raw->scanner->at,
                                                  .first_node = raw->n_element_nodes,
                                                  .dim = (uint8_t)type->dim,
                                                  .order = (uint8_t)order};
  const int32_t first = raw->n_element_nodes;
  for (int i = 0; i < lattice_size(type->dim, order); i++) {
    if (must_grow(raw->n_element_nodes))
      raw->element_nodes = RESIZE(int64_t, raw->element_nodes, capacity(raw->n_element_nodes + 1));
    raw->element_nodes[raw->n_element_nodes++] = NO_NODE;
  }
  for (int i = 0; i < type->n_nodes; i++) {
    const int place = type->places[i];
    const int corner = place % 3 / 2 + place / 3 % 3 / 2 * 2 + place / 18 * 4;
    raw->element_nodes[first + (order == 2 ? place : corner)] = nodes[i];
  }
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
  // No format has both kinds of group, so a key's number is its group's.
  const int32_t group = key_table_add(&raw->group_numbers, (const int64_t[]){dim, number});
  return group < raw->n_groups ? group : add_group(raw, NULL, dim, (int)number);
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

void raw_mesh_refuse_shape(RawMesh *raw, const char *shapes) {
  scan_fail(raw->scanner,
            "the mesh has %s, but cells must be quadrilaterals or hexahedra; in Gmsh set "
            "\"Mesh.RecombineAll = 1; Mesh.SubdivisionAlgorithm = 1;\" for a 2D mesh or "
            "\"Mesh.SubdivisionAlgorithm = 2;\" for a 3D mesh",
            shapes);
}

void raw_mesh_resolve_nodes(RawMesh *raw) {
  for (int32_t e = 0; e < raw->n_elements && !raw->scanner->failed; e++) {
    const RawElement *element = &raw->elements[e];
    int64_t *nodes = &raw->element_nodes[element->first_node];
    for (int i = 0; i < lattice_size(element->dim, element->order); i++) {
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
  return raw->element_nodes[element->first_node + lattice_corner(element->order, corner)];
}
