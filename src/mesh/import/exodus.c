// Exodus II. Element blocks are regions; side sets, node sets and blocks of a lower dimension are
// boundaries.
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "src/base/memory.h"
#include "src/mesh/import/formats.h"
#include "src/mesh/import/netcdf_input.h"

// Each kind of set has its own numbers. Blocks go by their dimension.
enum { SIDE_SETS = -1, NODE_SETS = -2 };

typedef struct {
  Scanner *scanner;
  StoredArrays arrays;
  PointBlocks blocks;
  int n_coordinates;
  bool has_vtk_order;      // of nodes, which meshio and VTK's own writer keep
  IndexList n_shell_sides; // of each element: those that come before its edges
} Exodus;

static const uint8_t HEX[] = {0,  2,  8,  6,  18, 20, 26, 24, 1,  5,  7,  3,  9, 11,
                              17, 15, 19, 23, 25, 21, 13, 4,  22, 12, 14, 10, 16};
static const uint8_t PRISM[] = {0, 2, 5, 12, 14, 17, 1, 4, 3, 6, 8, 11, 13, 16, 15, 7, 10, 9};
static const ElementType UNLIKE_VTK[] = {{ELEMENT_HEX, 20, HEX},
                                         {ELEMENT_HEX, 27, HEX},
                                         {ELEMENT_PRISM, 15, PRISM},
                                         {ELEMENT_PRISM, 18, PRISM}};

// A type is known by its first three letters and its number of nodes.
static const struct {
  const char *letters;
  int vtk_numbers[MAX_ELEMENT_NODES + 1];
} FAMILIES[] = {
    {"SPH CIR", {[1] = 1}},
    {"BAR BEA TRU EDG SHE", {[2] = 3, [3] = 21}},
    {"TRI", {[3] = 5, [6] = 22}},
    {"QUA SHE", {[4] = 9, [8] = 23, [9] = 28}},
    {"TET", {[4] = 10, [10] = 24}},
    {"PYR", {[5] = 14, [13] = 14, [14] = 14}},
    {"WED", {[6] = 13, [15] = 26, [18] = 32}},
    {"HEX", {[8] = 12, [20] = 25, [27] = 29}},
};

// Our face for sides 1, 2, ...
static const struct {
  int n, faces[6];
} SIDES[] = {[ELEMENT_QUAD] = {4, {2, 1, 3, 0}},
             [ELEMENT_HEX] = {6, {2, 1, 3, 0, 4, 5}},
             [ELEMENT_TRIANGLE] = {3, {0, 2, 1}},
             [ELEMENT_TET] = {4, {1, 3, 2, 0}},
             [ELEMENT_PRISM] = {5, {0, 2, 1, 3, 4}}};

static Name numbered(const char *stem, int64_t index) {
  Name name;
  snprintf(name.text, sizeof name.text, "%s%lld", stem, (long long)index + 1);
  return name;
}

// A file leaves out what is empty.
static const StoredArray *variable(const Exodus *exodus, const char *name) {
  static const StoredArray EMPTY;
  const StoredArray *array = stored_array(&exodus->arrays, name);
  return array ? array : &EMPTY;
}

static Name name_in_row(const StoredArray *table, int64_t row) {
  Name name = {{0}};
  const int64_t width = row < table->n_rows ? table->numbers.n / table->n_rows : 0;
  int n = 0;
  for (; n < width && n < MAX_NAME_LENGTH; n++) {
    const double code = table->numbers.values[row * width + n];
    if (!(code >= ' ' && code <= UINT8_MAX))
      break;
    name.text[n] = (char)(unsigned char)code;
  }
  while (n > 0 && name.text[n - 1] == ' ')
    name.text[--n] = '\0';
  return name;
}

static const ElementType *element_type(Exodus *exodus, const Name *name, int64_t n_nodes) {
  for (size_t f = 0; f < sizeof FAMILIES / sizeof *FAMILIES && n_nodes <= MAX_ELEMENT_NODES; f++)
    for (size_t i = 0; i < strlen(FAMILIES[f].letters); i += 4) {
      const int number = FAMILIES[f].vtk_numbers[n_nodes];
      if (!number || strncasecmp(name->text, FAMILIES[f].letters + i, 3) != 0)
        continue;
      const ElementType *type = vtk_element_type(exodus->blocks.raw, number, 0);
      for (size_t t = 0; t < sizeof UNLIKE_VTK / sizeof *UNLIKE_VTK; t++)
        if (type && UNLIKE_VTK[t].n_nodes == n_nodes && !exodus->has_vtk_order)
          return &UNLIKE_VTK[t];
      return type;
    }
  scan_fail(
      exodus->scanner,
      "the element type \"%s\" with %lld nodes is not supported; use one such as TRI3, QUAD9, "
      "TETRA10 or HEX8",
      name->text, (long long)n_nodes);
  return NULL;
}

