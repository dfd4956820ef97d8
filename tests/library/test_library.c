#define _GNU_SOURCE // feenableexcept
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <burgee.h>
#include <cmocka.h>
#include <fenv.h>
#include <hdf5.h>
#include <locale.h>
#include <math.h>
#include <p4est.h>

#include "tests/unit/scratch.h"

#define CASES BURGEE_SOURCE_DIR "/problems/turek-hron/"

static const double A[3] = {0.6, 0.2, 0};

static void succeeds(BurgeeStatus status) {
  if (status != BURGEE_OK)
    fail_msg("%s", burgee_error_message());
}

static void is_refused(BurgeeStatus status, const char *cause) {
  assert_int_equal(status, BURGEE_BAD_INPUT);
  assert_contains(burgee_error_message(), cause);
}

static void assert_close(double value, double expected, double relative) {
  if (!(fabs(value - expected) <= relative * fabs(expected)))
    fail_msg("%.12g is not within %g of %.12g", value, relative, expected);
}

static double get(const Burgee *burgee, const char *name) {
  double value;
  succeeds(burgee_get(burgee, name, &value));
  return value;
}

static Burgee *load(MPI_Comm comm, const char *path, int n_cycles) {
  Burgee *burgee;
  succeeds(burgee_load(comm, path, &burgee));
  succeeds(burgee_set_number(burgee, "refinement.cycles", n_cycles));
  return burgee;
}

static void probes_agree_with_quantities(void **state) {
  (void)state;
  Burgee *burgee = load(MPI_COMM_WORLD, CASES "fsi1.ini", 3);
  succeeds(burgee_set(burgee, "refinement.mode", "uniform"));
  succeeds(burgee_set(burgee, "probe B.point", "1.03, 0.27"));
  succeeds(burgee_run(burgee, NULL));
  assert_close(get(burgee, "body.drag"), 14.294, 2e-3);
  const double b[3] = {1.03, 0.27, 7};
  double u[3], v[3], p;
  succeeds(burgee_probe(burgee, BURGEE_DISPLACEMENT, A, u));
  succeeds(burgee_probe(burgee, BURGEE_VELOCITY, b, v));
  succeeds(burgee_probe(burgee, BURGEE_PRESSURE, b, &p));
  assert_close(u[1], get(burgee, "A.uy"), 1e-12);
  assert_close(v[0], get(burgee, "B.vx"), 1e-12);
  assert_close(p, get(burgee, "B.p"), 1e-12);
  assert_true(v[2] == 0);
  is_refused(burgee_probe(burgee, BURGEE_PRESSURE, (double[]){0.2, 0.2, 0}, &p), "outside");
  assert_true(isnan(p));
  is_refused(burgee_probe(burgee, BURGEE_PRESSURE, (double[]){NAN, 0.2, 0}, &p), "finite");
  is_refused(burgee_probe(burgee, (BurgeeField)3, A, u), "not a BurgeeField");
  is_refused(burgee_get(burgee, "body.darg", &p), "'body.drag'");
  burgee_destroy(burgee);
}

static void keys_change_later_runs(void **state) {
  (void)state;
  Burgee *burgee = load(MPI_COMM_WORLD, CASES "csm1.ini", 1);
  // So small a load that the flag bends in proportion to it.
  succeeds(burgee_set(burgee, "solid.gravity", "0, -1e-3"));
  succeeds(burgee_run(burgee, NULL));
  const double bending = get(burgee, "A.uy");
  succeeds(burgee_set_number(burgee, "solid.density", 1234.5));
  assert_true(get(burgee, "A.uy") == bending);
  succeeds(burgee_run(burgee, NULL));
  assert_close(get(burgee, "A.uy"), 1.2345 * bending, 1e-6);
  burgee_destroy(burgee);
}

typedef struct {
  Burgee *burgee;
  const char *counter;
  int n_calls, last_call;
} Watch;

static bool watch_run(const Burgee *burgee, void *data) {
  Watch *watch = data;
  double u[3];
  succeeds(burgee_probe(burgee, BURGEE_DISPLACEMENT, A, u));
  assert_close(u[1], get(burgee, "A.uy"), 1e-12);
  assert_true(get(burgee, watch->counter) == watch->n_calls);
  is_refused(burgee_run(watch->burgee, NULL), "callback");
  return watch->n_calls++ < watch->last_call || !is_first_rank(); // one rank's word is enough
}

