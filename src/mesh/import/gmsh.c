// Gmsh's MSH 1, 2.2 and 4.1. A binary file has the fields of an ASCII one, except that 2.2 gathers
// its elements in blocks and keeps the count at the head of a section as text.
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "src/base/memory.h"
#include "src/mesh/import/formats.h"

typedef struct {
  Scanner *scanner;
  RawMesh *raw;
  int version; // 1, 2 or 4
  bool swap_bytes;
  int size_bytes; // of the writer's size_t
  // In 4.1 an element is in the groups of its entity, which may be declared later.
  KeyTable entities;
  IndexList element_entities;
  IndexList entity_groups; // pairs
} Gmsh;

static const uint8_t LINE[] = {0, 2, 1};
static const uint8_t QUAD[] = {0, 2, 8, 6, 1, 5, 7, 3, 4};
static const uint8_t HEX[] = {0,  2,  8,  6,  18, 20, 26, 24, 1,  3,  9,  5,  11, 7,
                              17, 15, 19, 21, 23, 25, 4,  10, 12, 14, 16, 22, 13};
static const uint8_t TRIANGLE[] = {0, 2, 5, 1, 4, 3};
static const uint8_t TET[] = {0, 2, 5, 9, 1, 4, 3, 6, 8, 7};
static const uint8_t PRISM[] = {0, 2, 5, 12, 14, 17, 1, 3, 6, 4, 8, 11, 13, 15, 16, 7, 9, 10};

// By Gmsh's type number.
static const ElementType TYPES[] = {
    [15] = {ELEMENT_POINT, 1, LINE},       [1] = {ELEMENT_LINE, 2, LINE},
    [8] = {ELEMENT_LINE, 3, LINE},         [3] = {ELEMENT_QUAD, 4, QUAD},
    [16] = {ELEMENT_QUAD, 8, QUAD},        [10] = {ELEMENT_QUAD, 9, QUAD},
    [5] = {ELEMENT_HEX, 8, HEX},           [17] = {ELEMENT_HEX, 20, HEX},
    [12] = {ELEMENT_HEX, 27, HEX},         [2] = {ELEMENT_TRIANGLE, 3, TRIANGLE},
    [9] = {ELEMENT_TRIANGLE, 6, TRIANGLE}, [4] = {ELEMENT_TET, 4, TET},
    [11] = {ELEMENT_TET, 10, TET},         [6] = {ELEMENT_PRISM, 6, PRISM},
    [18] = {ELEMENT_PRISM, 15, PRISM},     [13] = {ELEMENT_PRISM, 18, PRISM},
};
enum { PYRAMID_5 = 7, PYRAMID_13 = 19, PYRAMID_14 = 14 };

// NULL after a failure.
static const ElementType *element_type(Gmsh *gmsh, int64_t number) {
  const uint64_t index = (uint64_t)number;
  if (index < sizeof TYPES / sizeof *TYPES && TYPES[index].n_nodes)
    return &TYPES[index];
  if (number == PYRAMID_5 || number == PYRAMID_13 || number == PYRAMID_14)
    raw_mesh_refuse_pyramids(gmsh->raw);
  scan_fail(gmsh->scanner,
            "element type %" PRId64 " is not of first or second order; in Gmsh set "
            "\"Mesh.ElementOrder = 2;\"",
            number);
  return NULL;
}

static void read_bytes(Gmsh *gmsh, unsigned char *bytes, int n, const char *what) {
  Scanner *scanner = gmsh->scanner;
  if (scanner->end - scanner->at < n) {
    scanner->at = scanner->end;
    scan_expected(scanner, what);
    return;
  }
  for (int i = 0; i < n; i++)
    bytes[gmsh->swap_bytes ? n - 1 - i : i] = (unsigned char)*scanner->at++;
}

static int64_t read_text_integer(Gmsh *gmsh, const char *what) {
  scan_skip_space(gmsh->scanner);
  return scan_integer(gmsh->scanner, what);
}

static int64_t read_int(Gmsh *gmsh, const char *what) {
  if (!gmsh->scanner->binary)
    return read_text_integer(gmsh, what);
  int32_t value = 0;
  read_bytes(gmsh, (unsigned char *)&value, sizeof value, what);
  return value;
}

static int64_t read_size(Gmsh *gmsh, const char *what) {
  if (!gmsh->scanner->binary || gmsh->size_bytes == 4)
    return read_int(gmsh, what);
  int64_t value = 0;
  read_bytes(gmsh, (unsigned char *)&value, sizeof value, what);
  return value;
}