// One array with a row for each axis, or three arrays.
static void read_nodes(Exodus *exodus) {
  static const char *const AXES[] = {"coordx", "coordy", "coordz"};
  const Numbers table = variable(exodus, "coord")->numbers;
  const int64_t n_rows = variable(exodus, "coord")->n_rows;
  Numbers axes[3] = {{0}};
  for (int d = 0; d < 3; d++) {
    axes[d] = !table.n     ? variable(exodus, AXES[d])->numbers
              : d < n_rows ? (Numbers){table.n / n_rows, table.values + d * (table.n / n_rows)}
                           : (Numbers){0};
    if (axes[d].n || d == 1)
      numbers_expect(exodus->scanner, &axes[d], axes[0].n, AXES[d]);
  }
  exodus->n_coordinates = axes[2].n ? 3 : 2;
  blocks_begin(&exodus->blocks);
  for (int64_t i = 0; i < axes[0].n && !exodus->scanner->failed; i++) {
    double x[3];
    for (int d = 0; d < 3; d++)
      x[d] = axes[d].n ? axes[d].values[i] : 0;
    blocks_add_point(&exodus->blocks, x);
  }
}

static int32_t add_group(Exodus *exodus, int kind, double id, const char *names, int64_t index) {
  RawMesh *raw = exodus->blocks.raw;
  const int32_t group = raw_mesh_numbered_group(
      raw, kind, whole_number(exodus->scanner, id, INT32_MAX, "the id of a block or set"));
  const Name name = name_in_row(variable(exodus, names), index);
  if (group >= 0 && name.text[0] && !raw->groups[group].name)
    raw->groups[group].name = string_copy(name.text);
  return group;
}

static void read_block(Exodus *exodus, int64_t index, double id) {
  RawMesh *raw = exodus->blocks.raw;
  const StoredArray *block = variable(exodus, numbered("connect", index).text);
  const int64_t n = block->n_rows;
  const Numbers points = block->numbers;
  const Name name = block->label;
  const Numbers in_use = variable(exodus, "eb_status")->numbers;
  if (n == 0 && index < in_use.n && in_use.values[index] != 0)
    scan_fail(exodus->scanner,
              "block %g lists no nodes, so it has polyhedra or the file is damaged; export the "
              "mesh again, with cells such as TETRA4 or HEX8",
              id);
  const ElementType *type = n ? element_type(exodus, &name, points.n / n) : NULL;
  if (type) {
    const int32_t group = add_group(exodus, element_dim(type->shape), id, "eb_names", index);
    const bool is_shell = strncasecmp(name.text, "SHE", 3) == 0 ||
                          (type->shape == ELEMENT_TRIANGLE && exodus->n_coordinates == 3);
    for (int64_t i = 0; i < points.n; i++)
      points.values[i]--;
    for (int64_t e = 0; e < n && !exodus->scanner->failed; e++) {
      blocks_add_cell(&exodus->blocks, type, &points.values[e * type->n_nodes], NO_TAG);
      raw_mesh_add_member(raw, group, MEMBER_ELEMENT, raw->n_elements - 1);
      index_list_add(&exodus->n_shell_sides, is_shell ? 2 : 0);
    }
  }
}

static int32_t read_ordinal(Exodus *exodus, double value, int32_t n, const char *what) {
  if (value == 0)
    scan_fail(exodus->scanner, "%s is 0, but must count from 1", what);
  return (int32_t)whole_number(exodus->scanner, value, n, what) - 1;
}

static void add_side(Exodus *exodus, int32_t group, int32_t e, double number) {
  RawMesh *raw = exodus->blocks.raw;
  const RawElement *element = &raw->elements[e];
  const int n_before = exodus->n_shell_sides.items[e];
  if (element->dim < raw->dim) {
    if (number <= n_before || !n_before)
      raw_mesh_add_member(raw, group, MEMBER_ELEMENT, e);
    return;
  }
  const int side =
      read_ordinal(exodus, number, n_before + SIDES[element->shape].n, "a side of a side set") -
      n_before;
  if (side >= 0)
    raw_mesh_add_member(raw, group, MEMBER_FACE, 6 * e + SIDES[element->shape].faces[side]);
  else // to pass over it would lose two edges in three if the writer counted as in 2D
    scan_fail(
        exodus->scanner,
        "a side set has side %g of element %d, which is its top or bottom and no edge; export "
        "the mesh with two coordinates, as TRI or QUAD elements",
        number, e + 1);
}

