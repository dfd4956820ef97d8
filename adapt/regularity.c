#include "adapt/regularity.h"

#include "src/base/memory.h"

// Smooth fields reach a decay of 0.5 at an inflection, or on a mesh that barely resolves them. The
// corner of a clamped solid has 0.6, a re-entrant right angle 0.69, and a crack or a leading edge
// 0.71.
static const double SUSPECT_DECAY = 0.46, CERTAIN_DECAY = 0.6;

// The cosine between the two bends, below which one is no scaled copy of the other.
static const double LEAST_LIKENESS = 0.9;

// Departures from a smooth field's bends, relative to the bend. A re-entrant right angle has 0.44.
static const double LEAST_ROUGH = 0.15, FULLY_ROUGH = 0.3;

typedef struct {
  double at[DIM][N_NODES];
} CellVector;

static CellVector values_on(const Equations *equations, int cell, const double *x, int slot) {
  const Layout *layout = &equations->layout;
  CellVector values;
  space_cell_values(equations->space, cell, x + layout->first_node + (ptrdiff_t)slot * DIM,
                    layout->width, DIM, values.at);
  return values;
}

static CellVector bend_of(CellVector values) {
  CellVector bend = values;
  for (int k = 0; k < DIM; ++k) {
    FOR_AXES (d) {
      const int stride = node_stride(d);
      for (int line = 0; line < N_NODES / 3; ++line) {
        double *x = values.at[k] + line / stride * 3 * stride + line % stride;
        x[stride] = (x[0] + x[2 * stride]) / 2;
      }
    }
    for (int i = 0; i < N_NODES; ++i)
      bend.at[k][i] -= values.at[k][i];
  }
  return bend;
}

static double nodal_dot(const CellVector *a, const CellVector *b) {
  double sum = 0;
  for (int k = 0; k < DIM; ++k)
    for (int i = 0; i < N_NODES; ++i)
      sum += a->at[k][i] * b->at[k][i];
  return sum;
}

// A fine field's bend on one child, over its bend on the whole coarse cell.
static double own_decay(const Equations *fine, int cell, int chosen, const double *x, int slot) {
  CellVector whole = {0}, part = {0};
  for (int child = 0; child < N_CHILDREN; ++child) {
    const CellVector values = values_on(fine, cell * N_CHILDREN + child, x, slot);
    if (child == chosen)
      part = bend_of(values);
    for (int vertex = 0; vertex < N_VERTICES; ++vertex)
      for (int k = 0; k < DIM; ++k)
        whole.at[k][(node_at_vertex(vertex) + node_at_vertex(child)) / 2] =
            values.at[k][node_at_vertex(vertex)];
  }
  whole = bend_of(whole);
  const double part_square = nodal_dot(&part, &part), whole_square = nodal_dot(&whole, &whole);
  return part_square > 0 && whole_square > 0 ? sqrt(part_square / whole_square) : SMOOTH_DECAY;
}

// Shapes, materials and conditions change only there: at a tree's vertex in 2D, or its edge in 3D.
static bool is_at_tree_corner(const Cell *cell) {
  int n_axes = 0;
  for (int d = 0; d < DIM; ++d)
    n_axes += cell_is_on_tree_face(cell, 2 * d) || cell_is_on_tree_face(cell, 2 * d + 1);
  return n_axes >= 2;
}

static Regularity examine(const Equations *coarse, const double *coarse_state,
                          const Equations *fine, const double *fine_state, int cell,
                          bool has_jump) {
  const int slot =
      domain_is_fluid(coarse->domain, &coarse->space->cells[cell]) ? VELOCITY : DISPLACEMENT;
  const CellVector whole = bend_of(values_on(coarse, cell, coarse_state, slot));
  const double whole_size = sqrt(nodal_dot(&whole, &whole));
  Regularity found = {.decay = SMOOTH_DECAY, .bias = 1};
  double largest = 0, overlap = 0;
  for (int child = 0; child < N_CHILDREN; ++child) {
    const CellVector part = bend_of(values_on(fine, cell * N_CHILDREN + child, fine_state, slot));
    const double square = nodal_dot(&part, &part), with_whole = nodal_dot(&part, &whole);
    const double departure_square =
        square - SMOOTH_DECAY * (2 * with_whole - SMOOTH_DECAY * whole_size * whole_size);
    found.departure = fmax(found.departure, sqrt(fmax(departure_square, 0)));
    if (sqrt(square) > largest) {
      largest = sqrt(square);
      overlap = with_whole;
      found.child = child;
    }
  }
  if (whole_size == 0)
    return found;
  found.roughness = ramp(found.departure / whole_size, LEAST_ROUGH, FULLY_ROUGH);
  const double decay = overlap / whole_size / whole_size;
  if (overlap > LEAST_LIKENESS * largest * whole_size && decay > SMOOTH_DECAY) {
    found.decay = fmin(decay, 1);
    const bool has_cause =
        has_jump || is_at_tree_corner(&fine->space->cells[cell * N_CHILDREN + found.child]);
    found.certainty = has_cause ? ramp(decay, SUSPECT_DECAY, CERTAIN_DECAY) : 0;
  }
  if (found.certainty > 0)
    found.bias = found.decay / own_decay(fine, cell, found.child, fine_state, slot);
  return found;
}

Regularity *regularity_of_cells(const Equations *coarse, const double *coarse_state,
                                const Equations *fine, const double *fine_state,
                                const bool *has_jump) {
  Regularity *cells = NEW(Regularity, coarse->space->n_cells);
  for (int c = 0; c < coarse->space->n_cells; ++c)
    cells[c] = examine(coarse, coarse_state, fine, fine_state, c, has_jump[c]);
  return cells;
}

// The adjoint has the solution's singular functions, and so the same bias.
double regularity_adjoint_decay(const Equations *fine, int cell, const Regularity *at,
                                const double *adjoint) {
  const double decay = at->bias * own_decay(fine, cell, at->child, adjoint, MOMENTUM);
  return fmin(fmax(decay, SMOOTH_DECAY), 1);
}

static bool is_partly_tested(const Equations *fine, int cell, int face,
                             const double *test_function) {
  const CellVector values = values_on(fine, cell, test_function, MOMENTUM);
  int n_tested = 0;
  for (int i = 0; i < N_NODES; ++i) {
    bool is_tested = false;
    for (int k = 0; k < DIM; ++k)
      is_tested = is_tested || values.at[k][i] != 0;
    n_tested += is_tested && node_is_on_face(i, face);
  }
  return n_tested > 0 && n_tested < N_NODES / 3;
}

bool regularity_is_at_rim(const Equations *fine, int cell, const double *test_function) {
  for (int c = cell * N_CHILDREN; c < (cell + 1) * N_CHILDREN; ++c)
    for (int f = 0; f < N_FACES && domain_is_fluid(fine->domain, &fine->space->cells[c]); ++f) {
      const TreeFace *face = domain_face(fine->domain, &fine->space->cells[c], f);
      if (face && (face->condition || face->interface) &&
          is_partly_tested(fine, c, f, test_function))
        return true;
    }
  return false;
}
