#include "mg/levels/transfer.h"

#include <assert.h>

#include "src/base/memory.h"
#include "src/base/timer.h"
#include "src/mesh/lagrange.h"

// What other ranks need to know of a cell: its nodes' global indices in the block, then its own.
enum { INDICES_PER_CELL = N_NODES + 1 };

// For each cell of the level; NO_INDEX outside the block.
static GlobalIndex *number_cells(const LevelOperator *op) {
  const Space *space = op->space;
  GlobalIndex *indices = indices_create((int64_t)op->level->space->n_cells * INDICES_PER_CELL);
  for (int c = 0; c < space->n_cells; ++c) {
    GlobalIndex *of_cell = indices + (size_t)space->parent_cells[c] * INDICES_PER_CELL;
    for (int i = 0; i < N_NODES; ++i)
      of_cell[i] = space_global_node(space, space->nodes[c][i]);
    of_cell[N_NODES] = ownership_first(&space->cell_ownership) + c;
  }
  return indices;
}

static Transfer transfer_begin(const Layout *source, const Layout *target) {
  return (Transfer){source, target, interpolation_create(&source->space->node_ownership, DIM),
                    interpolation_create(&source->space->cell_ownership, N_PRESSURES)};
}

static void transfer_finish(Transfer *transfer) {
  interpolation_finish(transfer->nodes);
  interpolation_finish(transfer->pressures);
}

static void copy_pressures(Transfer *transfer, int cell, GlobalIndex source) {
  for (int k = 0; k < transfer->source->n_pressures; ++k)
    interpolation_add(transfer->pressures, layout_pressure(transfer->target, cell) + k, source, k,
                      1);
}

// p = p0 + g . (x - center) / size on both cells, and the child has half the size.
static void refine_pressures(Transfer *transfer, int cell, GlobalIndex parent) {
  const Space *space = transfer->target->space;
  const int inner_vertex = cell_child_number(&space->cells[cell]) ^ (N_VERTICES - 1);
  const double *parent_center = space->points[space->nodes[cell][node_at_vertex(inner_vertex)]];
  const size_t first = layout_pressure(transfer->target, cell);
  interpolation_add(transfer->pressures, first, parent, 0, 1);
  for (int d = 0; d < DIM; ++d) {
    const double offset = space_cell_center(space, cell)[d] - parent_center[d];
    interpolation_add(transfer->pressures, first, parent, 1 + d,
                      0.5 * offset / space_cell_size(space, cell));
    interpolation_add(transfer->pressures, first + 1 + d, parent, 1 + d, 0.5);
  }
}

typedef struct {
  double weights[N_CHILDREN][N_NODES][N_NODES];
} Embedding;

static void tabulate_embedding(Embedding *embedding) {
  for (int child = 0; child < N_CHILDREN; ++child)
    for (int i = 0; i < N_NODES; ++i) {
      double xi[DIM];
      for (int d = 0; d < DIM; ++d)
        xi[d] = 0.5 * (child >> d & 1) + 0.25 * node_digit(i, d);
      lagrange_values(xi, embedding->weights[child][i]);
    }
}

Transfer transfer_between_levels(const LevelOperator *coarse, const LevelOperator *fine) {
  assert(coarse->block == fine->block && coarse->level + 1 == fine->level);
  const Space *space = fine->space;
  GlobalIndex *indices = number_cells(coarse);
  GlobalIndex *parents =
      NEW_ALIGNED(GlobalIndex, (size_t)fine->level->space->n_cells * INDICES_PER_CELL);
  exchange_fetch_indices(fine->level->parents, INDICES_PER_CELL, indices, parents);
  Embedding embedding;
  tabulate_embedding(&embedding);
  Transfer transfer = transfer_begin(&coarse->op.layout, &fine->op.layout);
  bool *done = NEW(bool, space->n_owned_nodes);
  for (int c = 0; c < space->n_cells; ++c) {
    const Cell *cell = &space->cells[c];
    const GlobalIndex *parent = parents + (size_t)space->parent_cells[c] * INDICES_PER_CELL;
    assert(parent[N_NODES] != NO_INDEX);
    const bool halo = cell->level < fine->level->level;
    const int child = cell_child_number(cell);
    for (int i = 0; i < N_NODES; ++i) {
      const int32_t node = space->nodes[c][i];
      if (node >= space->n_owned_nodes || done[node])
        continue;
      done[node] = true;
      const size_t target = layout_node(transfer.target, node);
      if (halo || hanging_lists_parent(cell->hanging, i))
        interpolation_add(transfer.nodes, target, parent[i], 0, 1);
      else
        for (int j = 0; j < N_NODES; ++j)
          if (embedding.weights[child][i][j] != 0)
            interpolation_add(transfer.nodes, target, parent[j], 0, embedding.weights[child][i][j]);
    }
    if (halo)
      copy_pressures(&transfer, c, parent[N_NODES]);
    else if (transfer.source->n_pressures)
      refine_pressures(&transfer, c, parent[N_NODES]);
  }
  transfer_finish(&transfer);
  free(done);
  free(parents);
  free(indices);
  return transfer;
}

