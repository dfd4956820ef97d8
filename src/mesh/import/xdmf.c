// XDMF, with its arrays in HDF5 files or in the XML. FEniCS writes tags as further grids, which
// borrow the first one's points; meshio writes the facets as a second file.
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "src/base/memory.h"
#include "src/mesh/import/formats.h"
#include "src/mesh/import/hdf5_input.h"
#include "src/mesh/import/xml.h"

// Many items may name one large dataset, so both their number and their sum are limited.
enum { MAX_ITEMS = 4000, MAX_NUMBERS = 3 * MAX_ARRAY_LENGTH };

typedef struct {
  Scanner *scanner;
  PointBlocks *blocks;
  int file, n_items;
  int64_t n_numbers;
  const XmlNode *first_grid;
  const XmlNode *geometry; // whose points are the present block
  Name tag_names[4];       // by dimension
  bool has_tags;
} Xdmf;

typedef struct {
  const char *name, *short_name;
  int number, vtk_number;
} Topology;

// Nodes are in VTK's order. In a mixed topology, the first three give their number of nodes.
static const Topology TOPOLOGIES[] = {
    {"Polyvertex", "", 1, 2},
    {"Polyline", "", 2, 4},
    {"Polygon", "", 3, 7},
    {"Triangle", "", 4, 5},
    {"Quadrilateral", "", 5, 9},
    {"Tetrahedron", "", 6, 10},
    {"Pyramid", "", 7, 14},
    {"Wedge", "", 8, 13},
    {"Hexahedron", "", 9, 12},
    {"Edge_3", "", 34, 21},
    {"Quadrilateral_9", "Quad_9", 35, 28},
    {"Triangle_6", "Tri_6", 36, 22},
    {"Quadrilateral_8", "Quad_8", 37, 23},
    {"Tetrahedron_10", "Tet_10", 38, 24},
    {"Pyramid_13", "", 39, 27},
    {"Wedge_15", "", 40, 26},
    {"Wedge_18", "", 41, 32},
    {"Hexahedron_20", "Hex_20", 48, 25},
    {"Hexahedron_27", "Hex_27", 50, 29},
};
enum { POLYLINE = 2, POLYGON = 3 };

static const char *type_of(const XmlNode *node, const char *key, const char *fallback) {
  return xml_attribute(node, key, xml_attribute(node, "Type", fallback));
}

// FILE:/DATASET
static Numbers read_heavy_data(Xdmf *xdmf, const XmlNode *item) {
  char *name = string_copy(text_string(&item->text)), *start = name + strspn(name, " \t\r\n");
  for (size_t n = strlen(start); n > 0 && strchr(" \t\r\n", start[n - 1]); n--)
    start[n - 1] = '\0';
  char *colon = strstr(start, ":/");
  colon = colon ? colon : strchr(start, ':');
  Numbers numbers = {0};
  if (colon) {
    *colon = '\0';
    MeshFiles *files = xdmf->blocks->raw->files;
    const int file = mesh_files_find(files, xdmf->file, start);
    numbers = hdf5_input_numbers(xdmf->scanner, files->items[file].path, colon + 1);
  } else {
    scan_fail(xdmf->scanner, "expected FILE:/DATASET, found \"%.80s\"", start);
  }
  free(name);
  return numbers;
}

