// Kelly's indicator and the marking.
#include "adapt/kelly.h"
#include "adapt/marking.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "tests/support/fixture.h"

static const char FLUID_ALONE[] =
    "[fluid]\ndensity = 1\nkinematic_viscosity = 1\n"
    "[boundary x0]\ntype = wall\n[boundary default]\ntype = outflow\n";
static const char COUPLED[] = "[fluid]\nregions = left\ndensity = 1\nkinematic_viscosity = 1\n"
                              "[solid]\nregions = right\ndensity = 1\nshear_modulus = 1\n"
                              "lame_lambda = 1\n[boundary default]\ntype = wall\n";

static Fixture hanging_mesh(MPI_Comm comm, double distortion, const char *text) {
  Fixture fixture = fixture_create(comm, (BoxMesh){4, distortion, 3, NULL}, text);
  for (int k = DIM; k < 4; ++k)
    fixture_adapt_randomly(&fixture, 0.3, 0);
  return fixture;
}

static double *kelly_of(Fixture *fixture, FieldFunction *function) {
  fixture_set_state(fixture, function);
  double *indicators = NEW(double, fixture->equations->space->n_cells);
  kelly_estimate(fixture->equations, fixture->state, indicators);
  return indicators;
}

static Fields quadratic(const double x[DIM]) {
  Fields at = {.p = 0};
  for (int d = 0; d < DIM; ++d) {
    at.v[d] = x[d] * x[(d + 1) % DIM] - x[0] * x[0];
    at.u[d] = x[d] * x[d] + x[0] * x[DIM - 1];
  }
  return at;
}

static void kelly_vanishes_on_a_quadratic(void **unused) {
  (void)unused;
  Fixture fixture = hanging_mesh(MPI_COMM_WORLD, 0.2, COUPLED);
  double *indicators = kelly_of(&fixture, quadratic);
  for (int c = 0; c < fixture.equations->space->n_cells; ++c)
    assert_small(indicators[c], 1e-24);
  free(indicators);
  fixture_destroy(&fixture);
}

// The normal derivative jumps by 2 (1 + y) on x = 1/2, and nowhere else.
static Fields kinked(const double x[DIM]) {
  return (Fields){.v = {fabs(x[0] - 0.5) * (1 + x[1])}};
}

// h times the squared jump, integrated over the cell's face on the kink
static double kink_integral(const Space *space, int cell) {
  const double h = space_cell_size(space, cell), *center = space_cell_center(space, cell);
  if (fabs(center[0] - 0.5) > 0.51 * h)
    return 0;
  return 4 * pow(h, DIM) * (pow(1 + center[1], 2) + h * h / 12);
}

static void kelly_matches_a_known_jump(void **unused) {
  (void)unused;
  Fixture fixture = hanging_mesh(MPI_COMM_WORLD, 0, FLUID_ALONE);
  const Space *space = fixture.equations->space;
  double *indicators = kelly_of(&fixture, kinked), sums[2] = {0};
  for (int c = 0; c < space->n_cells; ++c) {
    sums[0] += indicators[c];
    sums[1] += kink_integral(space, c);
  }
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, space->comm);
  // Simpson's rule integrates a squared linear jump exactly. All share one normalisation.
  for (int c = 0; c < space->n_cells; ++c)
    assert_near(indicators[c] / sums[0], kink_integral(space, c) / sums[1], 1e-14);
  free(indicators);
  fixture_destroy(&fixture);
}

static Fields wavy(const double x[DIM]) {
  Fields at = {.p = 0};
  for (int d = 0; d < DIM; ++d) {
    at.v[d] = sin(7 * x[d] * x[1] + x[0]);
    at.u[d] = 1e-3 * exp(2 * x[d] - x[0] * x[1]);
  }
  return at;
}

static Mark *marks_of(Fixture *fixture, const double *indicators, MarkingReport *report) {
  fixture_begin(fixture, (Stage){.load = 1});
  fixture_evaluate(fixture);
  Mark *marks = NEW(Mark, fixture->equations->space->n_cells);
  *report = mark_cells(fixture->equations, indicators,
                       fixture->equations->domain->input->refinement.initial, marks);
  return marks;
}

static Fixture with_refinement(MPI_Comm comm, const char *settings) {
  Text text = {0};
  text_append(&text, "%s[refinement]\nmode = adaptive\n%s", COUPLED, settings);
  Fixture fixture = hanging_mesh(comm, 0.2, text.chars);
  free(text.chars);
  return fixture;
}

// The share of the indicators' sum, or of the cells, that has the mark.
static double share_marked(int n, const double *indicators, const Mark *marks, Mark mark,
                           bool by_count) {
  double marked = 0, all = 0;
  for (int c = 0; c < n; ++c) {
    all += by_count ? 1 : indicators[c];
    marked += marks[c] != mark ? 0 : by_count ? 1 : indicators[c];
  }
  return marked / all;
}

