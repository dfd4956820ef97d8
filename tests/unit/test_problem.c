#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "src/base/log.h"
#include "src/base/text.h"
#include "src/case/problem_steps.h"
#include "src/case/run_size.h"
#include "tests/unit/case_fixture.h"

static const char fluid_only[] = "[mesh]\nfile = channel.msh\n"
                                 "[fluid]\nregions = 1\ndensity = 1\nkinematic_viscosity = 1\n"
                                 "[boundary default]\ntype = slip\n[probe A]\npoint = 0, 0\n";

static Problem *load(ScratchText path, const char *const *overrides, int n_overrides) {
  Problem *problem;
  Error error;
  if (problem_load(MPI_COMM_WORLD, &catalogue, path.text, overrides, n_overrides, &problem,
                   &error) != STATUS_OK)
    fail_msg("%s", error.message);
  return problem;
}

static void assert_refused(ScratchText path, const char *const *overrides, int n_overrides,
                           const char *cause) {
  Problem *problem;
  Error error;
  if (problem_load(MPI_COMM_WORLD, &catalogue, path.text, overrides, n_overrides, &problem,
                   &error) != STATUS_BAD_INPUT)
    fail_msg("accepted, where \"%s\" was expected", cause);
  assert_null(problem);
  assert_contains(error.message, cause);
}

static int count_faces(const Problem *problem, const char *type) {
  int count = 0;
  for (int32_t face = 0; face < problem_n_faces(problem); face++) {
    const BoundarySection *condition = tree_face(problem, face)->condition;
    assert_true((condition != NULL) == face_is_outer(problem, face));
    count += condition && boundary_is(condition, type);
  }
  return count;
}

static void assert_quantities(const Problem *problem, const char *expected) {
  Text names = {0};
  for (int q = 0; q < problem->n_quantities; q++)
    text_append_item(&names, problem->quantities[q].name);
  assert_string_equal(text_string(&names), expected);
  free(names.chars);
}

// An empty part asks for no warnings. Destroys the problem.
static void assert_warns(Problem *problem, const char *part) {
  log_restart_warnings(NULL);
  problem_warn(problem);
  Text warnings = {0};
  for (int i = 0; i < log_n_warnings(); i++)
    text_append(&warnings, "%s\n", log_warning_text(i));
  assert_contains(text_string(&warnings), part);
  assert_true(*part || log_n_warnings() == 0);
  free(warnings.chars);
  problem_destroy(problem);
}

static void test_fluid_and_solid(void **state) {
  Problem *problem =
      load(write_case(*state, fixture_case),
           SET("refinement.mode=adaptive", "refinement.estimator=dwr",
               "refinement.goals=BODY.drag, A.uy", "zone a.regions=Block", "zone b.boundaries=7"));
  assert_int_equal(count_faces(problem, "wall"), 6); // one of them the solid's
  int n_in_force = 0, n_in_zone = 0;
  for (int32_t face = 0; face < problem_n_faces(problem); face++) {
    assert_int_equal(tree_of_face(problem, face)->zones, !face_is_fluid(problem, face));
    n_in_force += problem->outputs[problem->n_outputs - 1].faces[face];
    n_in_zone += tree_face(problem, face)->zones == 2;
  }
  assert_int_equal(n_in_force, 3);
  assert_int_equal(n_in_zone, 2);
  assert_int_equal(problem->n_chambers, 0);
  assert_quantities(problem, "A.ux, A.uy, A.vx, A.vy, A.p, body.drag, body.lift");
  assert_true(problem->n_goals == 2 && problem->goals[0] == 5 && problem->goals[1] == 1);
  assert_true(problem->quantities[5].reference->value == 14.294);
  assert_true(run_size_unknowns(problem, 1) == 4 * 13 * 9 + 3 * 24);
  assert_warns(problem, "");
}

static void test_fluid_alone(void **state) {
  const ScratchText path = write_case(*state, fluid_only);
  Problem *problem = load(path, SET("mesh.scale=2", "refinement.goals=ignored"));
  assert_int_equal(problem->mesh->n_cells, 5);
  assert_int_equal(count_faces(problem, "wall"), 3);
  assert_int_equal(count_faces(problem, "slip"), 9);
  assert_true(problem->n_chambers == 1 && problem->n_goals == 0);
  assert_near(problem->length, hypot(6, 4));
  assert_quantities(problem, "A.vx, A.vy, A.p");
  problem_destroy(problem);

  problem = load(path, SET("boundary interface.type=outflow"));
  assert_int_equal(count_faces(problem, "outflow"), 3);
  assert_int_equal(problem->n_chambers, 0);
  problem_destroy(problem);
}

static void test_solid_alone(void **state) {
  const ScratchText path =
      write_case(*state, "[mesh]\nfile = channel.msh\n[solid]\nregions = block\ndensity = 1\n"
                         "shear_modulus = 1\nlame_lambda = 1\n[boundary bottom]\ntype = clamped\n"
                         "[boundary outlet]\ntype = outflow\n[probe A]\npoint = 1, 1\n");
  Problem *problem = load(path, SET("boundary lid.type=pressure", "boundary lid.value=1"));
  assert_int_equal(problem->mesh->n_vertices, 4);
  assert_int_equal(count_faces(problem, "free"), 2);
  assert_int_equal(count_faces(problem, "pressure"), 1);
  assert_quantities(problem, "A.ux, A.uy");
  problem_destroy(problem);
  assert_refused(path, SET("boundary bottom.type=free"), "nothing holds the solid at (1.5, 0.5)");
  assert_refused(path, SET("force f.boundaries=lid"), "no fluid wets");
}

