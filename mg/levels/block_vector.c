#include "mg/levels/block_vector.h"

static size_t node_in_system(const System *system, const LevelOperator *op, FieldSet fields,
                             int i) {
  return layout_node(system->layout, op->space->parent_nodes[i]) + (fields == MESH ? DIM : 0);
}

void block_vector_take(const System *system, const LevelOperator *op, FieldSet fields, double *x,
                       double *in_block) {
  const Layout *layout = &op->op.layout;
  layout_update_ghosts(system->layout, x);
  for (int c = 0; c < op->space->n_cells; ++c) {
    const size_t from = layout_pressure(system->layout, op->space->parent_cells[c]);
    for (int k = 0; k < layout->n_pressures; ++k)
      in_block[layout_pressure(layout, c) + k] =
          system->entry_fields[from] & fields ? x[from + k] : 0;
  }
  for (int i = 0; i < op->space->n_owned_nodes; ++i) {
    const size_t from = node_in_system(system, op, fields, i);
    for (int d = 0; d < DIM; ++d)
      in_block[layout_node(layout, i) + d] = system->entry_fields[from] & fields ? x[from + d] : 0;
  }
}

void block_vector_give(const System *system, const LevelOperator *op, FieldSet fields,
                       double factor, const double *in_block, double *x) {
  const Layout *layout = &op->op.layout;
  layout_zero_ghosts(system->layout, x);
  for (int c = 0; c < op->space->n_cells; ++c) {
    const size_t to = layout_pressure(system->layout, op->space->parent_cells[c]);
    for (int k = 0; k < layout->n_pressures && (system->entry_fields[to] & fields); ++k)
      x[to + k] += factor * in_block[layout_pressure(layout, c) + k];
  }
  for (int i = 0; i < op->space->n_owned_nodes; ++i) {
    const size_t to = node_in_system(system, op, fields, i);
    for (int d = 0; d < DIM && (system->entry_fields[to] & fields); ++d)
      x[to + d] += factor * in_block[layout_node(layout, i) + d];
  }
  layout_add_ghosts_back(system->layout, x);
}
