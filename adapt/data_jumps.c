#include "adapt/data_jumps.h"

#include "src/base/memory.h"
#include "src/fe/quadrature.h"
#include "src/mesh/lagrange.h"

// Continued from the Gauss points to a piece's vertices, a step is wrong by 0.47 of its height or
// more, and a smooth function by a share of its range that falls with the piece's size squared.
static const double ROUGH_MISS = 0.1;
static const double ROUNDING = 1e-9; // a smaller range, relative to the values, is none

// By the dimension of the face or cell. A halving doubles the pieces along a line of jumps, and
// quadruples those on a surface.
static const int MAX_HALVINGS[] = {[1] = 20, [2] = 6, [3] = 3};

// Of a cell's size. With it, a jump on a vertex belongs to the cells on both its sides.
static const double MARGIN = 1e-3;

enum { WHOLE_CELL = -1 }; // in place of a face

// A formula on a cell or one of its faces.
typedef struct {
  const Formula *formula;
  int face;
  double time;
  double factor;              // from the formula to a force per area or volume
  double nodes[DIM][N_NODES]; // undeformed
  double moved[DIM][N_NODES];
} Datum;

// A cube in the unit cell, or its side on the datum's face.
typedef struct {
  double corner[DIM], size;
} Piece;

static bool spans(const Datum *datum, int axis) {
  return datum->face == WHOLE_CELL || datum->face / 2 != axis;
}

// A face takes those of a cell's vertices, children and points that have a zero along its normal.
static bool has_vertex(const Datum *datum, int vertex) {
  return datum->face == WHOLE_CELL || !(vertex >> datum->face / 2 & 1);
}

static bool has_point(const Datum *datum, int point) {
  return datum->face == WHOLE_CELL || node_digit(point, datum->face / 2) == 0;
}

static Piece child_of(const Datum *datum, Piece piece, int child) {
  piece.size /= 2;
  for (int d = 0; d < DIM; ++d)
    piece.corner[d] += spans(datum, d) ? (child >> d & 1) * piece.size : 0;
  return piece;
}

// Returns its weight.
static double gauss_point(const Datum *datum, Piece piece, int point, double xi[DIM]) {
  double weight = 1;
  for (int d = 0; d < DIM; ++d) {
    const int digit = node_digit(point, d);
    xi[d] = piece.corner[d] + (spans(datum, d) ? piece.size * gauss_point_1d(digit) : 0);
    weight *= spans(datum, d) ? piece.size * gauss_weight_1d(digit) : 1;
  }
  return weight;
}

static void evaluate(const Datum *datum, const double xi[DIM], double values[3]) {
  double shapes[N_NODES], x[3] = {0};
  lagrange_values(xi, shapes);
  for (int d = 0; d < DIM; ++d)
    for (int i = 0; i < N_NODES; ++i)
      x[d] += shapes[i] * datum->nodes[d][i];
  formula_evaluate(datum->formula, x, datum->time, values);
}

// The polynomial that is one at this Gauss point and zero at the others, at a vertex.
static double weight_at_vertex(const Datum *datum, int point, int vertex) {
  double weight = 1, shapes[3], slopes[3];
  for (int d = 0; d < DIM; ++d) {
    lagrange_1d(0.5 + ((vertex >> d & 1) - 0.5) / GAUSS_S, shapes, slopes);
    weight *= spans(datum, d) ? shapes[node_digit(point, d)] : 1;
  }
  return weight;
}

static bool is_rough(const Datum *datum, Piece piece) {
  double inside[N_POINTS][3] = {{0}}, xi[DIM], range = 0, size = 0, miss = 0;
  for (int q = 0; q < N_POINTS; ++q)
    if (has_point(datum, q)) {
      gauss_point(datum, piece, q, xi);
      evaluate(datum, xi, inside[q]);
    }
  for (int vertex = 0; vertex < N_VERTICES; ++vertex) {
    if (!has_vertex(datum, vertex))
      continue;
    double values[3] = {0}, continued[3] = {0};
    for (int d = 0; d < DIM; ++d)
      xi[d] = piece.corner[d] + (vertex >> d & 1) * piece.size;
    evaluate(datum, xi, values);
    for (int q = 0; q < N_POINTS; ++q) {
      const double weight = weight_at_vertex(datum, q, vertex);
      for (int k = 0; k < DIM && has_point(datum, q); ++k) {
        continued[k] += weight * inside[q][k];
        range = fmax(range, fabs(inside[q][k] - values[k]));
      }
    }
    for (int k = 0; k < DIM; ++k) {
      if (!isfinite(values[k]))
        return true;
      miss = fmax(miss, fabs(continued[k] - values[k]));
      size = fmax(size, fabs(values[k]));
    }
  }
  return miss > ROUGH_MISS * range && range > ROUNDING * size;
}

// Row `axis` of the adjugate of d x / d xi: the area of a face across that axis. Returns det.
static double area_across(const double nodes[DIM][N_NODES], const double xi[DIM], int axis,
                          double area[3]) {
  double gradients[N_NODES][DIM], tangents[3][3] = {[2][2] = DIM == 2};
  lagrange_gradients(xi, gradients);
  for (int j = 0; j < DIM; ++j)
    for (int d = 0; d < DIM; ++d)
      for (int i = 0; i < N_NODES; ++i)
        tangents[j][d] += gradients[i][j] * (nodes[d][i] - nodes[d][0]);
  const double *a = tangents[(axis + 1) % 3], *b = tangents[(axis + 2) % 3];
  double volume = 0;
  for (int d = 0; d < 3; ++d) {
    area[d] = a[(d + 1) % 3] * b[(d + 2) % 3] - a[(d + 2) % 3] * b[(d + 1) % 3];
    volume += area[d] * tangents[axis][d];
  }
  return volume;
}

