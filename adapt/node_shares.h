// Splits a dot product of two vectors into a part for each cell.
#pragma once

#include "src/fe/layout.h"

// The cells that list a node share its term in proportion to their claims.
typedef struct {
  const Layout *layout;
  double *claims; // per cell
  double *totals; // per node
} NodeShares;

// Collective. Favoured cells take nearly all of their nodes' terms; NULL shares them evenly.
NodeShares node_shares_create(const Layout *layout, const bool *favoured);
void node_shares_clear(NodeShares *shares);

// Collective. Adds factor * (x . y) to the parts, each of which stands for so many cells in a row.
void node_shares_add_dot(const NodeShares *shares, double factor, const double *x, const double *y,
                         int cells_per_part, double *parts);
