#include "src/mesh/import/arrays.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "src/base/memory.h"

Numbers numbers_parse(Scanner *scanner, const char *text, const char *what) {
  Error error;
  Scanner words = scanner_create("", text, strlen(text), &error);
  words.is_placeless = true;
  Numbers numbers = {0};
  int64_t capacity = 0;
  for (scan_skip_space(&words); words.at < words.end; scan_skip_space(&words)) {
    if (numbers.n == MAX_ARRAY_LENGTH)
      scan_fail(&words, "it has more than the limit of %d numbers", MAX_ARRAY_LENGTH);
    if (numbers.n == capacity) {
      capacity = capacity + capacity / 2 + 64;
      numbers.values = RESIZE(double, numbers.values, capacity);
    }
    numbers.values[numbers.n++] = scan_real(&words, "a number");
  }
  if (words.failed) {
    scan_fail(scanner, "%s%s", what, error.message);
    numbers.n = 0;
  }
  return numbers;
}

void numbers_expect(Scanner *scanner, Numbers *numbers, int64_t n, const char *what) {
  if (numbers->n != n)
    scan_fail(scanner,
              "%s has %" PRId64 " numbers where %" PRId64
              " belong; the file is damaged or cut short",
              what, numbers->n, n);
  if (scanner->failed)
    numbers->n = 0;
}

int64_t whole_number(Scanner *scanner, double value, int64_t limit, const char *what) {
  if (value >= 0 && value <= (double)limit && value == floor(value))
    return (int64_t)value;
  scan_fail(scanner, "%s is %.15g, but must be a whole number from 0 to %" PRId64, what, value,
            limit);
  return 0;
}

void blocks_free(PointBlocks *blocks) {
  free(blocks->nodes.items);
  free(blocks->position_nodes.items);
  key_table_free(&blocks->positions);
}

static void position_key(const double x[3], int64_t key[3]) {
  for (int d = 0; d < 3; d++) {
    const double value = x[d] == 0 ? 0 : x[d]; // not -0
    memcpy(&key[d], &value, sizeof value);
  }
}

void blocks_begin(PointBlocks *blocks) {
  blocks->nodes.n = 0;
  blocks->positions.width = 3;
  for (; blocks->n_positioned < blocks->raw->n_nodes; blocks->n_positioned++) {
    int64_t key[3];
    position_key(blocks->raw->nodes[blocks->n_positioned], key);
    if (key_table_add(&blocks->positions, key) == blocks->position_nodes.n)
      index_list_add(&blocks->position_nodes, blocks->n_positioned);
  }
}

static bool agree(const double a[3], const double b[3], double tolerance) {
  const double size = fabs(a[0]) + fabs(a[1]) + fabs(a[2]);
  return fabs(a[0] - b[0]) + fabs(a[1] - b[1]) + fabs(a[2] - b[2]) <= tolerance * size;
}

// A file of facets mostly repeats the mesh's points in their order, perhaps in single precision.
static int32_t earlier_node(const PointBlocks *blocks, const double x[3]) {
  const int32_t same = blocks->nodes.n;
  const double *twin = same < blocks->n_positioned ? blocks->raw->nodes[same] : NULL;
  if (twin && agree(twin, x, 0))
    return same;
  int64_t key[3];
  position_key(x, key);
  const int32_t found = blocks->n_positioned ? key_table_find(&blocks->positions, key) : -1;
  if (found >= 0)
    return blocks->position_nodes.items[found];
  return twin && blocks->is_closed && agree(twin, x, FLT_EPSILON) ? same : NO_NODE;
}

void blocks_add_point(PointBlocks *blocks, const double x[3]) {
  RawMesh *raw = blocks->raw;
  if (++blocks->n_points_read > 3L * MAX_NODES) // cells, their tags and facets may each list them
    scan_fail(raw->scanner, "the mesh has more than the limit of %d nodes", MAX_NODES);
  raw_mesh_check_coordinates(raw, blocks->nodes.n, x);
  int32_t node = earlier_node(blocks, x);
  if (node == NO_NODE && !blocks->is_closed) {
    node = raw->n_nodes;
    raw_mesh_add_node(raw, node, x);
  }
  index_list_add(&blocks->nodes, node);
}

void blocks_add_points(PointBlocks *blocks, Numbers coordinates, int width) {
  blocks_begin(blocks);
  for (int64_t i = 0; i + width <= coordinates.n && !blocks->raw->scanner->failed; i += width) {
    double x[3] = {0};
    memcpy(x, &coordinates.values[i], (size_t)width * sizeof *x);
    blocks_add_point(blocks, x);
  }
}

void blocks_add_cell(PointBlocks *blocks, const ElementType *type, const double *points,
                     double tag) {
  RawMesh *raw = blocks->raw;
  Scanner *scanner = raw->scanner;
  int64_t nodes[MAX_ELEMENT_NODES];
  for (int i = 0; type && i < type->n_nodes && !scanner->failed; i++) {
    const int64_t point =
        whole_number(scanner, points[i], blocks->nodes.n - 1, "the index of a cell's point");
    nodes[i] = scanner->failed ? 0 : blocks->nodes.items[point];
    if (nodes[i] == NO_NODE)
      scan_fail(scanner, "point %" PRId64 " is no node of the mesh; write both files from one mesh",
                point);
  }
  if (!type || scanner->failed)
    return;
  raw_mesh_add_element(raw, raw->n_elements, type, nodes);
  if (tag < 0 || tag >= UINT32_MAX)
    return;
  const int32_t group = raw_mesh_numbered_group(raw, element_dim(type->shape),
                                                whole_number(scanner, tag, INT32_MAX, "a tag"));
  raw_mesh_add_member(raw, group, MEMBER_ELEMENT, raw->n_elements - 1);
}

