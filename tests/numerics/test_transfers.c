// Polynomials pass unchanged over hanging nodes, between meshes and between multigrid levels.
// On multilinear cells, Q2 holds every quadratic of the coordinates.
#include "mg/levels/level_states.h"
#include "mg/levels/transfer.h"
#include "src/base/memory.h"
#include "src/outputs/point_values.h"
#include "tests/support/fixture.h"
#include "tests/support/random.h"

enum { N_SEEDS = 3 };

static const char FLUID_ALONE[] =
    "[fluid]\ndensity = 1\nkinematic_viscosity = 1\n"
    "[boundary x0]\ntype = wall\n[boundary default]\ntype = outflow\n";

static Fields polynomial(const double x[DIM]) {
  Fields at = {.p = 0.3};
  for (int i = 0; i < DIM; ++i) {
    at.p += (i + 1) * x[i];
    for (int j = 0; j < DIM; ++j)
      for (int k = 0; k < DIM; ++k) {
        at.v[i] += random_real(i, 3 * j + k) * (x[j] + 0.3) * (x[k] - 0.2);
        at.u[i] += random_real(i + 3, 3 * j + k) * (x[j] - 0.6) * (x[k] + 0.1);
      }
  }
  return at;
}

static Fixture hanging_mesh(unsigned seed) {
  Fixture fixture = fixture_create(MPI_COMM_WORLD, (BoxMesh){3, 0.2, seed, NULL}, FLUID_ALONE);
  fixture_adapt_randomly(&fixture, DIM == 2 ? 0.3 : 0.5, 0);
  for (int k = DIM; k < 4; ++k)
    fixture_adapt_randomly(&fixture, DIM == 2 ? 0.2 : 0.05, 0);
  fixture_set_state(&fixture, polynomial);
  return fixture;
}

static void assert_state_is_the_polynomial(const Fixture *fixture) {
  const FieldErrors errors = field_errors(fixture->equations, fixture->state, polynomial);
  assert_small(errors.v, 1e-13);
  assert_small(errors.u, 1e-13);
  assert_small(errors.p, 1e-13);
}

static void hanging_nodes_lie_where_the_geometry_puts_them(void **unused) {
  (void)unused;
  for (unsigned seed = 0; seed < N_SEEDS; ++seed) {
    Fixture fixture = hanging_mesh(seed);
    const Space *space = fixture.equations->space;
    for (int c = 0; c < space->n_cells; ++c) {
      double nodes[DIM][N_NODES], x[DIM];
      space_cell_values(space, c, (const double *)space->points, DIM, DIM, nodes);
      for (int i = 0; i < N_NODES; ++i) {
        geometry_node(space->geometry, &space->cells[c], i, x);
        for (int d = 0; d < DIM; ++d)
          assert_near(nodes[d][i], x[d], 1e-14);
      }
    }
    assert_state_is_the_polynomial(&fixture);
    fixture_destroy(&fixture);
  }
}

static void hanging_interpolation_has_its_transpose(void **unused) {
  (void)unused;
  for (int code = 0; code < 1 << (DIM == 2 ? 4 : 9); ++code) {
    double x[N_NODES], y[N_NODES], difference = 0;
    for (int i = 0; i < N_NODES; ++i) {
      x[i] = random_real(1, i);
      y[i] = random_real(2, i);
    }
    hanging_interpolate((uint16_t)code, 1, x);
    hanging_interpolate_transposed((uint16_t)code, 1, y);
    for (int i = 0; i < N_NODES; ++i)
      difference += x[i] * random_real(2, i) - y[i] * random_real(1, i);
    assert_small(difference, 1e-14);
  }
}

static void refining_and_coarsening_keep_polynomials(void **unused) {
  (void)unused;
  for (unsigned seed = 0; seed < N_SEEDS; ++seed) {
    Fixture fixture = hanging_mesh(seed);
    fixture_adapt_randomly(&fixture, 0.05, 0.5);
    assert_state_is_the_polynomial(&fixture);
    const int64_t n_before = fixture.equations->forest->global_num_quadrants;
    fixture_adapt_randomly(&fixture, 0, 0.7);
    assert_true(fixture.equations->forest->global_num_quadrants < n_before);
    assert_state_is_the_polynomial(&fixture);
    fixture_destroy(&fixture);
  }
}

static void probes_read_polynomials(void **unused) {
  (void)unused;
  Fixture fixture = hanging_mesh(1);
  for (int k = 0; k < 40; ++k) {
    double x[DIM]; // some on the boundary
    for (int d = 0; d < DIM; ++d)
      x[d] = fmin(1, fmax(0, 0.5 + 0.6 * random_real(k, d)));
    PointValues values;
    Error error;
    assert_ok(probe_point(fixture.equations, fixture.state, x, &values, &error), &error);
    assert_near(values.p, polynomial(x).p, 1e-12);
    for (int d = 0; d < DIM; ++d) {
      assert_near(values.v[d], polynomial(x).v[d], 1e-12);
      assert_near(values.u[d], polynomial(x).u[d], 1e-12);
    }
  }
  fixture_destroy(&fixture);
}