static void callback_sees_cycles_and_can_stop(void **state) {
  (void)state;
  Burgee *burgee = load(MPI_COMM_WORLD, CASES "csm1.ini", 9);
  succeeds(burgee_set(burgee, "refinement.mode", "adaptive"));
  succeeds(burgee_set(burgee, "refinement.estimator", "dwr"));
  succeeds(burgee_set(burgee, "refinement.goals", "A.uy"));
  succeeds(burgee_set(burgee, "refinement.tolerance", "0"));
  Watch watch = {burgee, "cycle", .last_call = 1};
  burgee_set_callback(burgee, watch_run, &watch);
  succeeds(burgee_run(burgee, NULL));
  assert_int_equal(watch.n_calls, 2);
  const double exact = -66.1023e-3, value = get(burgee, "A.uy");
  assert_true(fabs(value + get(burgee, "A.uy.error") - exact) < fabs(value - exact));
  int n_names = 0;
  for (const char *name; (name = burgee_name(burgee, n_names)); ++n_names)
    assert_true(isfinite(get(burgee, name)));
  assert_string_equal(burgee_name(burgee, n_names - 1), "A.uy.error");
  assert_null(burgee_name(burgee, -1));
  burgee_destroy(burgee);
}

static void communicators_run_different_cases(void **state) {
  (void)state;
  MPI_Comm part;
  MPI_Comm_split(MPI_COMM_WORLD, is_first_rank(), 0, &part);
  Burgee *burgee = load(part, is_first_rank() ? CASES "csm1.ini" : CASES "cfd1.ini", 3);
  MPI_Comm_free(&part); // the library has its own
  succeeds(burgee_set(burgee, "refinement.mode", "uniform"));
  succeeds(burgee_run(burgee, NULL));
  if (is_first_rank())
    assert_close(get(burgee, "A.uy"), -66.1023e-3, 1e-2);
  else
    assert_close(get(burgee, "body.drag"), 14.29, 2e-3);
  burgee_destroy(burgee);
}

static void both_dimensions_live_side_by_side(void **state) {
  (void)state;
#ifndef BURGEE_HAS_3D
  skip();
#endif
  Burgee *flat = load(MPI_COMM_WORLD, CASES "csm1.ini", 1);
  Burgee *block = load(MPI_COMM_WORLD, BURGEE_SOURCE_DIR "/problems/richter-3d/steady.ini", 1);
  succeeds(burgee_set(block, "constants.U", "1e-4")); // few Newton steps
  succeeds(burgee_run(flat, NULL));
  succeeds(burgee_run(block, NULL));
  double u[3];
  succeeds(burgee_probe(block, BURGEE_DISPLACEMENT, (double[]){0.45, 0.15, 0.15}, u));
  assert_true(u[2] != 0);
  assert_close(u[2], get(block, "A.uz"), 1e-12);
  succeeds(burgee_probe(flat, BURGEE_DISPLACEMENT, A, u));
  assert_close(u[1], get(flat, "A.uy"), 1e-12);
  burgee_destroy(flat);
  burgee_destroy(block);
}

static void errors_are_returned(void **state) {
  (void)state;
  Burgee *burgee;
  double value;
  is_refused(burgee_load(MPI_COMM_WORLD, CASES "none.ini", &burgee), "none.ini");
  assert_null(burgee);
  is_refused(burgee_load(MPI_COMM_NULL, CASES "csm1.ini", &burgee), "communicator");
  is_refused(burgee_run(burgee, NULL), "NULL");
  burgee_destroy(burgee);

  burgee = load(MPI_COMM_WORLD, CASES "csm1.ini", 1);
  is_refused(burgee_get(burgee, "A.uy", &value), "no results");
  is_refused(burgee_probe(burgee, BURGEE_PRESSURE, A, &value), "no results");
  is_refused(burgee_set(burgee, "solid.densty", "1"), "'density'");
  is_refused(burgee_set_number(burgee, "solid.density", INFINITY), "finite");
  is_refused(burgee_run(burgee, ""), "empty");
  succeeds(burgee_set(burgee, "refinement.initial", "15"));
  is_refused(burgee_run(burgee, NULL), "memory");
  succeeds(burgee_set(burgee, "refinement.initial", ""));
  succeeds(burgee_run(burgee, NULL));
  assert_int_not_equal(burgee_run(burgee, CASES "csm1.ini/results"), BURGEE_OK);
  succeeds(burgee_set(burgee, "solver.max_newton_steps", "1"));
  assert_int_equal(burgee_run(burgee, NULL), BURGEE_DIVERGED);
  is_refused(burgee_get(burgee, "A.uy", &value), "no results");
  assert_true(isnan(value));
  burgee_destroy(burgee);
}

