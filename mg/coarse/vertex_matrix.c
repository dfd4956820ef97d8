#include "mg/coarse/vertex_matrix.h"

#include "src/base/memory.h"
#include "src/equations/pins.h"

enum { MAX_SIZE = MAX_VERTEX_WIDTH * N_VERTICES };

// [component * N_VERTICES + vertex], where the pressure is component DIM.
typedef struct {
  double at[MAX_SIZE][MAX_SIZE];
} CellMatrix;

KERNEL static void galerkin_products(const VertexSpace *vertices, int b,
                                     CellMatrix matrices[LANES]) {
  const CellOperator *op = &vertices->op->op;
  double weights[N_VERTICES][N_NODES];
  Real fits[N_VERTICES][N_PRESSURES];
  for (int v = 0; v < N_VERTICES; ++v) {
    for (int i = 0; i < N_NODES; ++i)
      weights[v][i] = vertex_weight(v, i);
    for (int k = 0; k < N_PRESSURES && vertices->fits; ++k)
      for (int l = 0; l < LANES; ++l)
        fits[v][k][l] = vertices->fits[op->batches[b].cells[l]].weights[k][v];
  }
  const int n = vertices->width * N_VERTICES;
  for (int column = 0; column < n; ++column) {
    Real in[MAX_CELL_UNKNOWNS] = {0}, out[MAX_CELL_UNKNOWNS];
    const int component = column / N_VERTICES;
    for (int i = 0; i < (component < DIM ? N_NODES : N_PRESSURES); ++i)
      in[component * N_NODES + i] = component < DIM ? real_all(weights[column % N_VERTICES][i])
                                                    : fits[column % N_VERTICES][i];
    op->apply_batch(op, b, AS_IS, in, out);
    for (int row = 0; row < n; ++row) {
      const Real *part = &out[row / N_VERTICES * N_NODES];
      Real sum = real_all(0);
      for (int i = 0; i < N_NODES && row < DIM * N_VERTICES; ++i)
        sum += weights[row % N_VERTICES][i] * part[i];
      for (int k = 0; k < N_PRESSURES && row >= DIM * N_VERTICES; ++k)
        sum += fits[row % N_VERTICES][k] * part[k];
      for (int l = 0; l < LANES; ++l)
        matrices[l].at[row][column] = sum[l];
    }
  }
}

static void add_edge_laplacian(CellMatrix *matrix, int component, int a, int b, double weight) {
  const int i = component * N_VERTICES + a, j = component * N_VERTICES + b;
  matrix->at[i][i] += weight;
  matrix->at[j][j] += weight;
  matrix->at[i][j] -= weight;
  matrix->at[j][i] -= weight;
}

// Both terms are sums over the edges, each with its own length h and the speed along it:
//
//   -tau / rho grad p . grad q,  tau = 1 / (12 nu / h^2 + 2 |v| / h + 4 shift)
//   rho max(|v| h / 2 - nu, 0) grad v : grad phi
static void stabilise(const LevelOperator *op, int cell, int n_fields, const double *cell_states,
                      CellMatrix *matrix) {
  const Space *space = op->space;
  const double(*state)[DIM][N_NODES] =
      (const double(*)[DIM][N_NODES])cell_states + (size_t)space->parent_cells[cell] * n_fields;
  const double density = op->equations->domain->input->fluid.density;
  const double nu = op->equations->scales.viscosity;
  const double volume = pow(op->cell_sizes[cell], DIM);
  for (int a = 0; a < N_VERTICES; ++a)
    for (int b = a + 1; b < N_VERTICES; ++b) {
      if (__builtin_popcount((unsigned)(a ^ b)) != 1)
        continue;
      const int from = vertex_position(a), to = vertex_position(b), middle = (from + to) / 2;
      double length_squared = 0, along = 0, speed_squared = 0;
      for (int d = 0; d < DIM; ++d) {
        const double edge =
            space->points[space->nodes[cell][to]][d] - space->points[space->nodes[cell][from]][d];
        const double v =
            state[VELOCITY][d][middle] - (n_fields > N_SLOTS ? state[N_SLOTS][d][middle] : 0);
        length_squared += edge * edge;
        along += v * edge;
        speed_squared += v * v;
      }
      const double weight = 2 * volume / (N_VERTICES * length_squared);
      const double tau = 1 / (12 * nu / length_squared + 2 * sqrt(speed_squared / length_squared) +
                              4 * op->stage.shift);
      add_edge_laplacian(matrix, DIM, a, b, -tau / density * weight);
      for (int d = 0; d < DIM; ++d)
        add_edge_laplacian(matrix, d, a, b, density * fmax(fabs(along) / 2 - nu, 0) * weight);
    }
}

