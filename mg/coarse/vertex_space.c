#include "mg/coarse/vertex_space.h"

#include <assert.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/la/dense_matrix.h"

static bool *find_kept(const LevelOperator *op, bool keeps_solid) {
  const Space *space = op->space;
  GlobalIndex *flags = NEW(GlobalIndex, space->n_nodes);
  for (int c = 0; c < space->n_cells && keeps_solid; ++c)
    for (int i = 0; i < N_NODES && !domain_is_fluid(op->equations->domain, &space->cells[c]); ++i)
      flags[space->nodes[c][i]] = true;
  return space_share_flags(space, flags);
}

static void number_vertices(VertexSpace *vertices) {
  const Space *space = vertices->op->space;
  GlobalIndex *numbers = vertices->numbers = indices_create(space->n_nodes);
  for (int c = 0; c < space->n_cells; ++c) {
    assert(!space->cells[c].hanging);
    for (int i = 0; i < N_NODES; ++i)
      if (space->nodes[c][i] < space->n_owned_nodes)
        vertices->places[space->nodes[c][i]] = c * N_NODES + i;
  }
  int n_owned = 0;
  for (int32_t node = 0; node < space->n_owned_nodes; ++node)
    if (vertices->kept[node] || is_vertex_position(vertices->places[node] % N_NODES))
      numbers[node] = n_owned++;
  Ownership ownership = ownership_create(space->comm, n_owned);
  vertices->first = ownership_first(&ownership);
  ownership_destroy(&ownership);
  for (int32_t node = 0; node < space->n_owned_nodes; ++node)
    numbers[node] += numbers[node] == NO_INDEX ? 0 : vertices->first;
  space_share_max(space, 1, numbers);
  const size_t n = (size_t)n_owned * (size_t)vertices->width;
  vertices->shape = (VectorShape){space->comm, n, n};
}

static PressureFit fit_pressure(const Space *space, int cell) {
  double basis[N_VERTICES][N_PRESSURES], gram[N_PRESSURES][N_PRESSURES] = {{0}};
  for (int v = 0; v < N_VERTICES; ++v) {
    const double *x = space->points[space->nodes[cell][node_at_vertex(v)]];
    basis[v][0] = 1;
    for (int d = 0; d < DIM; ++d)
      basis[v][1 + d] = (x[d] - space_cell_center(space, cell)[d]) / space_cell_size(space, cell);
    for (int i = 0; i < N_PRESSURES; ++i)
      for (int j = 0; j < N_PRESSURES; ++j)
        gram[i][j] += basis[v][i] * basis[v][j];
  }
  dense_matrix_invert(N_PRESSURES, &gram[0][0]);
  PressureFit fit = {{{0}}};
  for (int i = 0; i < N_PRESSURES; ++i)
    for (int j = 0; j < N_PRESSURES; ++j)
      for (int v = 0; v < N_VERTICES; ++v)
        fit.weights[i][v] += gram[i][j] * basis[v][j];
  return fit;
}

VertexSpace vertex_space_create(const LevelOperator *op, bool keeps_solid) {
  const Space *space = op->space;
  const bool has_pressure = block_has_pressure(op->block);
  VertexSpace vertices = {.op = op,
                          .width = DIM + has_pressure,
                          .kept = find_kept(op, keeps_solid),
                          .places = NEW(int32_t, space->n_owned_nodes),
                          .fits = has_pressure ? NEW(PressureFit, space->n_cells) : NULL,
                          .work = NEW(double, (size_t)space->n_nodes *(DIM + has_pressure))};
  number_vertices(&vertices);
  for (int c = 0; c < space->n_cells && has_pressure; ++c)
    if (domain_is_fluid(op->equations->domain, &space->cells[c]))
      vertices.fits[c] = fit_pressure(space, c);
  return vertices;
}

void vertex_space_clear(VertexSpace *vertices) {
  free(vertices->kept);
  free(vertices->numbers);
  free(vertices->places);
  free(vertices->fits);
  free(vertices->work);
}

static double *at_position(const VertexSpace *vertices, int cell, int position) {
  const int32_t node = vertices->op->space->nodes[cell][position];
  return vertices->work + (size_t)node * (size_t)vertices->width;
}

