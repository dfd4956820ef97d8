// The distributed forest of cells. It is always 2:1 balanced across faces, edges and corners, and
// siblings share a rank, so that coarsening does not depend on the partition.
#pragma once

#include "src/mesh/cell.h"
#include "src/mesh/connectivity.h"

typedef p4est_t Forest;

typedef enum { KEEP, REFINE, COARSEN } Mark;

// All functions are collective, except for forest_cells.
Forest *forest_create(MPI_Comm comm, Connectivity *connectivity, int level);
Forest *forest_copy(Forest *forest);
void forest_destroy(Forest *forest);

// This rank's cells in their order, without hanging codes; release with free().
Cell *forest_cells(const Forest *forest);
int forest_finest_level(const Forest *forest);

// Cells stay on their ranks. A family is merged if all of it is marked so and the balance allows.
// No marks at all refine every cell.
void forest_adapt(Forest *forest, const Mark *marks);

// Merges every family on the finest level, which keeps the balance.
void forest_drop_level(Forest *forest, int finest);

// Shares the cells out by their weights, or evenly without them. Where `data` is given, each cell's
// `width` numbers move with it into a new array that replaces the old.
void forest_partition(Forest *forest, const int *weights, int width, double **data);
