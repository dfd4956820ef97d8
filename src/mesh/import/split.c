#include "src/mesh/import/split.h"

#include <string.h>

#include "src/base/memory.h"

// An axis of a child: along the edge from the parent's vertex to another of the same factor.
typedef struct {
  int factor, toward;
} Axis;

typedef struct {
  RawMesh *raw;
  RawMesh parents; // only its elements
  int32_t *first_children;
  // The new vertices by the sorted nodes around them. Few have eight, so they get a table apart.
  KeyTable middles[2];
  IndexList middle_nodes[2];
} Split;

static void child_axes(ElementShape shape, int vertex, Axis axes[3]) {
  for (int f = 0, n = 0; f < MAX_FACTORS; f++)
    for (int k = 0; k <= element_factors(shape)[f]; k++)
      if (k != element_vertex_digit(shape, vertex, f))
        axes[n++] = (Axis){f, k};
}

// A corner of a child is the middle of the parent's least face that has the corner's axes.
static ElementPoint child_corner(ElementShape shape, int vertex, int corner) {
  Axis axes[3] = {{0}};
  child_axes(shape, vertex, axes);
  ElementPoint point = {{{0}}};
  int counts[MAX_FACTORS] = {1, 1, 1};
  for (int f = 0; f < MAX_FACTORS; f++)
    point.weights[f][element_vertex_digit(shape, vertex, f)] = 1;
  for (int a = 0; a < element_dim(shape); a++)
    if (corner >> a & 1) {
      point.weights[axes[a].factor][axes[a].toward] = 1;
      counts[axes[a].factor]++;
    }
  for (int f = 0; f < MAX_FACTORS; f++)
    for (int k = 0; k < 4; k++)
      point.weights[f][k] /= counts[f];
  return point;
}

static ElementMap map_of(const Split *split, const RawElement *parent) {
  ElementMap map = {.shape = parent->shape, .order = parent->order};
  bool given[MAX_ELEMENT_NODES] = {false};
  for (int i = 0; i < element_n_nodes(parent->shape, parent->order); i++) {
    const int64_t node = split->parents.element_nodes[parent->first_node + i];
    given[i] = node != NO_NODE;
    if (given[i])
      memcpy(map.nodes[i], split->raw->nodes[node], sizeof *map.nodes);
  }
  element_map_complete(&map, given);
  return map;
}

static int32_t add_node(Split *split, const ElementMap *map, const ElementPoint *point) {
  double x[3];
  element_map_evaluate(map, point, x);
  return raw_mesh_append_node(split->raw, x);
}

static int64_t corner_node(Split *split, const RawElement *parent, const ElementMap *map,
                           const ElementPoint *point, int rank) {
  int64_t key[MAX_ELEMENT_VERTICES];
  int n = 0;
  for (int v = 0; v < element_n_nodes(parent->shape, 1); v++) {
    bool is_around = true;
    for (int f = 0; f < MAX_FACTORS; f++)
      is_around &= point->weights[f][element_vertex_digit(parent->shape, v, f)] > 0;
    if (is_around)
      key[n++] = raw_mesh_corner(&split->parents, parent, v);
  }
  if (n == 1)
    return key[0];
  key_sort(key, n);
  const int table = n > 4;
  while (n < MAX_ELEMENT_VERTICES)
    key[n++] = NO_NODE;
  const int32_t index = key_table_add(&split->middles[table], key);
  if (index == split->middle_nodes[table].n) {
    const int32_t node = add_node(split, map, point);
    index_list_add(&split->middle_nodes[table], node);
    index_list_add(&split->raw->middles[rank - 1], node);
  }
  return split->middle_nodes[table].items[index];
}

// In these coordinates the parent's map is of second order along each axis, so the child has it
// exactly.
static ElementPoint child_node(const ElementPoint *corners, int dim, int node) {
  ElementPoint point = {{{0}}};
  for (int corner = 0; corner < 1 << dim; corner++) {
    double weight = 1;
    for (int a = 0, rest = node; a < dim; a++, rest /= 3)
      weight *= corner >> a & 1 ? 0.5 * (rest % 3) : 1 - 0.5 * (rest % 3);
    for (int f = 0; f < MAX_FACTORS; f++)
      for (int k = 0; k < 4; k++)
        point.weights[f][k] += weight * corners[corner].weights[f][k];
  }
  return point;
}

static void add_child(Split *split, const RawElement *parent, const ElementMap *map, int vertex) {
  const int dim = parent->dim, order = dim == split->raw->dim ? parent->order : 1;
  const ElementShape cube = (ElementShape)dim;
  ElementPoint corners[MAX_ELEMENT_VERTICES];
  int64_t nodes[MAX_ELEMENT_NODES];
  memset(nodes, NO_NODE, sizeof nodes);
  for (int c = 0; c < 1 << dim; c++) {
    corners[c] = child_corner(parent->shape, vertex, c);
    nodes[order == 1 ? c : element_vertex_node(cube, c)] =
        corner_node(split, parent, map, &corners[c], __builtin_popcount((unsigned)c));
  }
  for (int i = 0; i < element_n_nodes(cube, order); i++)
    if (nodes[i] == NO_NODE) {
      const ElementPoint point = child_node(corners, dim, i);
      nodes[i] = add_node(split, map, &point);
    }
  raw_mesh_append_element(split->raw, parent->id, cube, order, nodes);
}