static void check_marking(const char *settings, bool by_count) {
  Fixture shared = with_refinement(MPI_COMM_WORLD, settings);
  Fixture alone = with_refinement(MPI_COMM_SELF, settings);
  double *indicators = kelly_of(&shared, wavy), *all_indicators = kelly_of(&alone, wavy);
  MarkingReport report, whole_report;
  Mark *marks = marks_of(&shared, indicators, &report);
  Mark *all_marks = marks_of(&alone, all_indicators, &whole_report);
  const Space *space = shared.equations->space;
  const GlobalIndex first = ownership_first(&space->cell_ownership);
  for (int c = 0; c < space->n_cells; ++c) {
    assert_near(indicators[c] / all_indicators[first + c], 1, 1e-9);
    assert_int_equal(marks[c], all_marks[first + c]);
  }
  assert_int_equal(report.n_refined, whole_report.n_refined);
  const int n = alone.equations->space->n_cells;
  assert_between(share_marked(n, all_indicators, all_marks, REFINE, by_count), 0.6, 1);
  assert_between(share_marked(n, all_indicators, all_marks, COARSEN, by_count), 1e-3, 0.1);
  // The largest are marked, and no more than are needed, but for ties.
  double least = INFINITY;
  for (int c = 0; c < n; ++c)
    least = all_marks[c] == REFINE ? fmin(least, all_indicators[c]) : least;
  for (int c = 0; c < n; ++c) {
    assert_int_equal(all_marks[c] == REFINE, all_indicators[c] >= least);
    if (all_indicators[c] < 1.002 * least)
      all_marks[c] = KEEP;
  }
  assert_between(share_marked(n, all_indicators, all_marks, REFINE, by_count), 0, 0.6);
  free(marks);
  free(all_marks);
  free(indicators);
  free(all_indicators);
  fixture_destroy(&shared);
  fixture_destroy(&alone);
}

static void bulk_marking_does_not_depend_on_the_partition(void **unused) {
  (void)unused;
  check_marking("refine_fraction = 0.6\ncoarsen_fraction = 0.1\n", false);
}

static void fixed_fraction_marking_does_not_depend_on_the_partition(void **unused) {
  (void)unused;
  check_marking("marking = fixed-fraction\nrefine_fraction = 0.6\ncoarsen_fraction = 0.1\n", true);
}

static void cells_without_error_are_not_reported_as_held_back(void **unused) {
  (void)unused;
  Fixture fixture = with_refinement(MPI_COMM_WORLD, "marking = fixed-fraction\n");
  const Space *space = fixture.equations->space;
  double *indicators = NEW(double, space->n_cells);
  for (int c = 0; c < space->n_cells; ++c)
    indicators[c] = ownership_first(&space->cell_ownership) + c < 3;
  MarkingReport report;
  free(marks_of(&fixture, indicators, &report));
  assert_int_equal(report.n_refined, 3);
  assert_int_equal(report.n_too_strained + report.n_too_deep, 0);
  free(indicators);
  fixture_destroy(&fixture);
}

static void marking_passes_over_cells_on_the_last_level(void **unused) {
  (void)unused;
  Fixture fixture = with_refinement(MPI_COMM_WORLD, "max_level = 1\n");
  const Space *space = fixture.equations->space;
  double *indicators = NEW(double, space->n_cells);
  for (int c = 0; c < space->n_cells; ++c)
    indicators[c] = space->cells[c].level > 0 ? 1 : 1e-6;
  MarkingReport report;
  Mark *marks = marks_of(&fixture, indicators, &report);
  for (int c = 0; c < space->n_cells; ++c)
    assert_int_equal(marks[c] == REFINE, space->cells[c].level == 0);
  assert_true(report.n_too_deep > 0 && report.n_too_strained == 0);
  free(marks);
  free(indicators);
  fixture_destroy(&fixture);
}

// The strain grows without bound toward a point of the fluid.
static const double PINCH[3] = {0.31, 0.43, 0.37};

static Fields pinched(const double x[DIM]) {
  Fields at = {.p = 0};
  for (int d = 0; d < DIM; ++d)
    at.u[d] = -0.02 * (x[d] - PINCH[d]) / sqrt(distance_between(x, PINCH));
  return at;
}

static void balance_does_not_refine_a_strained_cell(void **unused) {
  (void)unused;
  Fixture fixture = with_refinement(MPI_COMM_WORLD, "refine_fraction = 1\ncoarsen_fraction = 0\n");
  MarkingReport report = {.n_refined = 1};
  for (int cycle = 0; report.n_refined > 0; ++cycle) {
    assert_in_range(cycle, 0, 15);
    const Space *space = fixture.equations->space;
    double *indicators = NEW(double, space->n_cells);
    for (int c = 0; c < space->n_cells; ++c)
      indicators[c] =
          distance_between(space_cell_center(space, c), PINCH) < 1.2 * space_cell_size(space, c);
    fixture_set_state(&fixture, pinched);
    Mark *marks = marks_of(&fixture, indicators, &report);
    assert_between(fixture.equations->distortion.jacobian, 0.2, 1);
    fixture_adapt(&fixture, marks);
    free(marks);
    free(indicators);
  }
  assert_true(report.n_too_strained > 0);
  assert_small(distance_between(report.strained_place, PINCH), 0.02);
  fixture_destroy(&fixture);
}

MPI_TEST_MAIN(cmocka_unit_test(kelly_vanishes_on_a_quadratic),
              cmocka_unit_test(kelly_matches_a_known_jump),
              cmocka_unit_test(bulk_marking_does_not_depend_on_the_partition),
              cmocka_unit_test(fixed_fraction_marking_does_not_depend_on_the_partition),
              cmocka_unit_test(cells_without_error_are_not_reported_as_held_back),
              cmocka_unit_test(marking_passes_over_cells_on_the_last_level),
              cmocka_unit_test(balance_does_not_refine_a_strained_cell))
