// SU2's native format. Markers are boundaries and zones are regions. Each zone has its own points.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "src/mesh/import/arrays.h"
#include "src/mesh/import/formats.h"

typedef struct {
  Scanner *scanner;
  PointBlocks blocks;
  int dim;
  int64_t zone, n_markers_due;
  int32_t marker;
} Su2;

static void skip_comments(Scanner *scanner) {
  for (scan_skip_space(scanner); scan_peek(scanner) == '%'; scan_skip_space(scanner))
    scan_next_line(scanner);
}

static void next_line(Scanner *scanner) {
  scan_next_line(scanner);
  skip_comments(scanner);
}

static bool accept_key(Scanner *scanner, const char *key) {
  Scanner ahead = *scanner;
  if (!scan_accept(&ahead, key) || !scan_accept(&ahead, "="))
    return false;
  scanner->at = ahead.at;
  return true;
}

static int64_t read_count(Scanner *scanner, const char *what) {
  return scan_check_count(scanner, scan_integer(scanner, what), what);
}

// A line may end with the index that its place gives anyway.
static void finish_line(Scanner *scanner) {
  for (int i = 0; i < 2 && isdigit((unsigned char)scan_peek(scanner)); i++)
    scan_integer(scanner, "an index");
  if (!scan_at_line_end(scanner) && scan_peek(scanner) != '%')
    scan_expected(scanner, "the end of the line");
}

// The points may come after the elements, so they are looked for first.
static void read_points(Su2 *su2) {
  Scanner *scanner = su2->scanner;
  const char *origin = scanner->at;
  while (!accept_key(scanner, "NPOIN") && !scanner->failed) {
    next_line(scanner);
    if (scanner->at == scanner->end || accept_key(scanner, "NDIME"))
      scan_expected(scanner, "NPOIN=");
  }
  blocks_begin(&su2->blocks);
  for (int64_t n = read_count(scanner, "the number of points"); n > 0 && !scanner->failed; n--) {
    next_line(scanner);
    double x[3] = {0};
    for (int d = 0; d < su2->dim; d++)
      x[d] = scan_real(scanner, "a coordinate");
    finish_line(scanner);
    blocks_add_point(&su2->blocks, x);
  }
  if (!scanner->failed)
    scanner->at = origin;
}

static void read_elements(Su2 *su2, bool of_marker) {
  Scanner *scanner = su2->scanner;
  RawMesh *raw = su2->blocks.raw;
  for (int64_t n = read_count(scanner, "the number of elements"); n > 0 && !scanner->failed; n--) {
    next_line(scanner);
    const ElementType *type = vtk_element_type(raw, scan_integer(scanner, "an element type"), 0);
    double points[MAX_ELEMENT_NODES];
    for (int i = 0; type && i < type->n_nodes; i++)
      points[i] = (double)scan_integer(scanner, "the index of a point");
    finish_line(scanner);
    blocks_add_cell(&su2->blocks, type, points, of_marker ? NO_TAG : (double)su2->zone);
    if (of_marker)
      raw_mesh_add_member(raw, su2->marker, MEMBER_ELEMENT, raw->n_elements - 1);
  }
}

static void read_marker(Su2 *su2) {
  Scanner *scanner = su2->scanner;
  const Name name = scan_name(scanner, "%");
  if (!name.text[0])
    scan_expected(scanner, "the marker's name");
  const bool is_number = !name.text[strspn(name.text, "0123456789")];
  su2->marker = is_number
                    ? raw_mesh_numbered_group(su2->blocks.raw, -1, strtoll(name.text, NULL, 10))
                    : raw_mesh_named_group(su2->blocks.raw, name.text);
  next_line(scanner);
  if (!accept_key(scanner, "MARKER_ELEMS"))
    scan_expected(scanner, "MARKER_ELEMS=");
  read_elements(su2, true);
  su2->n_markers_due--;
}

// Returns whether lines of data may follow that are of no use here.
static bool read_entry(Su2 *su2) {
  Scanner *scanner = su2->scanner;
  if (accept_key(scanner, "IZONE")) {
    su2->zone = scan_integer(scanner, "the zone's number");
  } else if (accept_key(scanner, "NDIME")) {
    const int64_t dim = scan_integer(scanner, "2 or 3");
    if (dim != 2 && dim != 3)
      scan_fail(scanner, "NDIME must be 2 or 3");
    su2->dim = dim == 2 ? 2 : 3;
    read_points(su2);
  } else if (accept_key(scanner, "NPOIN")) {
    for (int64_t n = read_count(scanner, "the number of points"); n > 0; n--)
      next_line(scanner);
  } else if (accept_key(scanner, "NELEM")) {
    read_elements(su2, false);
  } else if (accept_key(scanner, "NMARK")) {
    su2->n_markers_due += read_count(scanner, "the number of markers");
  } else if (accept_key(scanner, "MARKER_TAG")) {
    read_marker(su2);
  } else {
    return true; // such as the boxes for free-form deformation
  }
  return false;
}

bool su2_detect(Scanner scanner) {
  skip_comments(&scanner);
  return accept_key(&scanner, "NDIME") || accept_key(&scanner, "NZONE");
}

void su2_read(Scanner *scanner, RawMesh *raw) {
  Su2 su2 = {.scanner = scanner, .blocks = {.raw = raw}, .zone = NO_TAG};
  bool is_skipping = false;
  for (skip_comments(scanner); scanner->at < scanner->end; next_line(scanner))
    if (isalpha((unsigned char)scan_peek(scanner)))
      is_skipping = read_entry(&su2);
    else if (!is_skipping)
      scan_fail(scanner, "there are more lines than the count above them; correct that count");
  if (su2.n_markers_due > 0)
    scan_expected(scanner, "as many markers as NMARK counts");
  blocks_free(&su2.blocks);
}
