// A distributed set of cells with their Q2 nodes: the active mesh, a level, or a part of either.
// Local nodes are the owned ones, then the ghosts in global order. Hanging nodes have no number.
#pragma once

#include "src/la/exchange.h"
#include "src/mesh/forest.h"
#include "src/mesh/geometry.h"

typedef struct {
  MPI_Comm comm;
  int n_cells, n_owned_nodes, n_nodes;
  Cell *cells;
  int32_t (*nodes)[N_NODES]; // see hanging.h
  double (*points)[DIM];     // undeformed; NULL until space_place_nodes
  const Geometry *geometry;
  Ownership cell_ownership, node_ownership;
  GlobalIndex *ghost_indices;
  Exchange *ghosts;
  int32_t *parent_cells, *parent_nodes; // of a subset: the same cell or node in the whole
} Space;

// All three are collective. A subset has its own numbering, and inherits the points.
Space *space_create(Forest *forest, const Geometry *geometry);
Space *space_subset(const Space *whole, const bool *keep);
void space_place_nodes(Space *space);
void space_destroy(Space *space);

static inline GlobalIndex space_global_node(const Space *space, int32_t node) {
  return node < space->n_owned_nodes ? ownership_first(&space->node_ownership) + node
                                     : space->ghost_indices[node - space->n_owned_nodes];
}

// NO_INDEX if this rank does not have the node.
int32_t space_local_node(const Space *space, GlobalIndex node);

// Collective, on `width` numbers per local node: every rank gets the largest, or the sum, of all.
void space_share_max(const Space *space, int width, GlobalIndex *values);
void space_share_sum(const Space *space, int width, double *values);

// Collective: which nodes any rank has flagged. Frees the flags; release the result with free().
bool *space_share_flags(const Space *space, GlobalIndex *flags);

// Collective: which nodes belong to a chosen cell of any rank. Release with free().
bool *space_nodes_of_cells(const Space *space, const bool *chosen);
bool space_cell_has_node_in(const Space *space, int cell, const bool *nodes);

// A cell's own values of `n` components, out of an array with `width` numbers per node.
void space_cell_values(const Space *space, int cell, const double *values, int width, int n,
                       double (*own)[N_NODES]);

// The pressure basis of a cell is {1, (x - center) / size}.
static inline const double *space_cell_center(const Space *space, int cell) {
  return space->points[space->nodes[cell][CENTER_NODE]];
}

static inline double space_cell_size(const Space *space, int cell) {
  return geometry_cell_size(space->geometry, &space->cells[cell]);
}
