// L_uu alone: iterations of FGMRES around one V-cycle, for 1e-8 from a random right-hand side.
// The argument `full` goes on to larger meshes.
#include <string.h>

#include "adapt/kelly.h"
#include "adapt/marking.h"
#include "adapt/zones.h"
#include "mg/algebra/algebra.h"
#include "mg/algebra/krylov.h"
#include "mg/levels/block_cycle.h"
#include "src/base/memory.h"
#include "src/equations/jacobian_check.h"
#include "tests/support/fixture.h"

enum { MOST_ITERATIONS = 6, MAX_MESHES = 32 };

static int64_t most_cells = DIM == 2 ? 5000 : 2000;

// clang-format off
static const char CASE[] =
    "[fluid]\ndensity = 1\nkinematic_viscosity = 1\n"
    "[boundary x0]\ntype = wall\n"
    "[boundary default]\ntype = outflow\nmesh_displacement = " VECTOR("0", "0", "0") "\n"
    "[refinement]\nrefine_fraction = 0.9\n"
    "[zone spot]\npoints = " VECTOR("0.4", "0.3", "0.6") "\nlevels = 2\nlevels_per_cycle = 1\n"
    "grading = 0.2\n";
// clang-format on

static int count_iterations(Fixture *fixture) {
  Equations *equations = fixture->equations;
  const VectorShape shape = equations->layout.shape;
  vector_zero(shape, fixture->state);
  fixture_begin(fixture, (Stage){.load = 1});
  fixture_evaluate(fixture);
  System *system = system_create(equations, equations->form, equations->conditions->constraints);
  Operator *matrix = block(system, MESH, MESH), *cycle = block_cycle(system, MESH);
  Error error;
  assert_ok(system_update(system, fixture->state, &error), &error);
  double *b = random_direction(equations, fixture->state, 1), *x = vector_create(shape);
  Fgmres *fgmres = fgmres_create(shape);
  const KrylovTask task = {.tolerance = 1e-8, .max_iterations = 100};
  const KrylovResult result = operator_solve(fgmres, matrix, cycle, task, b, x);
  assert_true(result.converged && result.iterations > 0);
  fgmres_destroy(fgmres);
  free(b);
  free(x);
  system_destroy(system);
  return result.iterations;
}

typedef void Refiner(Fixture *fixture, int step);

static void check_counts(const char *name, Refiner *refine) {
  Fixture fixture = fixture_create(MPI_COMM_WORLD, (BoxMesh){DIM == 2 ? 4 : 2, 0.2, 2, NULL}, CASE);
  REPORT("L_uu, %s, %dD\n    cells  unknowns  levels  iterations\n", name, DIM);
  int counts[MAX_MESHES], n = 0;
  for (; n < MAX_MESHES; ++n) {
    refine(&fixture, n);
    const Equations *equations = fixture.equations;
    const int n_levels = forest_finest_level(equations->forest) + 1;
    if (equations->forest->global_num_quadrants > most_cells && n >= 3)
      break;
    counts[n] = count_iterations(&fixture);
    REPORT("%9lld %9lld %7d %11d\n", (long long)equations->forest->global_num_quadrants,
           (long long)(DIM * ownership_total(&equations->space->node_ownership)), n_levels,
           counts[n]);
    assert_in_range(counts[n], 1, MOST_ITERATIONS);
    if (n >= 2 && (n_levels >= 14 || equations->forest->global_num_quadrants * 2 > most_cells)) {
      ++n;
      break;
    }
  }
  assert_true(n >= 3 && counts[n - 1] <= counts[n - 3] + 2);
  fixture_destroy(&fixture);
}

static void refine_uniformly(Fixture *fixture, int step) {
  (void)step;
  fixture_refine_uniformly(fixture);
}

static void refine_randomly(Fixture *fixture, int step) {
  (void)step;
  fixture_adapt_randomly(fixture, 0.3, 0);
}

static void refine_by_zones(Fixture *fixture, int step) {
  Forest *forest = forest_copy(fixture->equations->forest);
  assert_true(zones_refine(fixture->domain, step, INT64_MAX, forest));
  forest_partition(forest, NULL, 0, NULL);
  equations_destroy(fixture->equations);
  free(fixture->state);
  fixture->equations = equations_create(fixture->domain, forest);
  fixture->state = vector_create(fixture->equations->layout.shape);
}

// Singular at a point inside the box.
static Fields cusp(const double x[DIM]) {
  static const double PLACE[3] = {0.62, 0.41, 0.33};
  return (Fields){.v = {pow(distance_between(x, PLACE), 0.3)}};
}

static void refine_by_kelly(Fixture *fixture, int step) {
  (void)step;
  fixture_set_state(fixture, cusp);
  fixture_begin(fixture, (Stage){.load = 1});
  fixture_evaluate(fixture);
  const int n_cells = fixture->equations->space->n_cells;
  double *indicators = NEW(double, n_cells);
  Mark *marks = NEW(Mark, n_cells);
  kelly_estimate(fixture->equations, fixture->state, indicators);
  mark_cells(fixture->equations, indicators, fixture->equations->domain->input->refinement.initial,
             marks);
  fixture_adapt(fixture, marks);
  free(marks);
  free(indicators);
}

static void uniform(void **unused) {
  (void)unused;
  check_counts("uniform", refine_uniformly);
}

static void zonal(void **unused) {
  (void)unused;
  check_counts("zonal", refine_by_zones);
}

static void adaptive(void **unused) {
  (void)unused;
  check_counts("adaptive", refine_by_kelly);
}

static void scattered(void **unused) {
  (void)unused;
  check_counts("random", refine_randomly);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  if (argc > 1 && strcmp(argv[1], "full") == 0)
    most_cells = DIM == 2 ? 100000 : 40000;
  const struct CMUnitTest tests[] = {cmocka_unit_test(uniform), cmocka_unit_test(zonal),
                                     cmocka_unit_test(adaptive), cmocka_unit_test(scattered)};
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed;
}