static Numbers read_data(Xdmf *xdmf, const XmlNode *owner) {
  Scanner *scanner = xdmf->scanner;
  const XmlNode *item = xml_require(scanner, owner, "DataItem");
  const char *format = xml_attribute(item, "Format", "XML");
  const bool is_text = strcasecmp(format, "XML") == 0;
  if (xml_attribute(item, "Reference", NULL) ||
      strcasecmp(type_of(item, "ItemType", "Uniform"), "Uniform") != 0 ||
      (!is_text && strncasecmp(format, "HDF", 3) != 0))
    scan_fail(scanner, "this <DataItem> is not a plain array; write it whole, as HDF or XML");
  if (++xdmf->n_items > MAX_ITEMS || xdmf->n_numbers > MAX_NUMBERS)
    scan_fail(scanner,
              "the limit is %d arrays with %d numbers in all; write the mesh alone, as one grid",
              MAX_ITEMS, MAX_NUMBERS);
  if (!item || scanner->failed)
    return (Numbers){0};
  Numbers numbers = is_text ? numbers_parse(scanner, text_string(&item->text), "<DataItem>")
                            : read_heavy_data(xdmf, item);
  xdmf->n_numbers += numbers.n;
  const Numbers extents =
      numbers_parse(scanner, xml_attribute(item, "Dimensions", ""), "Dimensions");
  double n = 1;
  for (int64_t d = 0; d < extents.n; d++)
    n *= extents.values[d];
  if (extents.n > 0)
    numbers_expect(scanner, &numbers,
                   whole_number(scanner, n, MAX_ARRAY_LENGTH, "the product of Dimensions"),
                   "<DataItem>");
  free(extents.values);
  return numbers;
}

// A part that is included or referred to is taken for the first grid's.
static const XmlNode *own_part(const XmlNode *grid, const char *name) {
  const XmlNode *part = xml_child(grid, name);
  return xml_attribute(part, "Reference", NULL) ? NULL : part;
}

static const XmlNode *part_of(Xdmf *xdmf, const XmlNode *grid, const char *name) {
  const XmlNode *part = own_part(grid, name);
  return part ? part : xml_require(xdmf->scanner, xdmf->first_grid, name);
}

static void read_geometry(Xdmf *xdmf, const XmlNode *geometry) {
  if (!geometry || geometry == xdmf->geometry)
    return;
  xdmf->geometry = geometry;
  xml_visit(xdmf->scanner, geometry);
  const char *type = type_of(geometry, "GeometryType", "XYZ");
  const int width = strcasecmp(type, "XY") == 0 ? 2 : 3;
  if (width == 3 && strcasecmp(type, "XYZ") != 0)
    scan_fail(xdmf->scanner, "the geometry \"%s\" is not supported; write it as XY or XYZ", type);
  Numbers coordinates = read_data(xdmf, geometry);
  numbers_expect(xdmf->scanner, &coordinates, (coordinates.n + width - 1) / width * width,
                 "<Geometry>");
  blocks_add_points(xdmf->blocks, coordinates, width);
  free(coordinates.values);
}

// FEniCS gives its tags no type of number.
static bool holds_integers(Xdmf *xdmf, const XmlNode *attribute) {
  const XmlNode *item = xml_child(attribute, "DataItem");
  const char *type = xml_attribute(item, "NumberType", xml_attribute(item, "DataType", NULL));
  if (type)
    return strcasecmp(type, "Float") != 0;
  const Numbers numbers = read_data(xdmf, attribute);
  bool are_whole = true;
  for (int64_t i = 0; i < numbers.n; i++)
    are_whole &= numbers.values[i] == floor(numbers.values[i]);
  free(numbers.values);
  return are_whole;
}

static const XmlNode *tag_attribute(Xdmf *xdmf, const XmlNode *grid) {
  const XmlNode *tags = NULL;
  TagChoice choice = {0};
  for (const XmlNode *child = grid->first_child; child; child = child->next)
    if (xml_is(child, "Attribute") && xml_attribute_is(child, "Center", "Cell") &&
        strcasecmp(type_of(child, "AttributeType", "Scalar"), "Scalar") == 0 &&
        tag_choice_offer(&choice, xml_attribute(child, "Name", ""), holds_integers(xdmf, child)))
      tags = child;
  xml_visit(xdmf->scanner, grid);
  tag_choice_finish(&choice, xdmf->scanner);
  return tags;
}