static void test_mistakes(void **state) {
  const char *rows[][3] = {
      {"channel.msh", "absent.msh", "absent.msh"},
      {"[boundary inlet]", "[boundary inlte]",
       "input.ini:16: the mesh has no boundary 'inlte'. Did you mean 'inlet'? Its boundaries are: "
       "inlet, outlet, bottom, top, lid, interface"},
      {"regions = water", "regions = air", "Its regions are: water, block"},
      {"regions = water", "regions = water, block", "only one material"},
      {"bottom, top]", "bottom]", "no boundary condition on: top"},
      {"bottom, top]", "bottom, top, 3]",
       "two conditions, [boundary bottom, top, 3] and [boundary inlet]"},
      {"type = wall", "type = outflow", "suits only a fluid"},
      {"type = velocity", "type = displacement", "suits only a solid"},
      {"[probe A]", "[boundary interface]\ntype = wall\n[probe A]", "only inner faces"},
      {"H^2, 0", "H^2", "needs 2 components"},
      {"H^2, 0", "H^2, 1/y", "not a finite number at (0, 0)"},
      {"1.5, 1", "1.5, 1, 0", "needs 2 components"},
      {"A.ux", "A.uz", "no quantity 'A.uz'"},
      {"[probe A]", "[refinement]\ninitial = 18\n[probe A]", "do not fit"},
  };
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
    assert_refused(write_edited_case(*state, rows[i][0], rows[i][1]), NO_OVERRIDES, rows[i][2]);
}

static void test_warnings(void **state) {
  const ScratchText path = write_case(*state, fixture_case);
  assert_warns(load(path, SET("force part.boundaries=lid")), "[force part] leaves out");
  assert_warns(load(path, SET("constants.U=1")), "--set constants.U changes the problem");
  assert_warns(load(path, SET("fluid.gravity=0, t")), "uses t");
  const ScratchText flag = scratch_path(BURGEE_SOURCE_DIR, "problems/turek-hron/fsi1.ini");
  assert_warns(load(flag, NO_OVERRIDES), "");
  assert_warns(load(flag, SET("force body.boundaries=interface")), "add: cylinder\n");
  assert_warns(load(flag, SET("force body.boundaries=cylinder")), "add: interface\n");
}

// One second-order cell: a quarter of the ring between radii 1 and 2.
static void test_nodes_are_snapped_onto_their_shape(void **state) {
  static const char ring[] =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n1 1.01 0 0\n2 2 0 0\n3 0 2 0\n4 0 1 0\n"
      "5 1.5 0 0\n6 1.41 1.41 0\n7 0 1.5 0\n8 0.7 0.7 0\n9 1.06 1.06 0\n$EndNodes\n$Elements\n2\n"
      "1 10 2 1 1 1 2 3 4 5 6 7 8 9\n2 8 2 2 2 1 4 8\n$EndElements\n";
  write_bytes(*state, "ring.msh", ring, strlen(ring));
  const ScratchText path = write_case(*state, fluid_only);
#define RING                                                                                       \
  "mesh.file=ring.msh", "shape s.type=circle", "shape s.boundaries=2", "shape s.center=0, 0"
  Problem *problem = load(path, SET(RING, "shape s.radius=1"));
  int n_nodes = 0, n_vertices = 0;
  for (int i = 0; i < 9; i++) {
    const double *node = &problem->mesh->nodes[3 * problem->mesh->cell_nodes[i]];
    n_nodes += fabs(hypot(node[0], node[1]) - 1) < 1e-15;
  }
  for (int i = 0; i < 4; i++) {
    const double *vertex = &problem->mesh->vertices[3 * i];
    n_vertices += fabs(hypot(vertex[0], vertex[1]) - 1) < 1e-15;
  }
  assert_true(n_nodes == 3 && n_vertices == 2);
  problem_destroy(problem);
  assert_refused(path, SET(RING, "shape s.radius=1.1"), "more than 5 % of its radius");
  assert_refused(path, SET(RING, "shape s.radius=1", "shape s.type=sphere"), "must be a circle");
}

static void test_three_dimensions(void **state) {
  (void)state;
  const ScratchText path = scratch_path(BURGEE_SOURCE_DIR, "problems/richter-3d/steady.ini");
  Problem *problem = load(path, NO_OVERRIDES);
  assert_quantities(problem,
                    "A.ux, A.uy, A.uz, A.vx, A.vy, A.vz, A.p, body.drag, body.lift, body.side");
  problem_destroy(problem);
  assert_refused(path, SET("refinement.max_level=19"), "at most 18 in 3D");
}

static void test_report(void **state) {
  Problem *problem = load(write_case(*state, fixture_case), NO_OVERRIDES);
  char *report;
  size_t size;
  FILE *stream = open_memstream(&report, &size);
  problem_print_report(problem, stream);
  fclose(stream);
  assert_contains(report, "5 cells  fluid");
  assert_contains(report, "2 faces  velocity = 6*U*y*(H-y)/H^2, 0");
  assert_contains(report, "3 faces  couples fluid and solid");
  assert_contains(report, "largest aspect ratio   1 ");
  free(report);
  problem_destroy(problem);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {
      SCRATCH_TEST(test_fluid_and_solid),  SCRATCH_TEST(test_fluid_alone),
      SCRATCH_TEST(test_solid_alone),      SCRATCH_TEST(test_mistakes),
      SCRATCH_TEST(test_warnings),         SCRATCH_TEST(test_nodes_are_snapped_onto_their_shape),
      SCRATCH_TEST(test_three_dimensions), SCRATCH_TEST(test_report),
  };
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed;
}
