#include "adapt/node_shares.h"

#include "src/base/memory.h"

static const double FAVOURED_CLAIM = 100;

NodeShares node_shares_create(const Layout *layout, const bool *favoured) {
  const Space *space = layout->space;
  const NodeShares shares = {layout, NEW(double, space->n_cells), NEW(double, space->n_nodes)};
  for (int c = 0; c < space->n_cells; ++c) {
    shares.claims[c] = favoured && favoured[c] ? FAVOURED_CLAIM : 1;
    for (int i = 0; i < N_NODES; ++i)
      shares.totals[space->nodes[c][i]] += shares.claims[c];
  }
  space_share_sum(space, 1, shares.totals);
  return shares;
}

void node_shares_clear(NodeShares *shares) {
  free(shares->claims);
  free(shares->totals);
  *shares = (NodeShares){0};
}

void node_shares_add_dot(const NodeShares *shares, double factor, const double *x, const double *y,
                         int cells_per_part, double *parts) {
  const Layout *layout = shares->layout;
  const Space *space = layout->space;
  double *terms = NEW(double, space->n_nodes);
  for (int i = 0; i < space->n_owned_nodes; ++i) {
    for (size_t k = layout_node(layout, i); k < layout_node(layout, i + 1); ++k)
      terms[i] += x[k] * y[k];
    terms[i] /= shares->totals[i];
  }
  space_share_sum(space, 1, terms);
  for (int c = 0; c < space->n_cells; ++c) {
    double sum = 0;
    for (int i = 0; i < N_NODES; ++i)
      sum += shares->claims[c] * terms[space->nodes[c][i]];
    for (int k = 0; k < N_PRESSURES; ++k)
      sum += x[layout_pressure(layout, c) + k] * y[layout_pressure(layout, c) + k];
    parts[c / cells_per_part] += factor * sum;
  }
  free(terms);
}