static void read_side_set(Exodus *exodus, int64_t index, double id) {
  const int32_t group = add_group(exodus, SIDE_SETS, id, "ss_names", index);
  const Numbers elements = variable(exodus, numbered("elem_ss", index).text)->numbers;
  Numbers sides = variable(exodus, numbered("side_ss", index).text)->numbers;
  numbers_expect(exodus->scanner, &sides, elements.n, numbered("side_ss", index).text);
  for (int64_t i = 0; i < elements.n && i < sides.n && !exodus->scanner->failed; i++) {
    const int32_t e = read_ordinal(exodus, elements.values[i], exodus->blocks.raw->n_elements,
                                   "an element of a side set");
    if (e >= 0)
      add_side(exodus, group, e, sides.values[i]);
  }
}

static void read_node_set(Exodus *exodus, int64_t index, double id) {
  RawMesh *raw = exodus->blocks.raw;
  const int32_t group = add_group(exodus, NODE_SETS, id, "ns_names", index);
  const Numbers nodes = variable(exodus, numbered("node_ns", index).text)->numbers;
  for (int64_t i = 0; i < nodes.n && !exodus->scanner->failed; i++)
    raw_mesh_add_member(
        raw, group, MEMBER_NODE,
        read_ordinal(exodus, nodes.values[i], raw->n_nodes, "a node of a node set"));
}

static void read_each(Exodus *exodus, const char *id_variable,
                      void (*read)(Exodus *exodus, int64_t index, double id)) {
  const Numbers ids = variable(exodus, id_variable)->numbers;
  if (ids.n > MAX_GROUPS)
    scan_fail(exodus->scanner, "the mesh has more than the limit of %d groups; merge some",
              MAX_GROUPS);
  for (int64_t i = 0; i < ids.n && !exodus->scanner->failed; i++)
    read(exodus, i, ids.values[i]);
}

// A side set keeps its number and name from a node set, and both keep theirs from a block.
static void settle_labels(RawMesh *raw) {
  for (int32_t g = 0; g < raw->n_groups; g++) {
    RawGroup *group = &raw->groups[g];
    for (int32_t o = 0; o < raw->n_groups && group->dim != SIDE_SETS && group->dim < raw->dim;
         o++) {
      const RawGroup *other = &raw->groups[o];
      if (other->dim >= 0 || other->dim == group->dim)
        continue;
      if (other->number == group->number)
        group->number = -1;
      if (other->name && group->name && strcasecmp(other->name, group->name) == 0) {
        free(group->name);
        group->name = NULL;
      }
    }
    group->hidden = group->number < 0 && !group->name;
  }
}

bool exodus_detect(Scanner scanner) {
  return netcdf_detect(scanner);
}

void exodus_read(Scanner *scanner, RawMesh *raw) {
  static const char *const VARIABLES[] = {
      "coord",       "coord[xyz]",  "connect[1-9]*", "eb_prop1",      "eb_names",      "eb_status",
      "[ns]s_prop1", "[ns]s_names", "elem_ss[1-9]*", "side_ss[1-9]*", "node_ns[1-9]*", NULL};
  scanner->is_placeless = true;
  Exodus exodus = {.scanner = scanner,
                   .arrays = netcdf_read(scanner, VARIABLES, "elem_type"),
                   .blocks = {.raw = raw}};
  if (!variable(&exodus, "eb_prop1")->n_rows)
    scan_fail(scanner,
              "this HDF5 or netCDF file is damaged or no Exodus II mesh; if it belongs to an XDMF "
              "file, name that one. MED, CGNS and Fluent's .msh.h5 are not read: export Gmsh, "
              "Exodus II or ASCII Fluent instead");
  const char *title = variable(&exodus, "/")->label.text;
  exodus.has_vtk_order =
      strstr(title, "Created by meshio") || strstr(title, "Created by vtkExodusIIWriter");
  read_nodes(&exodus);
  read_each(&exodus, "eb_prop1", read_block);
  read_each(&exodus, "ss_prop1", read_side_set);
  read_each(&exodus, "ns_prop1", read_node_set);
  settle_labels(raw);
  for (int32_t e = 0; e < raw->n_elements; e++)
    raw->elements[e].id++; // Exodus counts from 1
  stored_arrays_free(&exodus.arrays);
  blocks_free(&exodus.blocks);
  free(exodus.n_shell_sides.items);
}
