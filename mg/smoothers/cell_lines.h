// Stretched cells, stacked across their large faces. An error that is smooth along such a stack and
// rough across it is seen neither by cell patches nor by the coarser level, so the stack has to be
// solved as one patch.
#pragma once

#include "mg/levels/level_operator.h"

// Whether any tree is stretched enough for lines to pay.
bool mesh_needs_lines(const Domain *domain);

// Lines of two or more cells of the level's own. They end where this rank's cells do.
typedef struct {
  int n_lines;
  int32_t *starts; // per line, into the cells
  int32_t *cells;  // each a neighbour of the one before
} CellLines;

CellLines cell_lines_find(const LevelOperator *op);
void cell_lines_clear(CellLines *lines);