// By its name, or else by its number. NULL after a failure.
static const Topology *find_topology(Xdmf *xdmf, const char *name, double number) {
  for (size_t t = 0; t < sizeof TOPOLOGIES / sizeof *TOPOLOGIES; t++)
    if (name ? *name && (strcasecmp(name, TOPOLOGIES[t].name) == 0 ||
                         strcasecmp(name, TOPOLOGIES[t].short_name) == 0)
             : number == TOPOLOGIES[t].number)
      return &TOPOLOGIES[t];
  char digits[32];
  snprintf(digits, sizeof digits, "%g", number);
  scan_fail(xdmf->scanner,
            "the topology \"%s\" is not supported; mesh with triangles, quadrilaterals, "
            "tetrahedra, prisms or hexahedra of first or second order",
            name ? name : digits);
  return NULL;
}

static const ElementType *uniform_type(Xdmf *xdmf, const XmlNode *node, const char *name) {
  const Topology *topology = find_topology(xdmf, name, 0);
  if (!topology)
    return NULL;
  const int64_t n_nodes = xml_attribute(node, "NodesPerElement", NULL)
                              ? xml_count(xdmf->scanner, node, "NodesPerElement", INT32_MAX)
                          : topology->number <= POLYLINE ? topology->number
                                                         : 0;
  return vtk_element_type(xdmf->blocks->raw, topology->vtk_number, n_nodes);
}

// Moves `at` past the head of a cell.
static const ElementType *mixed_type(Xdmf *xdmf, Numbers points, int64_t *at) {
  const Topology *topology = find_topology(xdmf, NULL, points.values[(*at)++]);
  if (!topology)
    return NULL;
  const int64_t n_nodes =
      topology->number <= POLYGON && *at < points.n
          ? whole_number(xdmf->scanner, points.values[(*at)++], INT32_MAX, "a number of nodes")
          : 0;
  return vtk_element_type(xdmf->blocks->raw, topology->vtk_number, n_nodes);
}

// Two sets of tags on the same kind of cell would merge their numbers unnoticed.
static void note_tags(Xdmf *xdmf, const XmlNode *attribute, int dim) {
  const char *name = xml_attribute(attribute, "Name", "");
  Name *earlier = &xdmf->tag_names[dim];
  if (earlier->text[0] && strncmp(earlier->text, name, MAX_NAME_LENGTH) != 0)
    scan_fail(xdmf->scanner,
              "both \"%s\" and \"%s\" tag cells of dimension %d; remove the <Grid> of one, or give "
              "them one Name to merge them",
              earlier->text, name, dim);
  snprintf(earlier->text, sizeof earlier->text, "%s", name);
  xdmf->has_tags = true;
}

static void read_cells(Xdmf *xdmf, const XmlNode *topology, const XmlNode *attribute) {
  Scanner *scanner = xdmf->scanner;
  xml_visit(scanner, topology);
  const char *name = type_of(topology, "TopologyType", "");
  const bool is_mixed = strcasecmp(name, "Mixed") == 0;
  const ElementType *type = is_mixed ? NULL : uniform_type(xdmf, topology, name);
  if (strcmp(xml_attribute(topology, "BaseOffset", "0"), "0") != 0 ||
      xml_attribute(topology, "Order", NULL))
    scan_fail(scanner, "BaseOffset and Order are not supported; count the points from 0, and list "
                       "them in the usual order");
  const Numbers points = read_data(xdmf, topology);
  Numbers tags = attribute ? read_data(xdmf, attribute) : (Numbers){0};
  xml_visit(scanner, topology);
  int64_t n_cells = 0;
  for (int64_t at = 0; at < points.n && !scanner->failed; n_cells++) {
    if (is_mixed)
      type = mixed_type(xdmf, points, &at);
    if (!type || at + type->n_nodes > points.n) {
      scan_fail(scanner, "<Topology> ends within a cell; it is damaged, or of another type");
      break;
    }
    blocks_add_cell(xdmf->blocks, type, &points.values[at],
                    n_cells < tags.n ? tags.values[n_cells] : NO_TAG);
    at += type->n_nodes;
  }
  xml_visit(scanner, attribute);
  if (attribute)
    numbers_expect(scanner, &tags, n_cells, "<Attribute>");
  if (attribute && type)
    note_tags(xdmf, attribute, element_dim(type->shape));
  free(points.values);
  free(tags.values);
}