static double read_coordinate(Gmsh *gmsh) {
  if (!gmsh->scanner->binary) {
    scan_skip_space(gmsh->scanner);
    return scan_real(gmsh->scanner, "a coordinate");
  }
  double value = 0;
  read_bytes(gmsh, (unsigned char *)&value, sizeof value, "a coordinate");
  return value;
}

static int64_t read_count(Gmsh *gmsh, const char *what) {
  return scan_check_count(gmsh->scanner, read_size(gmsh, what), what);
}

static int64_t read_count_line(Gmsh *gmsh, const char *what) {
  const int64_t count = scan_check_count(gmsh->scanner, read_text_integer(gmsh, what), what);
  scan_next_line(gmsh->scanner);
  return count;
}

static int checked_dimension(Gmsh *gmsh, int64_t dim) {
  if (dim >= 0 && dim <= 3)
    return (int)dim;
  scan_fail(gmsh->scanner, "expected a dimension from 0 to 3, found %" PRId64, dim);
  return 0;
}

// A sign only says which way the entity is turned.
static int32_t physical_group(Gmsh *gmsh, int dim, int64_t tag) {
  return raw_mesh_numbered_group(gmsh->raw, dim, tag < 0 && tag > INT64_MIN ? -tag : tag);
}

static void read_node(Gmsh *gmsh, int64_t id) {
  double x[3];
  for (int d = 0; d < 3; d++)
    x[d] = read_coordinate(gmsh);
  raw_mesh_add_node(gmsh->raw, id, x);
}

static void read_element(Gmsh *gmsh, int64_t id, const ElementType *type) {
  int64_t nodes[MAX_ELEMENT_NODES];
  for (int i = 0; i < type->n_nodes; i++)
    nodes[i] = read_size(gmsh, "a node id");
  raw_mesh_add_element(gmsh->raw, id, type, nodes);
}

static void read_format(Gmsh *gmsh) {
  Scanner *scanner = gmsh->scanner;
  scan_skip_space(scanner);
  const double version = scan_real(scanner, "the format's version");
  const bool binary = scan_integer(scanner, "0 for ASCII or 1 for binary") != 0;
  const int64_t size = scan_integer(scanner, "the size of a number");
  gmsh->version = version < 3 ? 2 : 4;
  gmsh->size_bytes = gmsh->version == 4 && size == 8 ? 8 : 4;
  if (!(version >= 2 && version < 3) && version != 4.1)
    scan_fail(scanner, "MSH version %g is not supported; mesh it again with \"gmsh -format msh41\"",
              version);
  if (!binary)
    return;
  if (size != 8 && !(size == 4 && gmsh->version == 4))
    scan_fail(scanner, "numbers of %" PRId64 " bytes are not supported; save as ASCII", size);
  scan_next_line(scanner);
  scanner->binary = true;
  const int64_t one = read_int(gmsh, "the mark of the byte order");
  gmsh->swap_bytes = one != 1;
  if (one != 1 && one != 1 << 24)
    scan_fail(scanner, "the mark of the byte order is damaged; save the mesh again");
}

static void read_names(Gmsh *gmsh) {
  Scanner *scanner = gmsh->scanner;
  for (int64_t n = read_count_line(gmsh, "the number of names"); n > 0 && !scanner->failed; n--) {
    const int dim = checked_dimension(gmsh, read_text_integer(gmsh, "a dimension"));
    const int32_t group = physical_group(gmsh, dim, scan_integer(scanner, "a physical tag"));
    const Name name = scan_name(scanner, "");
    if (group >= 0 && name.text[0] && !gmsh->raw->groups[group].name)
      gmsh->raw->groups[group].name = string_copy(name.text);
  }
}

static void read_nodes_v2(Gmsh *gmsh) {
  int64_t n = read_count_line(gmsh, "the number of nodes");
  for (; n > 0 && !gmsh->scanner->failed; n--)
    read_node(gmsh, read_int(gmsh, "a node id"));
}

