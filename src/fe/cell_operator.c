#include "src/fe/cell_operator.h"

#include "src/base/memory.h"

void cell_operator_add(const CellOperator *op, Orientation orientation, const bool *chosen,
                       double factor, double *x, double *y) {
  layout_update_ghosts(&op->layout, x);
  layout_zero_ghosts(&op->layout, y);
  for (int b = 0; b < op->n_batches; ++b) {
    if (chosen && !chosen[b])
      continue;
    Real in[MAX_CELL_UNKNOWNS], out[MAX_CELL_UNKNOWNS];
    batch_gather(&op->batches[b], &op->layout, x, in);
    op->apply_batch(op, b, orientation, in, out);
    batch_scatter(&op->batches[b], &op->layout, factor, out, y);
  }
  layout_add_ghosts_back(&op->layout, y);
}

KERNEL void cell_operator_matrices(const CellOperator *op, int batch, Real *matrix) {
  const int n = op->layout.n_cell_unknowns;
  for (int column = 0; column < n; ++column) {
    Real in[MAX_CELL_UNKNOWNS], out[MAX_CELL_UNKNOWNS];
    for (int row = 0; row < n; ++row)
      in[row] = real_all(row == column);
    op->apply_batch(op, batch, AS_IS, in, out);
    for (int row = 0; row < n; ++row)
      matrix[row * n + column] = out[row];
  }
}

// An entry is kept if it or its mirror image is not zero: a symmetric pattern orders better.
static void add_cell_matrix(const Layout *layout, int cell, const double *matrix,
                            const GlobalIndex *global, Pins pins, Triplets *triplets) {
  const size_t n = (size_t)layout->n_cell_unknowns;
  size_t entries[MAX_CELL_UNKNOWNS];
  layout_cell_entries(layout, cell, entries);
  bool pinned[MAX_CELL_UNKNOWNS];
  for (size_t i = 0; i < n; ++i)
    pinned[i] = is_pinned(pins, global[entries[i]]);
  for (size_t i = 0; i < n; ++i) {
    const GlobalIndex row = global[entries[i]];
    const size_t n_before = triplets->n;
    if (pinned[i])
      triplets_add(triplets, row, row, PINNED_DIAGONAL);
    for (size_t j = 0; j < n && !pinned[i]; ++j) {
      const double value = matrix[(i * n + j) * LANES];
      if ((value != 0 || matrix[(j * n + i) * LANES] != 0) && !pinned[j])
        triplets_add(triplets, row, global[entries[j]], value);
    }
    if (entries[i] < layout->first_node && triplets->n == n_before)
      triplets_add(triplets, row, row, 1);
  }
}

// Scaled like the rest of its slot's diagonal block, or a sliding node's matrix would lose digits.
static void add_complement(const Layout *layout, const Constraints *constraints, int32_t slot,
                           double scale, const GlobalIndex *global, Triplets *triplets) {
  const size_t first = layout->first_node + (size_t)slot * DIM;
  if (first >= layout->shape.n_owned)
    return;
  const Projector complement = constraints_complement(constraints, slot);
  for (int i = 0; i < DIM; ++i)
    for (int j = 0; j < DIM; ++j)
      if (complement.entries[i][j] != 0)
        triplets_add(triplets, global[first + i], global[first + j],
                     (scale > 0 ? scale : 1) * complement.entries[i][j]);
}

Triplets cell_operator_assemble(const CellOperator *op, const Constraints *constraints, Pins pins) {
  const Layout *layout = &op->layout;
  const size_t n = (size_t)layout->n_cell_unknowns;
  GlobalIndex *global = layout_global_entries(layout);
  Real *matrices = NEW_ALIGNED(Real, n * n);
  double *diagonal = vector_create(layout->shape);
  Triplets triplets = {0};
  triplets_reserve(&triplets, (size_t)layout->space->n_cells * n * n + layout->shape.n_owned);
  for (int b = 0; b < op->n_batches; ++b) {
    cell_operator_matrices(op, b, matrices);
    Real own_diagonal[MAX_CELL_UNKNOWNS];
    for (size_t i = 0; i < n; ++i)
      own_diagonal[i] = matrices[i * n + i];
    batch_scatter(&op->batches[b], layout, 1, own_diagonal, diagonal);
    for (int l = 0; l < op->batches[b].n_cells; ++l) {
      double *matrix = (double *)matrices + l;
      constraints_project_matrix(constraints, layout, op->batches[b].cells[l], LANES, matrix);
      add_cell_matrix(layout, op->batches[b].cells[l], matrix, global, pins, &triplets);
    }
  }
  layout_add_ghosts_back(layout, diagonal);
  for (int i = 0; i < constraints->n_constrained; ++i) {
    const int32_t slot = constraints->constrained[i];
    add_complement(layout, constraints, slot, diagonal[layout->first_node + (size_t)slot * DIM],
                   global, &triplets);
  }
  free(diagonal);
  free(matrices);
  free(global);
  return triplets;
}
