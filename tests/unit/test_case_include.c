// Cases that include others, and references with an uncertainty.
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <sys/stat.h>

#include "src/case/case_text.h"
#include "src/laws/solid/elastic_constants.h"
#include "tests/unit/case_fixture.h"

static ScratchText write_including(const char *directory, const char *name, const char *included,
                                   const char *rest) {
  char text[1000];
  snprintf(text, sizeof text, "[case]\ninclude = %s\n%s", included, rest);
  return write_bytes(directory, name, text, strlen(text));
}

// The fixture's case, under middle.ini, under top.ini.
static ScratchText write_chain(const char *directory, const char *middle, const char *top) {
  write_case(directory, fixture_case);
  write_including(directory, "middle.ini", "input.ini", middle);
  return write_including(directory, "top.ini", "middle.ini", top);
}

static void assert_refused(ScratchText path, const char *const *overrides, int n_overrides,
                           const char *place, const char *cause) {
  Case *input;
  Error error;
  if (case_read(&catalogue, path.text, overrides, n_overrides, &input, &error) != STATUS_BAD_INPUT)
    fail_msg("accepted, where \"%s\" was expected", cause);
  assert_contains(error.message, place);
  assert_contains(error.message, cause);
}

static void test_an_including_file_acts_as_overrides_do(void **state) {
  const char *changes[][2] = {
      {"", "refinement.cycles=1"},
      {"[constants]\nU = 1", "constants.U=1"},
      {"[fluid]\ndensity = 1000", "fluid.density=1000"},
      {"[solid]\nyoungs_modulus = 3e6", "solid.youngs_modulus=3e6"},
      {"[solid]\nlame_lambda = 0", "solid.lame_lambda=0"},
      {"[boundary inlet]\ntype = wall", "boundary inlet.type=wall"},
      {"[probe B]\npoint = 0, 0", "probe B.point=0, 0"},
      {"[reference]\na.UX = 1 +- 0.5", "reference.a.UX=1 +- 0.5"},
      {"[reference]\nA.ux =", "reference.A.ux="},
  };
  for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
    const ScratchText expected =
        resolve(*state, read_valid(write_case(*state, fixture_case), SET(changes[i][1])));
    const ScratchText resolved[] = {
        resolve(*state, read_valid(write_chain(*state, changes[i][0], ""), NO_OVERRIDES)),
        resolve(*state, read_valid(write_chain(*state, "", changes[i][0]), NO_OVERRIDES)),
        resolve(*state, read_valid(write_chain(*state, "", ""), SET(changes[i][1])))};
    for (int k = 0; k < 3; k++)
      assert_string_equal(resolved[k].text, expected.text);
    assert_null(strstr(resolved[0].text, "include"));
  }
}

static void test_elastic_constants_are_displaced_layer_by_layer(void **state) {
  Case *input =
      read_valid(write_chain(*state, "[solid]\nlame_lambda = 7e5", "[solid]\nshear_modulus = 1e5"),
                 NO_OVERRIDES);
  assert_true(input->solids[0].law.own[LAME_LAMBDA].number == 7e5 &&
              input->solids[0].law.own[SHEAR_MODULUS].number == 1e5);
  case_destroy(input);
  input = read_valid(write_chain(*state, "", "[solid]\nyoungs_modulus = 1e6"),
                     SET("solid.shear_modulus=2e6"));
  assert_near(input->solids[0].law.own[YOUNGS_MODULUS].number, 5.6e6);
  case_destroy(input);
}

static void test_references_hold_only_for_their_own_files_problem(void **state) {
  const ScratchText path =
      write_chain(*state, "[constants]\nU = 1\n[reference]\nA.uy = 3", "[refinement]\ncycles = 2");
  Case *input = read_valid(path, NO_OVERRIDES);
  assert_int_equal(input->n_references, 1);
  assert_string_equal(input->references[0].name, "A.uy");
  assert_contains(input->references_dropped_by, "middle.ini:4");
  assert_contains(input->references_dropped_from, "input.ini");
  case_destroy(input);
  input = read_valid(path, SET("constants.U=0.2")); // the innermost file's problem again
  assert_int_equal(input->n_references, 2);
  assert_string_equal(input->references[1].name, "body.drag");
  case_destroy(input);
}