static void read_elements_v2(Gmsh *gmsh) {
  Scanner *scanner = gmsh->scanner;
  int64_t n = read_count_line(gmsh, "the number of elements");
  while (n > 0 && !scanner->failed) {
    int64_t id = scanner->binary ? 0 : read_int(gmsh, "an element id");
    const ElementType *type = element_type(gmsh, read_int(gmsh, "an element type"));
    int64_t n_block = scanner->binary ? read_count(gmsh, "the size of a block") : 1;
    const int64_t n_tags = read_count(gmsh, "the number of tags");
    for (; n_block > 0 && type && !scanner->failed; n_block--, n--) {
      if (scanner->binary)
        id = read_int(gmsh, "an element id");
      const int32_t group =
          physical_group(gmsh, element_dim(type->shape), n_tags ? read_int(gmsh, "a tag") : 0);
      for (int64_t i = 1; i < n_tags && !scanner->failed; i++)
        read_int(gmsh, "a tag");
      read_element(gmsh, id, type);
      if (!scanner->binary && !scan_at_line_end(scanner))
        scan_expected(scanner, "the end of the element's line");
      raw_mesh_add_member(gmsh->raw, group, MEMBER_ELEMENT, gmsh->raw->n_elements - 1);
    }
  }
}

static int32_t read_entity(Gmsh *gmsh, int dim) {
  return key_table_add(&gmsh->entities, (const int64_t[]){dim, read_int(gmsh, "an entity tag")});
}

static void read_entities_v4(Gmsh *gmsh) {
  Scanner *scanner = gmsh->scanner;
  int64_t counts[4];
  for (int dim = 0; dim < 4; dim++)
    counts[dim] = read_count(gmsh, "the number of entities");
  for (int dim = 0; dim < 4; dim++)
    for (int64_t i = 0; i < counts[dim] && !scanner->failed; i++) {
      const int32_t entity = read_entity(gmsh, dim);
      for (int d = 0; d < (dim ? 6 : 3); d++) // the bounding box
        read_coordinate(gmsh);
      for (int64_t n = read_count(gmsh, "the number of tags"); n > 0 && !scanner->failed; n--) {
        index_list_add(&gmsh->entity_groups, entity);
        index_list_add(&gmsh->entity_groups, physical_group(gmsh, dim, read_int(gmsh, "a tag")));
      }
      int64_t n = dim ? read_count(gmsh, "the number of bounding entities") : 0;
      for (; n > 0 && !scanner->failed; n--)
        read_int(gmsh, "an entity tag");
    }
}

// Returns the number of blocks.
static int64_t read_header_v4(Gmsh *gmsh, const char *total) {
  const int64_t n_blocks = read_count(gmsh, "the number of blocks");
  read_count(gmsh, total);
  read_size(gmsh, "the smallest id");
  read_size(gmsh, "the largest id");
  return n_blocks;
}

static void read_nodes_v4(Gmsh *gmsh) {
  Scanner *scanner = gmsh->scanner;
  for (int64_t b = read_header_v4(gmsh, "the number of nodes"); b > 0 && !scanner->failed; b--) {
    const int dim = checked_dimension(gmsh, read_int(gmsh, "a dimension"));
    read_int(gmsh, "an entity tag");
    const int n_parameters = read_int(gmsh, "0 or 1 for parametric nodes") ? dim : 0;
    const int64_t n = read_count(gmsh, "the number of nodes");
    // All ids come before all coordinates: follow the ids with a second cursor.
    Scanner id_scanner = *scanner;
    Gmsh ids = *gmsh;
    ids.scanner = &id_scanner;
    for (int64_t i = 0; i < n && !scanner->failed; i++)
      read_size(gmsh, "a node id");
    for (int64_t i = 0; i < n && !scanner->failed; i++) {
      read_node(gmsh, read_size(&ids, "a node id"));
      for (int p = 0; p < n_parameters; p++)
        read_coordinate(gmsh);
    }
  }
}

static void read_elements_v4(Gmsh *gmsh) {
  Scanner *scanner = gmsh->scanner;
  for (int64_t b = read_header_v4(gmsh, "the number of elements"); b > 0 && !scanner->failed; b--) {
    const int dim = checked_dimension(gmsh, read_int(gmsh, "a dimension"));
    const int32_t entity = read_entity(gmsh, dim);
    const ElementType *type = element_type(gmsh, read_int(gmsh, "an element type"));
    int64_t n = read_count(gmsh, "the number of elements");
    for (; n > 0 && type && !scanner->failed; n--) {
      read_element(gmsh, read_size(gmsh, "an element id"), type);
      index_list_add(&gmsh->element_entities, entity);
    }
  }
}

