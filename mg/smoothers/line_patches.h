// Exact solves on lines of cells (cell_lines.h). A line's matrix is the overlay of its cells' patch
// matrices, and is banded.
#pragma once

#include "mg/levels/level_operator.h"

typedef struct LinePatches LinePatches;

LinePatches *line_patches_create(const LevelOperator *op);
void line_patches_destroy(LinePatches *patches);

bool line_patches_hold(const LinePatches *patches, int cell);

// Takes one from a node's count wherever two cells of a line share it.
void line_patches_discount(const LinePatches *patches, double *counts);

// Give every batch's constrained patch matrices, then factorise.
void line_patches_add_cells(LinePatches *patches, const Batch *batch, const Real *matrices);
void line_patches_factorise(LinePatches *patches);

// x += factor W A_line^-1 r for each line, with a weight per node; on ghosts too.
void line_patches_correct(const LinePatches *patches, Orientation orientation, double factor,
                          const double *weights, const double *r, double *x);