static void ranks_that_differ_are_refused(void **state) {
  (void)state;
  Burgee *burgee;
  is_refused(
      burgee_load(MPI_COMM_WORLD, is_first_rank() ? CASES "csm1.ini" : CASES "csm2.ini", &burgee),
      "different cases");
  burgee = load(MPI_COMM_WORLD, CASES "csm1.ini", 1);
  succeeds(burgee_run(burgee, NULL));
  double u[3] = {is_first_rank() ? 0.5 : 0.4, 0.2, 0};
  is_refused(burgee_probe(burgee, BURGEE_DISPLACEMENT, u, u), "the same");
  if (is_first_rank())
    succeeds(burgee_set(burgee, "refinement.cycles", "2"));
  is_refused(burgee_run(burgee, NULL), "differ");
  burgee_destroy(burgee);
}

static void is_quiet_unless_asked(void **state) {
  Burgee *burgee = load(MPI_COMM_WORLD, CASES "csm1.ini", 1);
  succeeds(burgee_set(burgee, "solid.density", "900")); // drops the references, with a warning
  FILE *screen = tmpfile(), *log = tmpfile();
  fflush(NULL);
  const int out = dup(STDOUT_FILENO), err = dup(STDERR_FILENO);
  dup2(fileno(screen), STDOUT_FILENO);
  dup2(fileno(screen), STDERR_FILENO);
  const BurgeeStatus quiet = burgee_run(burgee, *state);
  burgee_set_log(burgee, log);
  const BurgeeStatus logged = burgee_run(burgee, NULL);
  fflush(NULL);
  dup2(out, STDOUT_FILENO);
  dup2(err, STDERR_FILENO);
  close(out);
  close(err);
  succeeds(quiet);
  succeeds(logged);
  assert_int_equal(lseek(fileno(screen), 0, SEEK_END), 0);
  assert_true(scratch_has(*state, "solution.xdmf"));
  char first_line[256] = "";
  rewind(log);
  assert_int_equal(fgets(first_line, sizeof first_line, log) != NULL, is_first_rank());
  assert_contains(first_line, is_first_rank() ? "are dropped" : "");
  fclose(screen);
  fclose(log);
  burgee_destroy(burgee);
}

static bool expect_decimal_comma(const Burgee *burgee, void *data) {
  (void)burgee, (void)data;
  char text[8];
  snprintf(text, sizeof text, "%.1f", 0.5);
  assert_string_equal(text, "0,5");
  return true;
}

// Turkish has a decimal comma, and the lower case of its I is not i.
static void ignores_the_callers_locale(void **state) {
#ifdef LOCALE_FOLDER
  setenv("LOCPATH", LOCALE_FOLDER, true);
#endif
  Burgee *burgee = load(MPI_COMM_WORLD, CASES "csm1.ini", 1);
  succeeds(burgee_run(burgee, NULL));
  const double expected = get(burgee, "A.uy");
  burgee_destroy(burgee);
  if (!setlocale(LC_ALL, "tr_TR"))
    skip();
  burgee = load(MPI_COMM_WORLD, CASES "csm1.ini", 1);
  succeeds(burgee_set_number(burgee, "SOLID.POISSON_RATIO", 0.4));
  burgee_set_callback(burgee, expect_decimal_comma, NULL);
  succeeds(burgee_run(burgee, *state));
  expect_decimal_comma(NULL, NULL);
  assert_close(get(burgee, "A.uy"), expected, 1e-12);
  double p;
  is_refused(burgee_probe(burgee, BURGEE_PRESSURE, (double[]){0.5, 9.5, 0}, &p), "9.5");
  burgee_destroy(burgee);
  setlocale(LC_ALL, "C");
  if (is_first_rank()) {
    assert_contains(scratch_read(*state, "case.ini").text, "poisson_ratio = 0.4");
    assert_contains(scratch_read(*state, "cycles.csv").text, ".");
  }
}