static void assign_groups_v4(Gmsh *gmsh) {
  IndexList *groups = NEW(IndexList, gmsh->entities.n_keys);
  for (int32_t i = 0; i < gmsh->entity_groups.n; i += 2)
    index_list_add(&groups[gmsh->entity_groups.items[i]], gmsh->entity_groups.items[i + 1]);
  for (int32_t e = 0; e < gmsh->element_entities.n && !gmsh->scanner->failed; e++) {
    const IndexList *list = &groups[gmsh->element_entities.items[e]];
    for (int32_t i = 0; i < list->n; i++)
      raw_mesh_add_member(gmsh->raw, list->items[i], MEMBER_ELEMENT, e);
  }
  for (int32_t entity = 0; entity < gmsh->entities.n_keys; entity++)
    free(groups[entity].items);
  free(groups);
}

// Returns false for a section that is of no use here.
static bool read_section(Gmsh *gmsh, const char *name) {
  if (strcasecmp(name, "PartitionedEntities") == 0)
    scan_fail(gmsh->scanner, "the mesh is partitioned; save it without Gmsh's -part option");
  if (strcasecmp(name, "ParametricNodes") == 0)
    scan_fail(gmsh->scanner, "the nodes are parametric; in Gmsh set \"Mesh.SaveParametric = 0;\"");
  const char *heading = gmsh->scanner->at;
  scan_next_line(gmsh->scanner);
  if (strcasecmp(name, "PhysicalNames") == 0) {
    read_names(gmsh);
  } else if (strcasecmp(name, "Entities") == 0 && gmsh->version == 4) {
    read_entities_v4(gmsh);
  } else if (strcasecmp(name, "Nodes") == 0) {
    (gmsh->version == 2 ? read_nodes_v2 : read_nodes_v4)(gmsh);
  } else if (strcasecmp(name, "Elements") == 0) {
    (gmsh->version == 2 ? read_elements_v2 : read_elements_v4)(gmsh);
  } else {
    gmsh->scanner->at = heading;
    return false;
  }
  return true;
}

bool gmsh_detect(Scanner scanner) {
  return scan_find_line(&scanner, "$MeshFormat");
}

void gmsh_read(Scanner *scanner, RawMesh *raw) {
  Gmsh gmsh = {.scanner = scanner, .raw = raw, .entities = {.width = 2}};
  scan_find_line(scanner, "$MeshFormat");
  read_format(&gmsh);
  if (!scanner->failed)
    scanner->at = scanner->begin;
  while (scan_find_line(scanner, "$")) {
    const Name name = scan_name(scanner, " \t");
    char end[sizeof name.text + 4] = "$End";
    memcpy(end + 4, name.text, sizeof name.text);
    if (read_section(&gmsh, name.text)) {
      scan_skip_space(scanner);
      if (!scan_accept(scanner, end))
        scan_expected(scanner, end);
    } else if (!scan_find_line(scanner, end)) {
      scan_fail(scanner, "this section has no %s; the file may have been cut short", end);
    }
  }
  if (!scanner->failed)
    assign_groups_v4(&gmsh);
  key_table_free(&gmsh.entities);
  free(gmsh.element_entities.items);
  free(gmsh.entity_groups.items);
}

static void read_elements_v1(Gmsh *gmsh) {
  Scanner *scanner = gmsh->scanner;
  int64_t n = read_count_line(gmsh, "the number of elements");
  for (; n > 0 && !scanner->failed; n--) {
    const int64_t id = read_int(gmsh, "an element id");
    const ElementType *type = element_type(gmsh, read_int(gmsh, "an element type"));
    if (!type)
      return;
    const int32_t group = physical_group(gmsh, element_dim(type->shape), read_int(gmsh, "a tag"));
    read_int(gmsh, "a tag");
    if (read_int(gmsh, "the number of nodes") != type->n_nodes)
      scan_fail(scanner, "an element of this type has %d nodes", type->n_nodes);
    read_element(gmsh, id, type);
    raw_mesh_add_member(gmsh->raw, group, MEMBER_ELEMENT, gmsh->raw->n_elements - 1);
  }
}

static void expect_line(Scanner *scanner, const char *text) {
  scan_skip_space(scanner);
  if (!scan_accept(scanner, text))
    scan_expected(scanner, text);
}

bool gmsh_1_detect(Scanner scanner) {
  scan_skip_space(&scanner);
  return scan_accept(&scanner, "$NOD") && scan_at_line_end(&scanner);
}

void gmsh_1_read(Scanner *scanner, RawMesh *raw) {
  Gmsh gmsh = {.scanner = scanner, .raw = raw, .version = 1};
  expect_line(scanner, "$NOD");
  read_nodes_v2(&gmsh);
  expect_line(scanner, "$ENDNOD");
  expect_line(scanner, "$ELM");
  read_elements_v1(&gmsh);
  expect_line(scanner, "$ENDELM");
}