static void test_paths_are_relative_to_the_file_that_gives_them(void **state) {
  const ScratchText folder = scratch_path(*state, "a study");
  assert_int_equal(mkdir(folder.text, 0700), 0);
  write_chain(*state, "", "");
  const char *ways[] = {"../top.ini", "..\\top.ini", "\"../top.ini\" ; quoted"};
  for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
    Case *input = read_valid(write_including(folder.text, "a.ini", ways[i], ""), NO_OVERRIDES);
    assert_contains(input->mesh_file, "a study/../channel.msh");
    case_destroy(input);
  }
  Case *input = read_valid(
      write_including(folder.text, "a.ini", "../top.ini", "[mesh]\nfile = own.msh"), NO_OVERRIDES);
  assert_contains(input->mesh_file, "a study/own.msh");
  case_destroy(input);
}

static void test_mistakes_name_their_file_and_line(void **state) {
  assert_refused(write_chain(*state, "[fluid]\ndensity = -1", ""), NO_OVERRIDES, "middle.ini:4",
                 "out of range");
  assert_refused(write_chain(*state, "[fluid]\ndensity = 1\ndensity = 2", ""), NO_OVERRIDES,
                 "middle.ini:5", "given twice");
  assert_refused(write_chain(*state, "", "[fluid]\ngravity ="), NO_OVERRIDES, "top.ini:4",
                 "has no value");
  assert_refused(write_chain(*state, "", "[constants]\nu = 1"), NO_OVERRIDES, "top.ini:4",
                 "neither has nor uses a constant 'u'");
  const ScratchText top = write_chain(*state, "", "");
  assert_refused(top, SET("case.include=input.ini"), "--set case.include", "only a file");
  const char *includes[][2] = {{"absent.ini", "No such file"},
                               {".", "not a file"},
                               {"", "has no value"},
                               {"middle.ini", "would include itself"},
                               {"./top.ini", "would include itself"}};
  for (size_t i = 0; i < sizeof includes / sizeof *includes; i++) {
    write_including(*state, "middle.ini", includes[i][0], "");
    assert_refused(top, NO_OVERRIDES, "middle.ini:2", includes[i][1]);
  }
}

static void test_the_longest_chain(void **state) {
  write_case(*state, fixture_case);
  char name[32] = "input.ini";
  for (int n_files = 2; n_files <= MAX_CASE_FILES + 1; n_files++) {
    char included[sizeof name];
    memcpy(included, name, sizeof name);
    snprintf(name, sizeof name, "%d.ini", n_files);
    const ScratchText path = write_including(*state, name, included, "");
    if (n_files <= MAX_CASE_FILES)
      case_destroy(read_valid(path, SET("solid.lame_lambda=0")));
    else
      assert_refused(path, NO_OVERRIDES, "/2.ini:2", "limit");
  }
}

static void test_uncertainties(void **state) {
  const char *ways[] = {"14.25 +- 0.5", "14.25+-0.5", "14.25 \xC2\xB1 5e-1", "14.25 +/- 1/H",
                        "(15.25 +- 1) +- 0.5"};
  for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
    resolve(*state, read_valid(write_edited_case(*state, "14.294", ways[i]), NO_OVERRIDES));
    Case *input = read_valid(scratch_path(*state, "case.ini"), NO_OVERRIDES);
    assert_true(input->references[0].uncertainty == 0);
    assert_true(input->references[1].value == 14.25 && input->references[1].uncertainty == 0.5);
    case_destroy(input);
  }
  const char *mistakes[][2] = {{"14 +-", "one absolute"},     {"+- 1", "one absolute"},
                               {"14 +- 1 %", "one absolute"}, {"14 +- 1 +- 2", "one absolute"},
                               {"14 +- -1", "negative"},      {"14 +- 1/0", "finite"}};
  for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++)
    assert_refused(write_edited_case(*state, "14.294", mistakes[i][0]), NO_OVERRIDES,
                   "input.ini:29", mistakes[i][1]);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {
      SCRATCH_TEST(test_an_including_file_acts_as_overrides_do),
      SCRATCH_TEST(test_elastic_constants_are_displaced_layer_by_layer),
      SCRATCH_TEST(test_references_hold_only_for_their_own_files_problem),
      SCRATCH_TEST(test_paths_are_relative_to_the_file_that_gives_them),
      SCRATCH_TEST(test_mistakes_name_their_file_and_line),
      SCRATCH_TEST(test_the_longest_chain),
      SCRATCH_TEST(test_uncertainties),
  };
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed;
}