// Per unit of xi. A number is a pressure on the deformed face, and a vector a dead load.
static void force_at(const Datum *datum, const double xi[DIM], double force[3]) {
  evaluate(datum, xi, force);
  const bool is_pressure = formula_n_components(datum->formula) == 1;
  const double pressure = force[0];
  double area[3];
  const double volume = area_across(is_pressure ? datum->moved : datum->nodes, xi,
                                    datum->face == WHOLE_CELL ? 0 : datum->face / 2, area);
  const double measure =
      datum->face == WHOLE_CELL ? volume : hypot(hypot(area[0], area[1]), area[2]);
  for (int d = 0; d < DIM; ++d)
    force[d] = is_pressure ? (datum->face % 2 ? -1 : 1) * pressure * area[d] : force[d] * measure;
}

static void add_by_gauss(const Datum *datum, Piece piece, double sign, MissedLoad *load) {
  for (int q = 0; q < N_POINTS; ++q) {
    if (!has_point(datum, q))
      continue;
    double xi[DIM], shapes[N_NODES], force[3] = {0};
    const double weight = sign * datum->factor * gauss_point(datum, piece, q, xi);
    lagrange_values(xi, shapes);
    force_at(datum, xi, force);
    for (int d = 0; d < DIM; ++d)
      for (int i = 0; i < N_NODES && isfinite(force[d]); ++i)
        load->forces[d][i] += weight * shapes[i] * force[d];
  }
}

static void add_by_halving(const Datum *datum, Piece piece, int n_halvings, MissedLoad *load) {
  if (n_halvings == 0 || !is_rough(datum, piece)) {
    add_by_gauss(datum, piece, 1, load);
    return;
  }
  for (int child = 0; child < N_CHILDREN; ++child)
    if (has_vertex(datum, child))
      add_by_halving(datum, child_of(datum, piece, child), n_halvings - 1, load);
}

// The density is 1 for a load on a face, and 0 for boundary values, which are no load.
static void examine(const Equations *equations, const double *state, int cell, int face,
                    const Formula *formula, double density, DataJumps *jumps) {
  if (!formula || !formula_depends_on_space(formula))
    return;
  const Layout *layout = &equations->layout;
  Datum datum = {.formula = formula,
                 .face = face,
                 .time = equations->stage.time,
                 .factor = equations->stage.load * density};
  space_cell_values(equations->space, cell, equations->space->points[0], DIM, DIM, datum.nodes);
  Piece whole = {.size = 1};
  if (face != WHOLE_CELL)
    whole.corner[face / 2] = face % 2;
  Piece wider = whole;
  wider.size += 2 * MARGIN;
  for (int d = 0; d < DIM; ++d)
    wider.corner[d] -= spans(&datum, d) ? MARGIN : 0;
  if (!is_rough(&datum, wider))
    return;
  jumps->in_cell[cell] = true;
  if (density == 0)
    return;
  space_cell_values(equations->space, cell,
                    state + layout->first_node + (ptrdiff_t)DISPLACEMENT * DIM, layout->width, DIM,
                    datum.moved);
  for (int d = 0; d < DIM; ++d)
    for (int i = 0; i < N_NODES; ++i)
      datum.moved[d][i] += datum.nodes[d][i];
  MissedLoad load = {.cell = cell};
  add_by_halving(&datum, whole, MAX_HALVINGS[face == WHOLE_CELL ? DIM : DIM - 1], &load);
  add_by_gauss(&datum, whole, -1, &load);
  jumps->loads = RESIZE(MissedLoad, jumps->loads, jumps->n_loads + 1);
  jumps->loads[jumps->n_loads++] = load;
}

DataJumps data_jumps_find(const Equations *equations, const double *state) {
  const Domain *domain = equations->domain;
  const Space *space = equations->space;
  DataJumps jumps = {.in_cell = NEW(bool, space->n_cells)};
  for (int c = 0; c < space->n_cells; ++c) {
    const Cell *cell = &space->cells[c];
    if (domain_is_fluid(domain, cell)) {
      const FluidSection *fluid = &domain->input->fluid;
      examine(equations, state, c, WHOLE_CELL, fluid->gravity.formula, fluid->density, &jumps);
    } else {
      const SolidSection *solid = &domain->input->solids[domain_material(domain, cell)];
      examine(equations, state, c, WHOLE_CELL, solid->gravity.formula, solid->density, &jumps);
    }
    for (int face = 0; face < N_FACES; ++face) {
      const BoundarySection *condition = domain_condition(domain, cell, face);
      const Value *value = condition ? instance_value(&condition->type, "value") : NULL;
      if (value)
        examine(equations, state, c, face, value->field.formula,
                boundary_type(condition)->demand == UNCONSTRAINED, &jumps);
    }
  }
  return jumps;
}

void data_jumps_clear(DataJumps *jumps) {
  free(jumps->in_cell);
  free(jumps->loads);
  *jumps = (DataJumps){0};
}

double missed_load_weigh(const Equations *equations, const MissedLoad *load,
                         const double *adjoint) {
  const Layout *layout = &equations->layout;
  double weights[DIM][N_NODES], sum = 0;
  space_cell_values(equations->space, load->cell,
                    adjoint + layout->first_node + (ptrdiff_t)MOMENTUM * DIM, layout->width, DIM,
                    weights);
  for (int d = 0; d < DIM; ++d)
    for (int i = 0; i < N_NODES; ++i)
      sum += load->forces[d][i] * weights[d][i];
  return sum;
}