static void case_is_found_after_a_change_of_directory(void **state) {
  assert_int_equal(chdir(CASES), 0);
  Burgee *burgee = load(MPI_COMM_WORLD, "csm1.ini", 1);
  assert_int_equal(chdir(*state), 0);
  succeeds(burgee_run(burgee, "here"));
  assert_true(scratch_has(*state, "here/cycles.csv"));
  assert_int_equal(chdir("/"), 0);
  burgee_destroy(burgee);
}

static herr_t count_hdf5_error(hid_t stack, void *count) {
  (void)stack;
  ++*(int *)count;
  return 0;
}

static bool checks_the_host(const Burgee *burgee, void *package_id) {
  (void)burgee;
  assert_int_equal(p4est_package_id, *(int *)package_id);
  assert_int_equal(fegetround(), FE_UPWARD);
  return true;
}

static void leaves_its_host_as_it_was(void **state) {
  int n_hdf5_errors = 0, package_id = -1;
  H5Eset_auto2(H5E_DEFAULT, count_hdf5_error, &n_hdf5_errors);
  Burgee *burgee = load(MPI_COMM_WORLD, CASES "csm1.ini", 1);
  burgee_set_callback(burgee, checks_the_host, &package_id);
  fesetround(FE_UPWARD);
  feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(FE_INVALID | FE_DIVBYZERO);
  const int traps = fegetexcept();
  succeeds(burgee_run(burgee, *state));
  assert_int_equal(fetestexcept(FE_ALL_EXCEPT), 0);
  assert_int_equal(fegetexcept(), traps);
  fedisableexcept(FE_ALL_EXCEPT);
  assert_int_equal(p4est_package_id, -1);
  assert_true(H5Fclose(H5I_INVALID_HID) < 0);
  assert_int_equal(n_hdf5_errors, 1);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);

  // The host starts and ends p4est while there are results. A second start would abort, and so
  // would memory of ours in its accounts.
  sc_init(MPI_COMM_NULL, 0, 0, NULL, SC_LP_SILENT); // libsc leaks a key of any other
  p4est_init(NULL, SC_LP_SILENT);
  package_id = p4est_package_id;
  succeeds(burgee_run(burgee, NULL));
  assert_int_equal(sc_memory_status(p4est_package_id), 0);
  assert_int_equal(sc_memory_status(sc_package_id), 0);
  burgee_destroy(burgee);
  sc_finalize();
  fesetround(FE_TONEAREST);
  burgee = load(MPI_COMM_WORLD, CASES "csm1.ini", 1);
  succeeds(burgee_run(burgee, NULL));
  burgee_destroy(burgee);
}

static BurgeeStatus status_before_mpi;

static void needs_mpi_to_have_started(void **state) {
  (void)state;
  assert_int_equal(status_before_mpi, BURGEE_BAD_INPUT);
  assert_string_equal(burgee_version(), BURGEE_VERSION);
}

int main(int argc, char **argv) {
  Burgee *too_early;
  status_before_mpi = burgee_load(MPI_COMM_WORLD, CASES "csm1.ini", &too_early);
  MPI_Init(&argc, &argv);
  int n_ranks;
  MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);
  if (n_ranks == 1) // left to the run on several ranks
    cmocka_set_skip_filter("ranks_that_differ_are_refused");
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(needs_mpi_to_have_started),
      cmocka_unit_test(probes_agree_with_quantities),
      cmocka_unit_test(keys_change_later_runs),
      cmocka_unit_test(callback_sees_cycles_and_can_stop),
      cmocka_unit_test(communicators_run_different_cases),
      cmocka_unit_test(both_dimensions_live_side_by_side),
      cmocka_unit_test(errors_are_returned),
      cmocka_unit_test(ranks_that_differ_are_refused),
      SCRATCH_TEST(leaves_its_host_as_it_was),
      SCRATCH_TEST(is_quiet_unless_asked),
      SCRATCH_TEST(ignores_the_callers_locale),
      SCRATCH_TEST(case_is_found_after_a_change_of_directory),
  };
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed;
}
