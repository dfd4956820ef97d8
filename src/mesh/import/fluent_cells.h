// Puts cells together from their faces.
#pragma once

#include "src/mesh/import/raw_mesh.h"

typedef struct {
  int n_nodes;
  int64_t nodes[4]; // in their order round it
} FluentFace;

typedef struct {
  int32_t n, faces[6];
} FluentCell;

// Start with {.ids = {.width = 1}}.
typedef struct {
  KeyTable ids;
  FluentCell *cells;
  FluentFace *faces;
  int32_t n_faces, face_capacity, cell_capacity;
} FluentCells;

void fluent_cells_free(FluentCells *cells);
void fluent_cells_add_face(FluentCells *cells, Scanner *scanner, const FluentFace *face);

// Gives the last face to a cell. Id 0 is the outside.
void fluent_cells_attach(FluentCells *cells, Scanner *scanner, int64_t id);

// NULL after a failure.
const ElementType *fluent_cells_assemble(const FluentCells *cells, RawMesh *raw, int64_t id,
                                         int64_t nodes[MAX_ELEMENT_VERTICES]);

void fluent_refuse_polyhedra(Scanner *scanner);