static void add_children(Split *split, int32_t e) {
  const RawElement *parent = &split->parents.elements[e];
  const ElementMap map = map_of(split, parent);
  for (int v = 0; v < element_n_nodes(parent->shape, 1) && !split->raw->scanner->failed; v++)
    add_child(split, parent, &map, v);
}

// Cells come first, so that their shape places the nodes that they share with boundary elements.
static void split_elements(Split *split) {
  RawMesh *raw = split->raw;
  for (int dim = raw->dim; dim >= 0; dim--)
    for (int32_t e = 0; e < split->parents.n_elements && !raw->scanner->failed; e++)
      if (split->parents.elements[e].dim == dim) {
        split->first_children[e] = raw->n_elements;
        raw->scanner->at = split->parents.elements[e].place;
        add_children(split, e);
      }
}

// Faces are counted factor by factor, and face k of a factor lacks its k-th vertex from the last.
static void add_children_on_face(Split *split, int32_t group, int32_t e, int face) {
  const ElementShape shape = split->parents.elements[e].shape;
  const int *factors = element_factors(shape);
  int factor = 0;
  for (; factor + 1 < MAX_FACTORS && face > factors[factor]; factor++)
    face -= factors[factor] + 1;
  for (int v = 0; v < element_n_nodes(shape, 1); v++) {
    Axis axes[3] = {{0}};
    child_axes(shape, v, axes);
    for (int a = 0; a < element_dim(shape); a++)
      if (axes[a].factor == factor && axes[a].toward == factors[factor] - face)
        raw_mesh_add_member(split->raw, group, MEMBER_FACE,
                            6 * (split->first_children[e] + v) + 2 * a);
  }
}

// A new vertex is in a node set if all those around it are.
static void extend_node_set(Split *split, int32_t group) {
  RawMesh *raw = split->raw;
  const IndexList *nodes = &raw->groups[group].members[MEMBER_NODE];
  bool *is_member = NEW(bool, raw->n_nodes);
  for (int32_t i = 0; i < nodes->n; i++)
    is_member[nodes->items[i]] = true;
  for (int table = 0; table < 2; table++) {
    const KeyTable *middles = &split->middles[table];
    for (int32_t i = 0; i < middles->n_keys; i++) {
      const int64_t *around = &middles->keys[(size_t)i * middles->width];
      bool all_are = true;
      for (int k = 0; k < middles->width && around[k] != NO_NODE; k++)
        all_are &= is_member[around[k]];
      if (all_are)
        raw_mesh_add_member(raw, group, MEMBER_NODE, split->middle_nodes[table].items[i]);
    }
  }
  free(is_member);
}

static void split_group(Split *split, int32_t group) {
  IndexList *members = split->raw->groups[group].members;
  const IndexList elements = members[MEMBER_ELEMENT], faces = members[MEMBER_FACE];
  members[MEMBER_ELEMENT] = members[MEMBER_FACE] = (IndexList){0};
  split->raw->n_members -= elements.n + faces.n;
  for (int32_t i = 0; i < elements.n; i++) {
    const int32_t e = elements.items[i];
    for (int v = 0; v < element_n_nodes(split->parents.elements[e].shape, 1); v++)
      raw_mesh_add_member(split->raw, group, MEMBER_ELEMENT, split->first_children[e] + v);
  }
  for (int32_t i = 0; i < faces.n; i++)
    add_children_on_face(split, group, faces.items[i] / 6, faces.items[i] % 6);
  if (members[MEMBER_NODE].n > 0)
    extend_node_set(split, group);
  free(elements.items);
  free(faces.items);
}

static bool needs_split(const RawMesh *raw) {
  for (int32_t e = 0; e < raw->n_elements; e++)
    if (raw->elements[e].dim == raw->dim && !element_is_cube(raw->elements[e].shape))
      return true;
  return false;
}

void raw_mesh_split(RawMesh *raw) {
  if (raw->scanner->failed || !needs_split(raw))
    return;
  Split split = {.raw = raw,
                 .parents = *raw,
                 .first_children = NEW(int32_t, raw->n_elements),
                 .middles = {{.width = 4}, {.width = MAX_ELEMENT_VERTICES}}};
  raw->elements = NULL;
  raw->element_nodes = NULL;
  raw->n_elements = raw->n_element_nodes = 0;
  split_elements(&split);
  for (int32_t g = 0; g < raw->n_groups && !raw->scanner->failed; g++)
    split_group(&split, g);
  for (int table = 0; table < 2; table++) {
    key_table_free(&split.middles[table]);
    free(split.middle_nodes[table].items);
  }
  free(split.first_children);
  free(split.parents.elements);
  free(split.parents.element_nodes);
}