// The indices of each active cell on the level where it enters, as index * n_levels + level.
static GlobalIndex *number_active_cells(int n_levels, LevelOperator *const *levels) {
  const Space *active = levels[0]->equations->space;
  GlobalIndex *codes = indices_create((int64_t)active->n_cells * INDICES_PER_CELL);
  for (int l = 0; l < n_levels; ++l) {
    GlobalIndex *indices = number_cells(levels[l]);
    for (size_t k = 0; k < (size_t)levels[l]->level->space->n_cells * INDICES_PER_CELL; ++k)
      indices[k] = indices[k] == NO_INDEX ? NO_INDEX : indices[k] * n_levels + l;
    exchange_max_back_indices(levels[l]->level->leaves, INDICES_PER_CELL, indices, codes);
    free(indices);
  }
  return codes;
}

void transfers_to_active_mesh(int n_levels, LevelOperator *const *levels, Transfer *transfers) {
  const Layout *layout = &levels[0]->equations->layout;
  const Space *active = layout->space;
  const int field = block_field(levels[0]->block);
  for (int l = 0; l < n_levels; ++l)
    transfers[l] = transfer_begin(&levels[l]->op.layout, layout);
  GlobalIndex *codes = number_active_cells(n_levels, levels);
  GlobalIndex *nodes = indices_create(active->n_nodes);
  for (int c = 0; c < active->n_cells; ++c) {
    const GlobalIndex *code = codes + (size_t)c * INDICES_PER_CELL;
    if (code[N_NODES] == NO_INDEX)
      continue;
    for (int i = 0; i < N_NODES; ++i)
      nodes[active->nodes[c][i]] = code[i]; // a node has one value on all the levels it enters
    copy_pressures(&transfers[code[N_NODES] % n_levels], c, code[N_NODES] / n_levels);
  }
  space_share_max(active, 1, nodes);
  for (int32_t i = 0; i < active->n_owned_nodes; ++i)
    if (nodes[i] != NO_INDEX)
      interpolation_add(transfers[nodes[i] % n_levels].nodes,
                        layout_node(layout, i) + (size_t)field * DIM, nodes[i] / n_levels, 0, 1);
  for (int l = 0; l < n_levels; ++l)
    transfer_finish(&transfers[l]);
  free(nodes);
  free(codes);
}

void transfer_clear(Transfer *transfer) {
  interpolation_destroy(transfer->nodes);
  interpolation_destroy(transfer->pressures);
  *transfer = (Transfer){0};
}

void transfer_prolongate(const Transfer *transfer, const double *source, double *target) {
  timer_start(TIMER_TRANSFERS);
  interpolation_apply(transfer->nodes, DIM, source + transfer->source->first_node, target);
  if (transfer->source->n_pressures)
    interpolation_apply(transfer->pressures, 1, source, target);
  timer_stop();
}

void transfer_restrict(const Transfer *transfer, const double *target, double *source) {
  timer_start(TIMER_TRANSFERS);
  interpolation_apply_transposed(transfer->nodes, DIM, target,
                                 source + transfer->source->first_node);
  if (transfer->source->n_pressures)
    interpolation_apply_transposed(transfer->pressures, 1, target, source);
  timer_stop();
}
