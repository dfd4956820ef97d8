#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "tests/unit/mesh_checks.h"

typedef struct {
  const char *text;
  const char *place, *cause;
} Refusal;

#define GMSH_2 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define GMSH_4 "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
#define GMSH_SQUARE GMSH_2 "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
#define ELEMENT(line) "$Elements\n1\n" line "\n$EndElements\n"

// The unit square as cell 1, in seven lines.
#define SQUARE "*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n*ELEMENT,TYPE=CPS4\n1,1,2,3,4\n"
#define QUADS "*ELEMENT,TYPE=CPS4\n"
#define CUBE                                                                                       \
  "*NODE\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n"                \
  "*ELEMENT,TYPE=C3D8\n1,1,2,3,4,5,6,7,8\n"

static void assert_refused(const char *path, const char *place, const char *cause) {
  CoarseMesh *mesh;
  Error error;
  if (coarse_mesh_read(path, &mesh, &error) != STATUS_BAD_INPUT)
    fail_msg("a mesh was not refused for \"%s\"", cause);
  assert_null(mesh);
  assert_memory_equal(error.message, path, strlen(path));
  assert_contains(error.message, place);
  assert_contains(error.message, cause);
}

static void assert_all_refused(const char *directory, const Refusal *refusals) {
  const ScratchText path = scratch_path(directory, "mesh");
  for (; refusals->text; refusals++) {
    write_bytes(directory, "mesh", refusals->text, strlen(refusals->text));
    assert_refused(path.text, refusals->place, refusals->cause);
  }
}

static void files_that_are_no_mesh(void **state) {
  const ScratchText path = scratch_path(*state, "mesh");
  assert_refused(path.text, "mesh: ", "cannot open");
  assert_refused(*state, ": ", "not a regular file");
  static const Refusal refusals[] = {
      {"", "mesh: ", "empty"},
      {"\xff\xfe$", "mesh: ", "UTF-16"},
      {"h = 1;\nPoint(1) = {0, 0, 0};\n", "mesh: ", "gmsh -2"},
      {"# vtk DataFile Version 2.0\nmesh\nPOINTS 4 double\n", "mesh: ", "meshio convert"},
      {0},
  };
  assert_all_refused(*state, refusals);
}

static void sizes_past_the_limits(void **state) {
  static const Refusal refusals[] = {
      {GMSH_2 "$Nodes\n999999999999\n1 0 0 0\n", "mesh:5: ", "cannot hold"},
      {GMSH_2 "$Elements\n-1\n", "mesh:5: ", "cannot hold"},
      {GMSH_4 "$Nodes\n1 1 1 1\n2 1 0 4000000000\n", "mesh:6: ", "cannot hold"},
      {GMSH_2 "$Nodes\n99999999999999999999\n", "mesh:5: ", "expected the number of nodes"},
      {"2000000000 1 0 0 0\n", "mesh:1: ", "cannot hold"},
      {"*NODE\n1,1e31,0\n", "mesh:2: ", "limit"},
      {0},
  };
  assert_all_refused(*state, refusals);

  const ScratchText path = scratch_path(*state, "mesh");
  FILE *stream = fopen(path.text, "w");
  assert_non_null(stream);
  for (int i = 0; i <= 10000; i++)
    fprintf(stream, "*NSET,NSET=%dset\n", i);
  fclose(stream);
  assert_refused(path.text, "mesh:10001: ", "limit of 10000 groups");

  char name[320];
  write_bytes(*state, "mesh", name, snprintf(name, sizeof name, "*NSET,NSET=%0256d\n", 0));
  assert_refused(path.text, "mesh:1: ", "limit of 255 bytes");

  assert_int_equal(truncate(path.text, (1L << 30) + 1), 0);
  assert_refused(path.text, "mesh: ", "limit of 1024 MiB");
}