static double *polynomial_on_level(const Layout *layout) {
  const Space *space = layout->space;
  double *x = vector_create(layout->shape);
  for (int i = 0; i < space->n_owned_nodes; ++i)
    for (int d = 0; d < DIM; ++d)
      x[layout_node(layout, i) + d] = polynomial(space->points[i]).v[d];
  for (int c = 0; c < space->n_cells; ++c) {
    x[layout_pressure(layout, c)] = polynomial(space_cell_center(space, c)).p;
    for (int d = 0; d < DIM; ++d)
      x[layout_pressure(layout, c) + 1 + d] = (d + 1) * space_cell_size(space, c);
  }
  return x;
}

// The weights are kept in single precision.
static void assert_vectors_agree(VectorShape shape, const double *x, const double *expected) {
  for (size_t i = 0; i < shape.n_owned; ++i)
    assert_near(x[i], expected[i], 1e-7);
}

static void check_transfer_between(const LevelOperator *coarse, const LevelOperator *fine) {
  const VectorShape from = coarse->op.layout.shape, to = fine->op.layout.shape;
  Transfer transfer = transfer_between_levels(coarse, fine);
  double *x = polynomial_on_level(&coarse->op.layout), *y = polynomial_on_level(&fine->op.layout);
  double *prolongated = vector_create(to), *restricted = vector_create(from);
  transfer_prolongate(&transfer, x, prolongated);
  assert_vectors_agree(to, prolongated, y);
  for (size_t i = 0; i < to.n_owned; ++i)
    y[i] = random_real(5, i);
  transfer_restrict(&transfer, y, restricted);
  assert_near(vector_dot(to, prolongated, y), vector_dot(from, x, restricted), 1e-10);
  free(x);
  free(y);
  free(prolongated);
  free(restricted);
  transfer_clear(&transfer);
}

static void check_transfers_to_active_mesh(Fixture *fixture, int n, LevelOperator *const *levels) {
  const Layout *layout = &fixture->equations->layout;
  Transfer *transfers = NEW(Transfer, n);
  transfers_to_active_mesh(n, levels, transfers);
  double *sum = vector_create(layout->shape);
  for (int l = 0; l < n; ++l) {
    double *x = polynomial_on_level(&levels[l]->op.layout);
    transfer_prolongate(&transfers[l], x, sum);
    transfer_clear(&transfers[l]);
    free(x);
  }
  for (int i = 0; i < layout->space->n_owned_nodes; ++i)
    for (int d = 0; d < DIM; ++d)
      sum[layout_node(layout, i) + DIM + d] += polynomial(layout->space->points[i]).u[d];
  assert_vectors_agree(layout->shape, sum, fixture->state);
  free(sum);
  free(transfers);
}

static void level_transfers_keep_polynomials(void **unused) {
  (void)unused;
  for (unsigned seed = 0; seed < N_SEEDS; ++seed) {
    Fixture fixture = hanging_mesh(seed);
    Hierarchy *hierarchy = hierarchy_create(fixture.equations, 0);
    const int n = hierarchy->n_levels;
    assert_true(n >= 3);
    LevelOperator **levels = NEW(LevelOperator *, n);
    for (int l = 0; l < n; ++l)
      levels[l] = level_operator_create(fixture.equations, &hierarchy->levels[l], BLOCK_FLUID);
    for (int l = 1; l < n; ++l)
      check_transfer_between(levels[l - 1], levels[l]);
    check_transfers_to_active_mesh(&fixture, n, levels);
    for (int l = 0; l < n; ++l)
      level_operator_destroy(levels[l]);
    free(levels);
    hierarchy_destroy(hierarchy);
    fixture_destroy(&fixture);
  }
}

static void every_level_gets_the_state(void **unused) {
  (void)unused;
  Fixture fixture = hanging_mesh(0);
  Hierarchy *hierarchy = hierarchy_create(fixture.equations, 0);
  LevelStates states = level_states_inject(hierarchy, fixture.state);
  for (int l = 0; l < hierarchy->n_levels; ++l) {
    const Space *space = hierarchy->levels[l].space;
    double(*fields)[N_SLOTS][DIM][N_NODES] = (void *)states.levels[l];
    for (int c = 0; c < space->n_cells; ++c)
      for (int i = 0; i < N_NODES; ++i) {
        double x[DIM];
        geometry_node(space->geometry, &space->cells[c], i, x);
        const Fields exact = polynomial(x);
        for (int d = 0; d < DIM; ++d) {
          assert_near(fields[c][VELOCITY][d][i], exact.v[d], 1e-13);
          assert_near(fields[c][DISPLACEMENT][d][i], exact.u[d], 1e-13);
        }
      }
  }
  level_states_clear(&states);
  hierarchy_destroy(hierarchy);
  fixture_destroy(&fixture);
}

MPI_TEST_MAIN(cmocka_unit_test(hanging_nodes_lie_where_the_geometry_puts_them),
              cmocka_unit_test(hanging_interpolation_has_its_transpose),
              cmocka_unit_test(refining_and_coarsening_keep_polynomials),
              cmocka_unit_test(probes_read_polynomials),
              cmocka_unit_test(level_transfers_keep_polynomials),
              cmocka_unit_test(every_level_gets_the_state))