// The positions in a cell whose mean is a node's value.
typedef struct {
  int n;
  int positions[N_VERTICES];
} Support;

// [whether the node is kept][position]
static void find_supports(Support supports[2][N_NODES]) {
  for (int i = 0; i < N_NODES; ++i) {
    supports[false][i].n = 0;
    for (int v = 0; v < N_VERTICES; ++v)
      if (vertex_weight(v, i) > 0)
        supports[false][i].positions[supports[false][i].n++] = node_at_vertex(v);
    supports[true][i] = (Support){1, {i}};
  }
}

static void zero_work(const VertexSpace *vertices) {
  memset(vertices->work, 0,
         (size_t)vertices->op->space->n_nodes * (size_t)vertices->width * sizeof(double));
}

void vertex_space_prolongate(const VertexSpace *vertices, const double *coarse, double *fine) {
  const Space *space = vertices->op->space;
  const Layout *layout = &vertices->op->op.layout;
  const size_t width = (size_t)vertices->width;
  zero_work(vertices);
  for (int32_t node = 0; node < space->n_owned_nodes; ++node)
    if (vertices->numbers[node] != NO_INDEX)
      memcpy(vertices->work + (size_t)node * width,
             coarse + (size_t)(vertices->numbers[node] - vertices->first) * width,
             width * sizeof *coarse);
  space_share_sum(space, vertices->width, vertices->work);
  Support supports[2][N_NODES];
  find_supports(supports);
  for (int32_t node = 0; node < space->n_owned_nodes; ++node) {
    const Support *support = &supports[vertices->kept[node]][vertices->places[node] % N_NODES];
    double sum[DIM] = {0};
    for (int k = 0; k < support->n; ++k)
      for (int d = 0; d < DIM; ++d)
        sum[d] += at_position(vertices, vertices->places[node] / N_NODES, support->positions[k])[d];
    for (int d = 0; d < DIM; ++d)
      fine[layout_node(layout, node) + d] += sum[d] / support->n;
  }
  for (int c = 0; c < space->n_cells && vertices->fits; ++c)
    for (int v = 0; v < N_VERTICES; ++v)
      for (int k = 0; k < N_PRESSURES; ++k)
        fine[layout_pressure(layout, c) + k] +=
            vertices->fits[c].weights[k][v] * at_position(vertices, c, node_at_vertex(v))[DIM];
}

void vertex_space_restrict(const VertexSpace *vertices, const double *fine, double *coarse) {
  const Space *space = vertices->op->space;
  const Layout *layout = &vertices->op->op.layout;
  const size_t width = (size_t)vertices->width;
  zero_work(vertices);
  Support supports[2][N_NODES];
  find_supports(supports);
  for (int32_t node = 0; node < space->n_owned_nodes; ++node) {
    const Support *support = &supports[vertices->kept[node]][vertices->places[node] % N_NODES];
    double share[DIM];
    for (int d = 0; d < DIM; ++d)
      share[d] = fine[layout_node(layout, node) + d] / support->n;
    for (int k = 0; k < support->n; ++k)
      for (int d = 0; d < DIM; ++d)
        at_position(vertices, vertices->places[node] / N_NODES, support->positions[k])[d] +=
            share[d];
  }
  for (int c = 0; c < space->n_cells && vertices->fits; ++c)
    for (int v = 0; v < N_VERTICES; ++v)
      for (int k = 0; k < N_PRESSURES; ++k)
        at_position(vertices, c, node_at_vertex(v))[DIM] +=
            vertices->fits[c].weights[k][v] * fine[layout_pressure(layout, c) + k];
  space_share_sum(space, vertices->width, vertices->work);
  for (int32_t node = 0; node < space->n_owned_nodes; ++node) {
    if (vertices->numbers[node] == NO_INDEX)
      continue;
    double *sums = vertices->work + (size_t)node * width;
    constraints_project_slot(vertices->op->constraints, node, 1, sums);
    for (size_t k = 0; k < width; ++k)
      coarse[(size_t)(vertices->numbers[node] - vertices->first) * width + k] += sums[k];
  }
}