static void faults_of_syntax_name_their_line(void **state) {
  static const Refusal refusals[] = {
      {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", "mesh:2: ", "-format msh41"},
      {GMSH_2 "$Nodes\n2\n1 0 0 0\n2 1,5 0 0\n", "mesh:7: ", "expected a coordinate"},
      {GMSH_2 "$Nodes\n2\n1 0 0 0\n2 1 0", "mesh:7: ", "cut short"},
      {GMSH_2 "$Nodes\n1\n1 nan 0 0\n$EndNodes\n", "mesh:6: ", "node 1 has the coordinate nan"},
      {GMSH_2 "$Nodes\n2\n1 0 0 0\n1 1 0 0\n$EndNodes\n", "mesh:7: ", "node 1 is defined twice"},
      {GMSH_2 "$Nodes\n1\n1 0 0 0\n2 1 0 0\n$EndNodes\n", "mesh:7: ", "expected $EndNodes"},
      {GMSH_2 "$Comments\ntext\n", "mesh:4: ", "no $EndComments"},
      {GMSH_4 "$PartitionedEntities\n", "mesh:4: ", "-part"},
      {GMSH_SQUARE ELEMENT("8 3 0 1 2 3 9"), "mesh:13: ", "element 8 uses node 9"},
      {SQUARE "2,1,2,3\n", "mesh:8: ", "expected a node id, found the end of the line"},
      {SQUARE "1,1,2,3,4\n", "mesh:8: ", "element 1 is defined twice"},
      {SQUARE "*ELSET,ELSET=a\nb\n", "mesh:9: ", "no set \"b\""},
      {SQUARE "*NSET,NSET=a,GENERATE\n1,4,0\n", "mesh:9: ", "positive steps"},
      {SQUARE "*SURFACE,NAME=a\n1,S5\n", "mesh:9: ", "S1 to S4"},
      {SQUARE "*INCLUDE,INPUT=more.inp\n", "mesh:8: ", "more.inp: cannot open"},
      {SQUARE "*INCLUDE\n", "mesh:8: ", "INPUT="},
      {SQUARE "*INSTANCE,NAME=a,PART=b\n", "mesh:8: ", "needs PART="},
      {SQUARE "*NSET,NSET=a,INSTANCE=b\n", "mesh:8: ", "no instance"},
      {SQUARE "*TIE,NAME=a\n", "mesh:8: ", "merge the parts"},
      {SQUARE "*IMPERFECTION\n", "mesh:8: ", "not supported"},
      {SQUARE "*NODE,SYSTEM=S\n", "mesh:8: ", "SYSTEM=S"},
      {SQUARE "*SYSTEM\n1,1,0,1,1,0\n", "mesh:9: ", "do not define an axis"},
      {"*PART,NAME=a\n" SQUARE "*INSTANCE,NAME=b,PART=a\n0,0\n0,0,0,0,0,1\n", "mesh:11: ", "seven"},
      {"*ELEMENT,TYPE=CAX8R\n", "mesh:1: ", "\"CAX8R\" is axisymmetric"},
      {"*ELEMENT,TYPE=CGAX4\n", "mesh:1: ", "\"CGAX4\" is axisymmetric"},
      {"1 0 0 0 0\n1 0 0 0\n1 0 pt 1\n", "mesh:3: ", "more elements"},
      {0},
  };
  assert_all_refused(*state, refusals);

  const Fixture binary = read_fixture("hex27-v41-binary.msh");
  const ScratchText path = scratch_path(*state, "mesh");
  write_bytes(*state, "mesh", binary.bytes, binary.size - 100);
  assert_refused(path.text, "mesh: byte ", "cut short");
}

static void other_elements_name_the_gmsh_setting(void **state) {
  static const Refusal refusals[] = {
      {GMSH_SQUARE ELEMENT("1 7 0 1 2 3 4 1"), "mesh:13: the mesh has pyramids", "Recombine"},
      {GMSH_SQUARE ELEMENT("1 36 0 1 2 3 4"), "type 36", "Mesh.ElementOrder"},
      {"*ELEMENT,TYPE=C3D5\n", "pyramids", "Recombine"},
      {"*ELEMENT,TYPE=SPRINGA\n", "mesh:1: ", "\"SPRINGA\" is not known"},
      {"0 1 0 0 0\n1 0 pyr 1 2 3 4 5\n", "pyramids", "Recombine"},
      {GMSH_SQUARE ELEMENT("1 1 0 1 2"), "no cells", "Physical Surface"},
      {SQUARE "*NODE\n5,1,0,1\n6,1,1,1\n" QUADS "2,2,5,6,3\n", "z = 0 to 1", "Physical Volume"},
      {0},
  };
  assert_all_refused(*state, refusals);
}

static void tangled_cells_are_named_and_placed(void **state) {
  static const Refusal refusals[] = {
      {GMSH_SQUARE ELEMENT("17 3 0 1 2 4 3"), "cell 17 at (0.5, 0.5)", "tangled"},
      {GMSH_SQUARE ELEMENT("17 3 0 1 2 3 3"), "cell 17 at (0.75, 0.5)", "tangled"},
      {SQUARE "*NODE\n5,3,0\n6,1.2,0.2\n" QUADS "2,2,5,6,3\n", "cell 2 at (1.55, 0.3)", "tangled"},
      {"*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,0.5,1.2\n6,1,0.5\n7,0.5,1\n8,0,0.5\n"
       "*ELEMENT,TYPE=CPS8\n3,1,2,3,4,5,6,7,8\n",
       "cell 3 at", "tangled"},
      {SQUARE "*NODE\n5,0.5,0\n6,0.5,1\n" QUADS "2,2,5,6,3\n", "(1, 0.5)", "same side"},
      {CUBE "*NODE\n9,0,0,.5\n10,1,0,.5\n11,1,1,.5\n12,0,1,.5\n"
            "*ELEMENT,TYPE=C3D8\n2,5,6,7,8,9,10,11,12\n",
       "(0.5, 0.5, 1)", "same side"},
      {0},
  };
  assert_all_refused(*state, refusals);
}

static void cells_that_do_not_conform_are_named_and_placed(void **state) {
  static const Refusal refusals[] = {
      // doubled nodes, a hanging node, a region on top of another, doubled nodes in 3D
      {SQUARE "*NODE\n5,1,0\n6,2,0\n7,2,1\n8,1,1\n" QUADS "2,5,6,7,8\n",
       "cells 1 and 2 touch or overlap at (1, 0.5)", "Coherence"},
      {SQUARE "*NODE\n5,1,.5\n6,2,0\n7,2,.5\n8,2,1\n" QUADS "2,2,6,7,5\n3,5,7,8,3\n", "at (1, 0.",
       "no node may hang"},
      {SQUARE "*NODE\n5,.2,.2\n6,.4,.2\n7,.4,.4\n8,.2,.4\n" QUADS "2,5,6,7,8\n", "cells 2 and 1",
       "overlap"},
      {CUBE "*NODE\n11,0,0,1\n12,1,0,1\n13,1,1,1\n14,0,1,1\n15,0,0,2\n16,1,0,2\n17,1,1,2\n"
            "18,0,1,2\n*ELEMENT,TYPE=C3D8\n2,11,12,13,14,15,16,17,18\n",
       "at (0.5, 0.5, 1)", "share their interface nodes"},
      {SQUARE "*NODE\n5,2,0\n6,2,1\n7,3,0\n8,3,1\n" QUADS "2,2,5,6,3\n3,2,7,8,3\n", "(1, 0.5)",
       "at most two cells"},
      {SQUARE "*ELEMENT,TYPE=T2D2,ELSET=a\n9,1,3\n", "element 9 at (0, 0)", "not a face"},
      {SQUARE "*NODE\n5,2,0\n6,2,1\n7,1.5,0\n8,2,.5\n9,1.5,1\n10,1,.5\n"
              "*ELEMENT,TYPE=CPS8\n2,2,5,6,3,7,8,9,10\n",
       "cell 2 at (1.5, 0.5)", "same order"},
      {0},
  };
  assert_all_refused(*state, refusals);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {
      SCRATCH_TEST(files_that_are_no_mesh),
      SCRATCH_TEST(sizes_past_the_limits),
      SCRATCH_TEST(faults_of_syntax_name_their_line),
      SCRATCH_TEST(other_elements_name_the_gmsh_setting),
      SCRATCH_TEST(tangled_cells_are_named_and_placed),
      SCRATCH_TEST(cells_that_do_not_conform_are_named_and_placed),
  };
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed != 0;
}