static void read_grid(Xdmf *xdmf, const XmlNode *grid) {
  if (!xdmf->first_grid)
    xdmf->first_grid = grid;
  const bool brings_cells =
      !xdmf->blocks->is_closed && (grid == xdmf->first_grid || own_part(grid, "Topology"));
  const XmlNode *tags = tag_attribute(xdmf, grid);
  if (!tags && !brings_cells)
    return;
  // DOLFINx can write tags alone, which then count the points of the mesh's one block.
  const PointBlocks *blocks = xdmf->blocks;
  if (!blocks->is_closed || blocks->n_points_read != blocks->nodes.n ||
      own_part(grid, "Geometry") || xml_child(xdmf->first_grid, "Geometry"))
    read_geometry(xdmf, part_of(xdmf, grid, "Geometry"));
  read_cells(xdmf, part_of(xdmf, grid, "Topology"), tags);
}

// Of a series in time only the first grid counts, and only if no mesh came before it.
static void read_grids(Xdmf *xdmf, const XmlNode *parent) {
  const bool is_series = xml_attribute_is(parent, "CollectionType", "Temporal");
  for (const XmlNode *grid = parent ? parent->first_child : NULL;
       grid && !xdmf->scanner->failed && !(is_series && xdmf->first_grid); grid = grid->next)
    if (xml_is(grid, "Grid"))
      (xml_child(grid, "Grid") ? read_grids : read_grid)(xdmf, grid);
}

static void read_document(PointBlocks *blocks, int file) {
  Scanner *scanner = blocks->raw->scanner;
  Xdmf xdmf = {.scanner = scanner, .blocks = blocks, .file = file};
  XmlNode *root = xml_read(scanner, NULL);
  const XmlNode *domain = xml_require(scanner, root, "Domain");
  xml_require(scanner, domain, "Grid");
  read_grids(&xdmf, domain);
  if (blocks->is_closed && !xdmf.has_tags)
    scan_fail(scanner, "the facets have no tags; write them with one array of integers");
  xml_free(root);
}

static void read_facets(PointBlocks *blocks, int file) {
  RawMesh *raw = blocks->raw;
  Scanner *scanner = raw->scanner;
  const char *path = raw->files->items[file].path;
  const int32_t first = raw->n_elements;
  char *text;
  size_t size;
  Error error;
  bool failed = mesh_file_load(path, &text, &size, &error) != STATUS_OK;
  if (!failed) {
    Scanner facets = scanner_create(path, text, size, &error);
    if (!xdmf_detect(facets))
      scan_fail(&facets, "the facets must be an XDMF file");
    raw->scanner = &facets;
    blocks->is_closed = true;
    read_document(blocks, file);
    raw->scanner = scanner;
    failed = facets.failed;
  }
  free(text);
  for (int32_t e = first; e < raw->n_elements; e++)
    raw->elements[e].place = scanner->begin;
  scanner->is_placeless = failed;
  if (failed)
    scan_fail(scanner, "%s", error.message);
}

bool xdmf_detect(Scanner scanner) {
  return xml_detect(scanner, "Xdmf");
}

void xdmf_read(Scanner *scanner, RawMesh *raw) {
  PointBlocks blocks = {.raw = raw};
  read_document(&blocks, 0);
  const int facets = scanner->failed ? -1 : mesh_files_find_facets(raw->files, raw->facets);
  if (facets >= 0)
    read_facets(&blocks, facets);
  blocks_free(&blocks);
}