// P A P, and the cell's share of I - P, scaled like the diagonal that it replaces.
static void constrain(const LevelOperator *op, int cell, CellMatrix *matrix) {
  for (int v = 0; v < N_VERTICES; ++v) {
    const int32_t node = op->space->nodes[cell][vertex_position(v)];
    if (op->constraints->kinds[node] == SLOT_FREE)
      continue;
    const double scale = fabs(matrix->at[v][v]);
    for (int k = 0; k < MAX_SIZE; ++k)
      constraints_project_slot(op->constraints, node, N_VERTICES * MAX_SIZE, &matrix->at[v][k]);
    for (int k = 0; k < MAX_SIZE; ++k)
      constraints_project_slot(op->constraints, node, N_VERTICES, &matrix->at[k][v]);
    const Projector complement = constraints_complement(op->constraints, node);
    for (int i = 0; i < DIM; ++i)
      for (int j = 0; j < DIM; ++j)
        matrix->at[i * N_VERTICES + v][j * N_VERTICES + v] += scale * complement.entries[i][j];
  }
}

static GlobalIndex global_entry(const VertexSpace *vertices, int cell, int local) {
  const int32_t node = vertices->op->space->nodes[cell][vertex_position(local % N_VERTICES)];
  return vertices->numbers[node] * vertices->width + local / N_VERTICES;
}

static void add_cell_matrix(const VertexSpace *vertices, int cell, const CellMatrix *matrix,
                            Triplets *triplets) {
  const int n = vertices->width * N_VERTICES;
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j)
      if (matrix->at[i][j] != 0 || matrix->at[j][i] != 0)
        triplets_add(triplets, global_entry(vertices, cell, i), global_entry(vertices, cell, j),
                     matrix->at[i][j]);
}

// What the level pins, its first vertex nearby takes over.
static void add_pins(const VertexSpace *vertices, Triplets *triplets) {
  const LevelOperator *op = vertices->op;
  const Layout *layout = &op->op.layout;
  const Pins pins = pins_find(op->equations->domain, layout, &op->stage);
  GlobalIndex *global = layout_global_entries(layout);
  for (size_t i = 0; i < layout->shape.n_owned && pins.n > 0; ++i) {
    if (!is_pinned(pins, global[i]))
      continue;
    const bool is_pressure = i < layout->first_node;
    const int cell = is_pressure ? (int)(i / N_PRESSURES)
                                 : vertices->places[(i - layout->first_node) / DIM] / N_NODES;
    const int component = is_pressure ? DIM : (int)((i - layout->first_node) % DIM);
    const GlobalIndex entry = global_entry(vertices, cell, component * N_VERTICES);
    triplets_add(triplets, entry, entry, PINNED_DIAGONAL);
  }
  free(global);
  free(pins.entries);
}

Triplets vertex_matrix_assemble(const VertexSpace *vertices, int n_fields,
                                const double *cell_states) {
  const LevelOperator *op = vertices->op;
  Triplets triplets = {0};
  CellMatrix *matrices = NEW(CellMatrix, LANES);
  for (int b = 0; b < op->op.n_batches; ++b) {
    const Batch *batch = &op->op.batches[b];
    galerkin_products(vertices, b, matrices);
    for (int l = 0; l < batch->n_cells; ++l) {
      const int cell = batch->cells[l];
      if (vertices->fits && domain_is_fluid(op->equations->domain, &op->space->cells[cell]))
        stabilise(op, cell, n_fields, cell_states, &matrices[l]);
      constrain(op, cell, &matrices[l]);
      add_cell_matrix(vertices, cell, &matrices[l], &triplets);
    }
  }
  free(matrices);
  add_pins(vertices, &triplets);
  return triplets;
}