static const uint8_t LINE[] = {0, 2, 1}, QUAD[] = {0, 2, 8, 6, 1, 5, 7, 3, 4};
static const uint8_t HEX[] = {0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7, 3,  19, 23,
                              25, 21, 9, 11, 17, 15, 12, 14, 10, 16, 4, 22, 13};
static const uint8_t VOXEL[] = {0, 2, 6, 8, 18, 20, 24, 26};
static const uint8_t TRIANGLE[] = {0, 2, 5, 1, 4, 3}, TET[] = {0, 2, 5, 9, 1, 4, 3, 6, 7, 8};
static const uint8_t PRISM[] = {0, 2, 5, 12, 14, 17, 1, 4, 3, 13, 16, 15, 6, 8, 11, 7, 10, 9};

// A type of fixed size comes first, then those of any size that can stand for it. The order of a
// Lagrange hexahedron's edges depends on VTK's release, so that is left out.
static const struct {
  uint8_t numbers[3];
  ElementType type;
} VTK_TYPES[] = {
    {{1, 2}, {ELEMENT_POINT, 1, LINE}},
    {{3, 4, 68}, {ELEMENT_LINE, 2, LINE}},
    {{21, 68}, {ELEMENT_LINE, 3, LINE}},
    {{5, 7, 69}, {ELEMENT_TRIANGLE, 3, TRIANGLE}},
    {{22, 69}, {ELEMENT_TRIANGLE, 6, TRIANGLE}},
    {{9, 7, 70}, {ELEMENT_QUAD, 4, QUAD}},
    {{8}, {ELEMENT_QUAD, 4, VOXEL}},
    {{23}, {ELEMENT_QUAD, 8, QUAD}},
    {{28, 70}, {ELEMENT_QUAD, 9, QUAD}},
    {{10, 71}, {ELEMENT_TET, 4, TET}},
    {{24, 71}, {ELEMENT_TET, 10, TET}},
    {{12, 72}, {ELEMENT_HEX, 8, HEX}},
    {{11}, {ELEMENT_HEX, 8, VOXEL}},
    {{25}, {ELEMENT_HEX, 20, HEX}},
    {{29}, {ELEMENT_HEX, 27, HEX}},
    {{13, 73}, {ELEMENT_PRISM, 6, PRISM}},
    {{26}, {ELEMENT_PRISM, 15, PRISM}},
    {{32, 73}, {ELEMENT_PRISM, 18, PRISM}},
};
enum { VTK_PYRAMID = 14, VTK_QUADRATIC_PYRAMID = 27 };

const ElementType *vtk_element_type(RawMesh *raw, int64_t number, int64_t n_nodes) {
  for (size_t t = 0; t < sizeof VTK_TYPES / sizeof *VTK_TYPES && number > 0; t++)
    for (int i = 0; i < (n_nodes ? 3 : 1); i++)
      if (VTK_TYPES[t].numbers[i] == number && (!n_nodes || VTK_TYPES[t].type.n_nodes == n_nodes))
        return &VTK_TYPES[t].type;
  if (number == VTK_PYRAMID || number == VTK_QUADRATIC_PYRAMID)
    raw_mesh_refuse_pyramids(raw);
  char size[40] = "";
  if (n_nodes)
    snprintf(size, sizeof size, " with %" PRId64 " nodes", n_nodes);
  scan_fail(raw->scanner,
            "cell type %" PRId64 "%s is not supported; mesh with triangles, quadrilaterals, "
            "tetrahedra, prisms or hexahedra of first or second order",
            number, size);
  return NULL;
}

// What meshers and converters call their tags, the most telling first.
static const char *const TAG_NAMES[] = {
    "tags",       "gmsh:physical", "name_to_read", "CellEntityIds", "cell_tags",     "facet_tags",
    "MaterialID", "MaterialIds",   "medit:ref",    "su2:tag",       "ModelRegionID", "ObjectId"};
static const char *const NO_TAG_NAMES[] = {"GlobalElementID", "GlobalElementId", "vtkGhostType",
                                           "vtkOriginalCellIds", "PedigreeElementId"};

bool tag_choice_offer(TagChoice *choice, const char *name, bool is_integer) {
  const int n_names = sizeof TAG_NAMES / sizeof *TAG_NAMES;
  int rank = is_integer;
  for (int i = 0; i < n_names; i++)
    if (strcasecmp(name, TAG_NAMES[i]) == 0)
      rank = 1 + n_names - i;
  for (size_t i = 0; i < sizeof NO_TAG_NAMES / sizeof *NO_TAG_NAMES; i++)
    if (strcasecmp(name, NO_TAG_NAMES[i]) == 0)
      rank = 0;
  if (rank == 0 || rank < choice->rank)
    return false;
  choice->n_equal = rank > choice->rank ? 1 : choice->n_equal + 1;
  choice->rank = rank;
  snprintf((choice->n_equal == 1 ? &choice->first : &choice->second)->text, sizeof(Name), "%s",
           name);
  return choice->n_equal == 1;
}

void tag_choice_finish(const TagChoice *choice, Scanner *scanner) {
  if (choice->n_equal > 1)
    scan_fail(scanner,
              "both \"%s\" and \"%s\" could be the cells' tags; change the Name of the right array "
              "to \"tags\"",
              choice->first.text, choice->second.text);
}
