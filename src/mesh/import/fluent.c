// Fluent's ASCII mesh: sections in parentheses, with hexadecimal indices. It lists faces with the
// cells on their two sides, and the cells are put together from those. meshio lists cells instead.
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/mesh/import/arrays.h"
#include "src/mesh/import/fluent_cells.h"
#include "src/mesh/import/formats.h"

enum {
  SECTION_DIMENSION = 2,
  SECTION_NODES = 10,
  SECTION_CELLS = 12,
  SECTION_FACES = 13,
  SECTION_ZONE = 39,
  SECTION_ZONE_NAME = 45,
  SECTION_CELL_TREE = 58,
  SECTION_FACE_TREE = 59,
  FIRST_BINARY_SECTION = 2000,
  INTERIOR_FACES = 2,
  MIXED = 0,
  POLYGONAL = 5,
};

// (zone first last kind shape). Zone 0 only declares a total.
typedef struct {
  int64_t zone, first, last, kind, shape;
  const char *place;
} Range;

typedef struct {
  Scanner *scanner;
  RawMesh *raw;
  int dim;
  FluentCells cells;
  int n_cell_zones;
  Range *cell_zones;
  bool has_faces;
  int64_t n_faces_due;
} Fluent;

static bool accept(Scanner *scanner, const char *text) {
  scan_skip_space(scanner);
  return scan_accept(scanner, text);
}

static void expect(Scanner *scanner, const char *parenthesis) {
  if (!accept(scanner, parenthesis))
    scan_expected(scanner, *parenthesis == '(' ? "\"(\"" : "\")\"");
}

static int64_t read_index(Scanner *scanner, const char *what) {
  scan_skip_space(scanner);
  int64_t value = 0;
  const char *c = scanner->at;
  for (; isxdigit((unsigned char)*c) && value <= INT32_MAX; c++)
    value = 16 * value + (*c <= '9' ? *c - '0' : tolower((unsigned char)*c) - 'a' + 10);
  if (c == scanner->at || isalnum((unsigned char)*c)) {
    scan_expected(scanner, what);
    return 0;
  }
  scanner->at = c;
  return value;
}

// Moves past the parenthesis that closes the present list.
static void leave_list(Scanner *scanner) {
  bool is_quoted = false;
  int64_t depth = 1;
  for (; depth > 0 && scanner->at < scanner->end; scanner->at++) {
    if (*scanner->at == '\\' && depth > 1 && scanner->at + 1 < scanner->end) {
      scanner->at++; // settings are in Scheme, which has escapes; a comment may end in a folder
      continue;
    }
    is_quoted ^= *scanner->at == '"';
    depth += is_quoted ? 0 : (*scanner->at == '(') - (*scanner->at == ')');
  }
  if (depth > 0)
    scan_expected(scanner, "\")\"");
}

static Range read_range(Scanner *scanner) {
  expect(scanner, "(");
  Range range = {.place = scanner->at};
  range.zone = read_index(scanner, "a zone");
  range.first = read_index(scanner, "the first index");
  range.last = read_index(scanner, "the last index");
  int64_t *const optional[] = {&range.kind, &range.shape};
  for (int i = 0; i < 2; i++) {
    scan_skip_space(scanner);
    if (*scanner->at != ')')
      *optional[i] = read_index(scanner, "a type");
  }
  leave_list(scanner);
  return range;
}

// Zones of cells and of faces share one series of numbers.
static int32_t zone_group(Fluent *fluent, int64_t zone) {
  return raw_mesh_numbered_group(fluent->raw, -1, zone);
}

static void read_dimension(Fluent *fluent) {
  fluent->dim = read_index(fluent->scanner, "2 or 3") == 2 ? 2 : 3;
}

static void read_nodes(Fluent *fluent) {
  Scanner *scanner = fluent->scanner;
  const Range range = read_range(scanner);
  if (range.zone == 0 || !accept(scanner, "("))
    return;
  const int width = range.shape == 2 || range.shape == 3 ? (int)range.shape : fluent->dim;
  for (int64_t id = range.first; id <= range.last && !scanner->failed; id++) {
    double x[3] = {0};
    for (int d = 0; d < width; d++) {
      scan_skip_space(scanner);
      x[d] = scan_real(scanner, "a coordinate");
    }
    raw_mesh_add_node(fluent->raw, id, x);
  }
  expect(scanner, ")");
}

static void add_element(Fluent *fluent, int64_t zone, int64_t id, const ElementType *type,
                        const int64_t *nodes) {
  if (!type || fluent->scanner->failed)
    return;
  raw_mesh_add_element(fluent->raw, id, type, nodes);
  raw_mesh_add_member(fluent->raw, zone_group(fluent, zone), MEMBER_ELEMENT,
                      fluent->raw->n_elements - 1);
}

static void read_faces(Fluent *fluent) {
  static const int VTK_FACES[] = {[2] = 3, [3] = 5, [4] = 9};
  Scanner *scanner = fluent->scanner;
  const Range range = read_range(scanner);
  fluent->has_faces = true;
  fluent->n_faces_due += (range.zone == 0 ? 1 : -1) * (range.last - range.first + 1);
  if (range.zone == 0 || !accept(scanner, "("))
    return;
  for (int64_t id = range.first; id <= range.last && !scanner->failed; id++) {
    const int64_t n_nodes = range.shape == MIXED || range.shape == POLYGONAL
                                ? read_index(scanner, "a face's number of nodes")
                                : range.shape;
    if (n_nodes < 2 || n_nodes > 4) {
      fluent_refuse_polyhedra(scanner);
      return;
    }
    FluentFace face = {.n_nodes = (int)n_nodes};
    for (int i = 0; i < n_nodes; i++)
      face.nodes[i] = read_index(scanner, "a node");
    fluent_cells_add_face(&fluent->cells, scanner, &face);
    for (int side = 0; side < 2; side++)
      fluent_cells_attach(&fluent->cells, scanner, read_index(scanner, "a cell"));
    if (range.kind != INTERIOR_FACES)
      add_element(fluent, range.zone, id, vtk_element_type(fluent->raw, VTK_FACES[n_nodes], 0),
                  face.nodes);
  }
  expect(scanner, ")");
}

