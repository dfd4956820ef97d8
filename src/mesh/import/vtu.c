// VTK's XML format for unstructured grids. Cells of a lower dimension are the boundaries.
#include <string.h>

#include "src/base/memory.h"
#include "src/mesh/import/formats.h"
#include "src/mesh/import/vtu_array.h"

static const XmlNode *named_array(Scanner *scanner, const XmlNode *cells, const char *name) {
  for (const XmlNode *array = cells ? cells->first_child : NULL; array; array = array->next)
    if (xml_attribute_is(array, "Name", name))
      return array;
  xml_visit(scanner, cells);
  scan_fail(scanner, "<Cells> has no array \"%s\"", name);
  return NULL;
}

static const XmlNode *tag_array(Scanner *scanner, const XmlNode *piece) {
  const XmlNode *data = xml_child(piece, "CellData"), *tags = NULL;
  TagChoice choice = {0};
  for (const XmlNode *array = data ? data->first_child : NULL; array; array = array->next)
    if (strcmp(xml_attribute(array, "NumberOfComponents", "1"), "1") == 0 &&
        tag_choice_offer(&choice, xml_attribute(array, "Name", ""), vtu_array_is_integer(array)))
      tags = array;
  xml_visit(scanner, data);
  tag_choice_finish(&choice, scanner);
  return tags;
}

static void read_points(PointBlocks *blocks, const XmlNode *root, const XmlNode *piece) {
  Scanner *scanner = blocks->raw->scanner;
  const int64_t n = xml_count(scanner, piece, "NumberOfPoints", MAX_NODES);
  const XmlNode *array = xml_require(scanner, xml_require(scanner, piece, "Points"), "DataArray");
  const int width = xml_attribute_is(array, "NumberOfComponents", "2") ? 2 : 3;
  const Numbers coordinates = vtu_array_read(scanner, root, array, n * width);
  blocks_add_points(blocks, coordinates, width);
  free(coordinates.values);
}

static void read_cells(PointBlocks *blocks, const XmlNode *root, const XmlNode *piece, int64_t n) {
  Scanner *scanner = blocks->raw->scanner;
  const XmlNode *cells = xml_require(scanner, piece, "Cells");
  const Numbers types = vtu_array_read(scanner, root, named_array(scanner, cells, "types"), n);
  const Numbers ends = vtu_array_read(scanner, root, named_array(scanner, cells, "offsets"), n);
  const int64_t length =
      ends.n ? whole_number(scanner, ends.values[n - 1], MAX_ARRAY_LENGTH, "the last offset") : 0;
  const Numbers points =
      vtu_array_read(scanner, root, named_array(scanner, cells, "connectivity"), length);
  const Numbers tags = vtu_array_read(scanner, root, tag_array(scanner, piece), n);
  xml_visit(scanner, cells);
  for (int64_t c = 0, start = 0; c < types.n && c < ends.n && !scanner->failed; c++) {
    const int64_t end = whole_number(scanner, ends.values[c], points.n, "an offset");
    if (end <= start) {
      scan_fail(scanner, "the offsets do not rise; each must be where its cell's points end");
      break;
    }
    const int64_t type = whole_number(scanner, types.values[c], UINT8_MAX, "a cell's type");
    blocks_add_cell(blocks, vtk_element_type(blocks->raw, type, end - start), &points.values[start],
                    tags.n ? tags.values[c] : NO_TAG);
    start = end;
  }
  free(types.values);
  free(ends.values);
  free(points.values);
  free(tags.values);
}

bool vtu_detect(Scanner scanner) {
  return xml_detect(scanner, "VTKFile");
}

void vtu_read(Scanner *scanner, RawMesh *raw) {
  XmlNode *root = xml_read(scanner, "AppendedData");
  const XmlNode *grid = xml_child(root, "UnstructuredGrid");
  xml_visit(scanner, root);
  if (!grid)
    scan_fail(scanner,
              "this VTK file has the type \"%s\", not UnstructuredGrid; in ParaView, apply Merge "
              "Blocks or Append Datasets and save as .vtu",
              xml_attribute(root, "type", ""));
  PointBlocks blocks = {.raw = raw};
  for (const XmlNode *piece = xml_require(scanner, grid, "Piece"); piece && !scanner->failed;
       piece = piece->next) {
    const int64_t n_cells =
        xml_is(piece, "Piece") ? xml_count(scanner, piece, "NumberOfCells", MAX_ELEMENTS) : 0;
    if (n_cells == 0)
      continue;
    read_points(&blocks, root, piece);
    read_cells(&blocks, root, piece, n_cells);
  }
  blocks_free(&blocks);
  xml_free(root);
}
