// AVS UCD as deal.II reads it: a line of counts, the nodes, then cells and faces, each with a
// material or boundary number. Data on nodes and cells may follow, and is left unread.
#include <strings.h>

#include "src/mesh/import/formats.h"

static const uint8_t CORNERS[] = {0, 2, 8, 6, 18, 20, 26, 24};
static const uint8_t SIMPLEX[] = {0, 2, 5, 9}, PRISM[] = {0, 2, 5, 12, 14, 17};

static const struct {
  const char *name;
  ElementType type;
} TYPES[] = {
    {"pt", {ELEMENT_POINT, 1, CORNERS}},     {"line", {ELEMENT_LINE, 2, CORNERS}},
    {"quad", {ELEMENT_QUAD, 4, CORNERS}},    {"hex", {ELEMENT_HEX, 8, CORNERS}},
    {"tri", {ELEMENT_TRIANGLE, 3, SIMPLEX}}, {"tet", {ELEMENT_TET, 4, SIMPLEX}},
    {"prism", {ELEMENT_PRISM, 6, PRISM}},
};

static void skip_comments(Scanner *scanner) {
  for (scan_skip_space(scanner); scan_peek(scanner) == '#'; scan_skip_space(scanner))
    scan_next_line(scanner);
}

static void finish_line(Scanner *scanner) {
  if (!scan_at_line_end(scanner) && scan_peek(scanner) != '#')
    scan_expected(scanner, "the end of the line");
  skip_comments(scanner);
}

static void read_node(Scanner *scanner, RawMesh *raw) {
  const int64_t id = scan_integer(scanner, "a node id");
  double x[3];
  for (int d = 0; d < 3; d++)
    x[d] = scan_real(scanner, "a coordinate");
  raw_mesh_add_node(raw, id, x);
}

// NULL after a failure.
static const ElementType *read_type(Scanner *scanner, RawMesh *raw) {
  const Name name = scan_name(scanner, " \t");
  for (size_t i = 0; i < sizeof TYPES / sizeof *TYPES; i++)
    if (strcasecmp(name.text, TYPES[i].name) == 0)
      return &TYPES[i].type;
  if (strcasecmp(name.text, "pyr") == 0)
    raw_mesh_refuse_pyramids(raw);
  scan_fail(scanner, "expected line, tri, quad, tet, prism or hex, found \"%s\"", name.text);
  return NULL;
}

static void read_element(Scanner *scanner, RawMesh *raw) {
  const int64_t id = scan_integer(scanner, "an element id");
  const int64_t number = scan_integer(scanner, "a material or boundary number");
  const ElementType *type = read_type(scanner, raw);
  if (!type)
    return;
  int64_t nodes[MAX_ELEMENT_NODES];
  for (int i = 0; i < type->n_nodes; i++)
    nodes[i] = scan_integer(scanner, "a node id");
  raw_mesh_add_element(raw, id, type, nodes);
  if (number != -1 && number != UINT32_MAX) // deal.II's mark of an inner face
    raw_mesh_add_member(raw, raw_mesh_numbered_group(raw, element_dim(type->shape), number),
                        MEMBER_ELEMENT, raw->n_elements - 1);
}

bool ucd_detect(Scanner scanner) {
  skip_comments(&scanner);
  for (int i = 0; i < 5; i++)
    scan_integer(&scanner, "a count");
  finish_line(&scanner);
  return !scanner.failed;
}

static int64_t read_count(Scanner *scanner, const char *what) {
  return scan_check_count(scanner, scan_integer(scanner, what), what);
}

void ucd_read(Scanner *scanner, RawMesh *raw) {
  skip_comments(scanner);
  const int64_t n_nodes = read_count(scanner, "the number of nodes");
  const int64_t n_elements = read_count(scanner, "the number of elements");
  bool has_data = false;
  for (int i = 0; i < 3; i++)
    has_data |= scan_integer(scanner, "a count") != 0;
  finish_line(scanner);
  for (int64_t i = 0; i < n_nodes + n_elements && !scanner->failed; i++) {
    (i < n_nodes ? read_node : read_element)(scanner, raw);
    finish_line(scanner);
  }
  if (!has_data && scanner->at != scanner->end)
    scan_fail(scanner, "there are more elements than the first line counts; correct that count");
}