static void read_listed_cells(Fluent *fluent, const Range *range) {
  static const int VTK_CELLS[] = {[1] = 5, [2] = 10, [3] = 9, [4] = 12, [5] = 14, [6] = 13};
  if (range->shape > 6) {
    fluent_refuse_polyhedra(fluent->scanner);
    return;
  }
  const ElementType *type = vtk_element_type(fluent->raw, VTK_CELLS[range->shape], 0);
  for (int64_t id = range->first; type && id <= range->last && !fluent->scanner->failed; id++) {
    int64_t nodes[MAX_ELEMENT_VERTICES];
    for (int i = 0; i < type->n_nodes; i++)
      nodes[i] = read_index(fluent->scanner, "a node");
    add_element(fluent, range->zone, id, type, nodes);
  }
  expect(fluent->scanner, ")");
}

static void read_cells(Fluent *fluent) {
  Scanner *scanner = fluent->scanner;
  const Range range = read_range(scanner);
  if (range.zone == 0)
    return;
  if (accept(scanner, "(") && !accept(scanner, ")")) {
    if (range.shape != MIXED && !fluent->has_faces) {
      read_listed_cells(fluent, &range);
      return;
    }
    leave_list(scanner); // each cell's shape, which its faces tell as well
  }
  if (fluent->n_cell_zones == MAX_GROUPS)
    scan_fail(scanner, "the mesh has more than the limit of %d zones; merge some", MAX_GROUPS);
  fluent->cell_zones = RESIZE(Range, fluent->cell_zones, fluent->n_cell_zones + 1);
  fluent->cell_zones[fluent->n_cell_zones++] = range;
}

// (zone kind name), where the zone alone among all numbers is decimal.
static void read_zone_name(Fluent *fluent) {
  Scanner *scanner = fluent->scanner;
  expect(scanner, "(");
  const int32_t group = zone_group(fluent, scan_integer(scanner, "a zone"));
  scan_name(scanner, " \t)");
  const Name name = scan_name(scanner, " \t)");
  if (group >= 0 && name.text[0] && !fluent->raw->groups[group].name)
    fluent->raw->groups[group].name = string_copy(name.text);
  leave_list(scanner);
}

static void read_section(Fluent *fluent) {
  Scanner *scanner = fluent->scanner;
  expect(scanner, "(");
  const int64_t section =
      isdigit((unsigned char)scan_peek(scanner)) ? scan_integer(scanner, "a section") : 0;
  if (section >= FIRST_BINARY_SECTION)
    scan_fail(scanner, "this Fluent mesh is binary; write it as ASCII, or if meshio wrote it, run "
                       "\"meshio convert FILE mesh.vtu\" (Debian: meshio-tools)");
  else if (section == SECTION_CELL_TREE || section == SECTION_FACE_TREE)
    scan_fail(scanner, "the mesh has hanging nodes; write it as it was before it was adapted");
  else if (section == SECTION_DIMENSION)
    read_dimension(fluent);
  else if (section == SECTION_NODES)
    read_nodes(fluent);
  else if (section == SECTION_CELLS)
    read_cells(fluent);
  else if (section == SECTION_FACES)
    read_faces(fluent);
  else if (section == SECTION_ZONE || section == SECTION_ZONE_NAME)
    read_zone_name(fluent);
  leave_list(scanner);
}

static void assemble_cells(Fluent *fluent) {
  Scanner *scanner = fluent->scanner;
  int64_t n_cells = 0;
  if (fluent->n_faces_due > 0)
    scan_expected(scanner, "as many faces as are declared");
  for (int z = 0; z < fluent->n_cell_zones && !scanner->failed; z++) {
    const Range *range = &fluent->cell_zones[z];
    scanner->at = range->place;
    for (int64_t id = range->first; id <= range->last && !scanner->failed; id++, n_cells++) {
      int64_t nodes[MAX_ELEMENT_VERTICES];
      add_element(fluent, range->zone, id,
                  fluent_cells_assemble(&fluent->cells, fluent->raw, id, nodes), nodes);
    }
  }
  if (n_cells != fluent->cells.ids.n_keys)
    scan_fail(scanner,
              "the faces bound %d cells, but the zones have %" PRId64
              "; the file is damaged or cut short",
              fluent->cells.ids.n_keys, n_cells);
}

bool fluent_detect(Scanner scanner) {
  return accept(&scanner, "(") && isdigit((unsigned char)scan_peek(&scanner));
}

void fluent_read(Scanner *scanner, RawMesh *raw) {
  Fluent fluent = {.scanner = scanner, .raw = raw, .dim = 3, .cells = {.ids = {.width = 1}}};
  for (scan_skip_space(scanner); scanner->at < scanner->end; scan_skip_space(scanner))
    read_section(&fluent);
  assemble_cells(&fluent);
  fluent_cells_free(&fluent.cells);
  free(fluent.cell_zones);
}
