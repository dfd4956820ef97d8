// Every format gives the mesh that its Gmsh source gives, and refuses what it cannot read.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <ctype.h>
#include <hdf5.h>
#include <time.h>

#include "src/mesh/import/isolated.h"
#include "tests/unit/mesh_checks.h"

// A sum over the corners of a cell, or of one of its faces, that no two of them share.
static double fingerprint(const CoarseMesh *mesh, int cell, int face) {
  double sum = 0;
  for (int corner = 0; corner < 1 << mesh->dim; corner++) {
    const double *x = corner_point(mesh, cell, corner);
    if (face < 0 || (corner >> face / 2 & 1) == face % 2)
      sum += exp(x[0] + 0.3 * x[1] + 0.7 * x[2]);
  }
  return sum;
}

static double group_fingerprint(const CoarseMesh *mesh, const MeshGroup *group, bool of_faces) {
  const int stride = of_faces ? 2 * mesh->dim : 1;
  double sum = 0;
  for (int m = 0; m < group->n_members; m++)
    sum +=
        fingerprint(mesh, group->members[m] / stride, of_faces ? group->members[m] % stride : -1);
  return sum;
}

// The length of all lines between neighbouring nodes of second order.
static double lattice_length(const CoarseMesh *mesh) {
  const int n_nodes = mesh->dim == 2 ? 9 : 27;
  double length = 0;
  for (int i = 0; mesh->cell_nodes && i < mesh->n_cells * n_nodes; i++)
    for (int step = 1; step < n_nodes; step *= 3)
      if (i % n_nodes / step % 3 < 2) {
        const double *a = coarse_mesh_node(mesh, i / n_nodes, i % n_nodes),
                     *b = coarse_mesh_node(mesh, i / n_nodes, i % n_nodes + step);
        length += hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
      }
  return length;
}

static bool are_close(double a, double b) {
  return fabs(a - b) <= 1e-10 * fabs(b); // meshio's ASCII has twelve digits
}

// By name where a group has one, and else by number.
static int count_same_groups(const CoarseMesh *mesh, const CoarseMesh *source, bool of_faces) {
  const MeshGroup *own = of_faces ? mesh->boundaries : mesh->regions;
  const MeshGroup *theirs = of_faces ? source->boundaries : source->regions;
  int n = 0;
  for (int g = 0; g < (of_faces ? mesh->n_boundaries : mesh->n_regions); g++)
    for (int s = 0; s < (of_faces ? source->n_boundaries : source->n_regions); s++)
      if (own[g].name ? strcasecmp(own[g].name, theirs[s].name) == 0
                      : own[g].number == theirs[s].number)
        n += are_close(group_fingerprint(mesh, &own[g], of_faces),
                       group_fingerprint(source, &theirs[s], of_faces));
  return n;
}

typedef struct {
  const char *name, *source;
  int n_regions, n_boundaries; // that the source has too
  bool is_text;
} Conversion;

static const Conversion CONVERSIONS[] = {
    {"quad4-ascii.vtu", "quad4-v22.msh", 2, 2, true},
    {"quad9-base64.vtu", "quad9-v22-binary.msh", 2, 2, false},
    {"hex27-zlib.vtu", "hex27-v41-binary.msh", 2, 2, false},
    {"tet10-raw-zlib.vtu", "tet10-v41-binary.msh", 1, 2, false},
    {"prism6-appended.vtu", "prism6-v22.msh", 1, 2, false},
    {"quad4-pair.xdmf", "quad4-v22.msh", 2, 2, false},
    {"triangle3-dolfinx.xdmf", "triangle3-v22.msh", 1, 2, false},
    {"prism6-mixed.xdmf", "prism6-v22.msh", 1, 2, true},
    {"triangle3.exo", "triangle3-v22.msh", 1, 2, false},
    {"tet4.exo", "tet4-v41.msh", 1, 2, false},
    {"prism6.exo", "prism6-v22.msh", 0, 2, false}, // a block for each shape
    {"hex27.exo", "hex27-v41-binary.msh", 2, 2, false},
    {"prism6-cdf1.exo", "prism6-v22.msh", 0, 2, false},
    {"quad4-classic.exo", "quad4-v22.msh", 2, 2, false},
    {"tet10-cdf5.exo", "tet10-v41-binary.msh", 1, 2, false},
    {"hex20-meshio.exo", "hex20-v22.msh", 0, 0, false},
    {"hex20-vtk.exo", "hex20-v22.msh", 2, 0, false},
    {"quad4-fluent.msh", "quad4-v22.msh", 2, 2, true},
    {"triangle3-fluent.msh", "triangle3-v22.msh", 1, 2, true},
    {"tet4-fluent.msh", "tet4-v41.msh", 1, 2, true},
    {"prism6-fluent.msh", "prism6-v22.msh", 1, 2, true},
    {"tet4-meshio-fluent.msh", "tet4-v41.msh", 1, 0, true},
    {"tet4.su2", "tet4-v41.msh", 0, 2, true},
    {"triangle3.su2", "triangle3-v22.msh", 0, 2, true},
    {"prism6-v1.msh", "prism6-v22.msh", 1, 2, true},
    {"../quad4-v22.msh", "quad4-v22.msh", 3, 2, true},
    {0},
};

// Destroys the mesh.
static void assert_is_its_source(CoarseMesh *mesh, const Conversion *file) {
  CoarseMesh *source = read_valid_mesh(MESH_FIXTURES, file->source);
  if (mesh->n_cells != source->n_cells || mesh->n_vertices != source->n_vertices ||
      !are_close(lattice_length(mesh), lattice_length(source)))
    fail_msg("%s has other cells than its source", file->name);
  if (count_same_groups(mesh, source, false) != file->n_regions ||
      count_same_groups(mesh, source, true) != file->n_boundaries)
    fail_msg("%s has other groups than its source", file->name);
  coarse_mesh_destroy(source);
  coarse_mesh_destroy(mesh);
}

static void every_format_gives_its_source(void **state) {
  (void)state;
  for (const Conversion *file = CONVERSIONS; file->name; file++)
    assert_is_its_source(read_valid_mesh(MESH_FIXTURES "/converted", file->name), file);
}

static void text_may_come_from_windows_or_fortran(void **state) {
  for (const Conversion *file = CONVERSIONS; file->name; file++) {
    if (!file->is_text)
      continue;
    const Fixture plain = read_fixture(scratch_path("converted", file->name).text);
    char text[2 * sizeof plain.bytes + 4] = "\xef\xbb\xbf", *at = text + 3;
    // XML's own declaration has one spelling.
    for (const char *c = plain.bytes[1] == '?' ? strchr(plain.bytes, '\n') : plain.bytes; *c; c++) {
      if (*c == '\n')
        *at++ = '\r';
      *at++ = *c == 'e' && (c[1] == '+' || c[1] == '-') ? 'D' : (char)toupper((unsigned char)*c);
    }
    write_bytes(*state, "mesh", text, strlen(text));
    assert_is_its_source(read_valid_mesh(*state, "mesh"), file);
  }
}

static void write_text(const char *directory, const char *name, const char *text) {
  write_bytes(directory, name, text, strlen(text));
}

static void assert_refused(const char *directory, const char *name, const char *cause) {
  CoarseMesh *mesh;
  Error error;
  if (coarse_mesh_read(scratch_path(directory, name).text, &mesh, &error) != STATUS_BAD_INPUT)
    fail_msg("a mesh was not refused for \"%s\"", cause);
  assert_contains(error.message, cause);
}

#define VTU(settings, n_points, format, points, data)                                              \
  "<VTKFile " settings "><UnstructuredGrid><Piece NumberOfCells='1' NumberOfPoints='" n_points     \
  "'>\n<Points><DataArray type='Float64' format='" format "'>" points "</DataArray></Points>\n"    \
  "<Cells><DataArray Name='types'>9</DataArray><DataArray Name='offsets'>4</DataArray>"            \
  "<DataArray Name='connectivity'>0 1 2 3</DataArray></Cells>\n<CellData>" data                    \
  "</CellData></Piece></UnstructuredGrid></VTKFile>"
#define CORNERS "0 0 0 1 0 0 1 1 0 0 1 0"
#define TAGS(name) "<DataArray type='Int32' Name='" name "'>7</DataArray>"
#define XDMF(item)                                                                                 \
  "<Xdmf><Domain><Grid><Topology Type='Quadrilateral'><DataItem>0 1 2 3</DataItem></Topology>\n"   \
  "<Geometry>" item "</Geometry></Grid></Domain></Xdmf>"

static void broken_and_huge_files_are_refused(void **state) {
  static const char *const refusals[][2] = {
      {"<!DOCTYPE VTKFile [<!ENTITY a '0 0 0'>]>" VTU("", "4", "ascii", "&a;", ""), "not expanded"},
      {"<!DOCTYPE Xdmf [<!ENTITY a SYSTEM 'mesh'>]>" XDMF("&a;"), "not expanded"},
      {"<!DOCTYPE Xdmf SYSTEM 'Xdmf.dtd'>" XDMF("&a;"), "mesh:2: XML entities"},
      {"<VTKFile>\n<UnstructuredGrid>", "mesh:2: the XML is damaged or cut short"},
      {"<VTKFile type='PolyData'/>", "\"PolyData\", not UnstructuredGrid"},
      {VTU("", "5", "ascii", CORNERS, ""), "mesh:2: the array \"Points\" has 12 numbers where 15"},
      {VTU("", "99999999999", "ascii", CORNERS, ""), "from 0 to 20000000"},
      // 20 bytes that claim to unpack to 480 MB
      {VTU("compressor='vtkZLibDataCompressor'", "20000000", "binary",
           "AQAAAAA4nBwAOJwcBAAAAA==AAAAAA==", ""),
       "damaged or cut short"},
      {VTU("compressor='vtkLZ4DataCompressor'", "4", "binary", "", ""), "ZLib or none"},
      {VTU("", "4", "ascii", CORNERS, TAGS("a") TAGS("b")), "mesh:4: both \"a\" and \"b\""},
      {XDMF("<DataItem Format='HDF'>absent.h5:/x</DataItem>"), "absent.h5: cannot open"},
      {XDMF("<DataItem Format='HDF'>mesh:/x</DataItem>"), "HDF5 cannot open"},
      {XDMF("<DataItem>0 0 0</DataItem>"), "the index of a cell's point is 1"},
      {"NDIME= 2\nNPOIN= 999999999\n", "mesh:2: the number of points"},
      {"NDIME= 2\nNPOIN= 1\n0 0\n1 1\n", "mesh:4: there are more lines"},
      {"(2 2)\n(12 (1 1 7fffffff 1 3))", "mesh:2: the faces of cell 1"},
      {"(2 3)\n(3010 (1 1 4 1 3)(", "mesh:2: this Fluent mesh is binary"},
      {"*NODE\n1,0,0\n*ELEMENT,TYPE=C3D6\n1,1,1,1,1,1,1,1\n", "SecondOrderIncomplete"},
      {"*NODE\n1,0,0\n*NSET,NSET=a\n1.5\n", "mesh:4: an id is 1.5"},
      {"*INCLUDE, INPUT=mesh\n", "includes itself"},
  };
  for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
    write_text(*state, "mesh", refusals[i][0]);
    assert_refused(*state, "mesh", refusals[i][1]);
  }
  assert_refused(MESH_FIXTURES, "converted/quad4-pair.h5", "XDMF");
}

static void an_array_called_tags_settles_a_tie(void **state) {
  write_text(
      *state, "mesh",
      VTU("", "4", "ascii", CORNERS, TAGS("a") TAGS("b") "<DataArray Name='tags'>3</DataArray>"));
  CoarseMesh *mesh = read_valid_mesh(*state, "mesh");
  assert_int_equal(mesh->regions[0].number, 3);
  coarse_mesh_destroy(mesh);
}

static void xdmf_tags_may_come_without_points(void **state) {
  write_text(*state, "mesh", XDMF("<DataItem>" CORNERS "</DataItem>"));
  write_text(*state, "mesh_facets.xdmf",
             "<Xdmf><Domain><Grid><xi:include xpointer='xpointer(/Xdmf/Domain/Grid/Geometry)'/>"
             "<Topology Type='PolyLine'><DataItem>1 2</DataItem></Topology>"
             "<Attribute Center='Cell'><DataItem>5</DataItem></Attribute></Grid></Domain></Xdmf>");
  CoarseMesh *mesh = read_valid_mesh(*state, "mesh");
  assert_int_equal(mesh->n_boundaries, 1);
  assert_int_equal(mesh->boundaries[0].number, 5);
  assert_int_equal(mesh->boundaries[0].members[0], 1);
  coarse_mesh_destroy(mesh);
}

// Lines have their middle last, ids in sets are reals, and one set is none of elements.
static void abaqus_may_come_from_meshio(void **state) {
  write_text(*state, "mesh",
             "*HEADING\nAbaqus DataFile\nwritten by meshio v5\n*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n"
             "5,.5,0\n6,1,.5\n7,.5,1\n8,0,.5\n*ELEMENT, TYPE=B33H\n1,2,3,6\n"
             "*ELEMENT, TYPE=S8R5\n2,1,2,3,4,5,6,7,8\n*ELSET, ELSET=end\n1.0\n"
             "*ELSET, ELSET=gmsh:bounding_entities\n1,2,-9\n");
  CoarseMesh *mesh = read_valid_mesh(*state, "mesh");
  assert_int_equal(mesh->n_boundaries, 1);
  assert_string_equal(mesh->boundaries[0].name, "end");
  assert_int_equal(mesh->boundaries[0].members[0], 1);
  coarse_mesh_destroy(mesh);
}

static void fluent_settings_and_comments_are_passed_over(void **state) {
  write_text(*state, "mesh",
             "(0 \"C:\\meshes\\\")(0 it's (two)\nlines)(2 2)(37 ((a \"\\\"\") (b #\\()))\n"
             "(12 (a 1 1 1 0)(\n1\n)())(10 (7 1 3 1)\n(0 0 1 0 1 1))\n"
             "(13(9 1 3 3 2)(1 2 0 1 2 3 1 0 3 1 1 0))(45 (10 fluid plate:1)())\n");
  CoarseMesh *mesh = read_valid_mesh(*state, "mesh");
  assert_string_equal(mesh->regions[0].name, "plate:1");
  assert_int_equal(mesh->boundaries[0].n_members, 6);
  coarse_mesh_destroy(mesh);
}

static void su2_zones_are_regions_that_share_nodes(void **state) {
  write_text(*state, "mesh",
             "NZONE= 2\nIZONE= 1\nNDIME= 2\nNELEM= 1\n9 0 1 2 3 0\nNPOIN= 4\n0 0\n1 0\n1 1\n0 1\n"
             "% the next\nIZONE= 2\nNDIME= 2\nNPOIN= 4\n1 0\n2 0\n2 1\n1 1\nNELEM= 1\n9 0 1 2 3\n");
  CoarseMesh *mesh = read_valid_mesh(*state, "mesh");
  assert_int_equal(mesh->n_vertices, 6);
  assert_int_equal(mesh->n_regions, 2);
  assert_int_equal(mesh->regions[1].number, 2);
  coarse_mesh_destroy(mesh);
}

static void included_files_are_read_in_place_and_named_in_errors(void **state) {
  write_text(*state, "mesh", "*NODE, INPUT=nodes\n4,0,1\n*INCLUDE, INPUT=a\n");
  write_text(*state, "nodes", "1,0,0\n2,1,0\n3,1,1");
  write_text(*state, "a", "*ELEMENT,TYPE=CPE4\n*include,input=\"b\"");
  write_text(*state, "b", "1,1,2,3,4\n");
  coarse_mesh_destroy(read_valid_mesh(*state, "mesh"));
  write_text(*state, "b", "\n1,1,2,3,x\n");
  assert_refused(*state, "mesh", "/b:2: expected a node id");
  assert_refused(*state, "mesh", "/mesh:3: ");
  write_text(*state, "b", "*INCLUDE, INPUT=./a\n");
  assert_refused(*state, "mesh", "includes itself");
  for (int i = 0; i < 25; i++) { // each includes the next twice
    char name[16], text[64];
    snprintf(name, sizeof name, "%d", i);
    write_bytes(
        *state, name, text,
        snprintf(text, sizeof text, "*INCLUDE,INPUT=%d\n*INCLUDE,INPUT=%d\n", i + 1, i + 1));
  }
  write_text(*state, "25", "");
  assert_refused(*state, "0", "limit is 1000 included files");
}

static void exodus_triangles_in_space_have_no_edge_as_their_first_side(void **state) {
  const Fixture plane = read_fixture("converted/triangle3.exo");
  write_bytes(*state, "mesh", plane.bytes, plane.size);
  const hid_t file = H5Fopen(scratch_path(*state, "mesh").text, H5F_ACC_RDWR, H5P_DEFAULT);
  assert_true(H5Lcreate_soft("/coordx", file, "coordz", H5P_DEFAULT, H5P_DEFAULT) >= 0);
  H5Fclose(file);
  assert_refused(*state, "mesh", "its top or bottom and no edge");
}

static void exodus_that_is_cut_short_is_refused(void **state) {
  static const char *const NAMES[] = {"converted/quad4-classic.exo", "converted/tet10-cdf5.exo",
                                      "converted/tet4.exo"};
  for (size_t i = 0; i < sizeof NAMES / sizeof *NAMES; i++) {
    const Fixture whole = read_fixture(NAMES[i]);
    for (size_t n_lost = 1; n_lost + 8 < whole.size; n_lost *= 3) {
      write_bytes(*state, "mesh", whole.bytes, whole.size - n_lost);
      assert_refused(*state, "mesh", "damaged");
    }
  }
}

static void an_exodus_block_without_nodes_is_not_left_out(void **state) {
  Fixture file = read_fixture("converted/quad4-classic.exo");
  for (size_t at = 0; at + 8 < file.size; at++)
    if (memcmp(file.bytes + at, "connect2", 8) == 0)
      file.bytes[at] = 'x';
  write_bytes(*state, "mesh", file.bytes, file.size);
  assert_refused(*state, "mesh", "lists no nodes");
}

static void exodus_reads_no_other_file(void **state) {
  const Fixture whole = read_fixture("converted/tet4.exo");
  write_bytes(*state, "mesh", whole.bytes, whole.size);
  write_bytes(*state, "other", whole.bytes, whole.size);
  const hid_t file = H5Fopen(scratch_path(*state, "mesh").text, H5F_ACC_RDWR, H5P_DEFAULT);
  assert_true(H5Ldelete(file, "coordx", H5P_DEFAULT) >= 0);
  assert_true(H5Lcreate_external(scratch_path(*state, "other").text, "coordx", file, "coordx",
                                 H5P_DEFAULT, H5P_DEFAULT) >= 0);
  H5Fclose(file);
  assert_refused(*state, "mesh", "netCDF cannot open");
}

// As HDF5 does on one damaged file or another.
static void misbehave(const void *how) {
  isolated_send(&(StoredArray){.n_rows = 1, .numbers = isolated_reserve("first", 1)});
  if (strcmp(how, "crash") == 0)
    raise(SIGSEGV);
  for (int megabyte = 0; strcmp(how, "grow") == 0 && megabyte < 500; megabyte++)
    for (volatile char *at = malloc(1 << 20), *end = at + (1 << 20); at < end; at += 4096)
      *at = 1; // NOLINT(clang-analyzer-unix.Malloc)
  while (strcmp(how, "loop") == 0 && clock() < 20 * CLOCKS_PER_SEC)
    continue;
}

static void a_library_that_crashes_loops_or_grows_is_stopped(void **state) {
  (void)state;
  static const char *const WAYS[] = {"sound", "crash", "grow", "loop"};
  for (size_t i = 0; i < sizeof WAYS / sizeof *WAYS; i++) {
    Error error;
    Scanner scanner = scanner_create("mesh", "", 0, &error);
    StoredArrays arrays = isolated_read(&scanner, "a.h5: ", 0, misbehave, WAYS[i]);
    assert_int_equal(arrays.n, i == 0);
    if (i > 0)
      assert_contains(error.message, "mesh:1: a.h5: the file is damaged");
    stored_arrays_free(&arrays);
  }
}

static herr_t count_error(hid_t stack, void *count) {
  (void)stack;
  ++*(int *)count;
  return 0;
}

static void an_empty_dataset_is_refused_and_hdf5_is_left_as_it_was(void **state) {
  const hid_t file =
      H5Fcreate(scratch_path(*state, "a.h5").text, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const hid_t space = H5Screate_simple(1, (hsize_t[]){60000000}, NULL);
  H5Dclose(H5Dcreate2(file, "x", H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  H5Sclose(space);
  H5Fclose(file);
  int n_errors = 0;
  H5Eset_auto2(H5E_DEFAULT, count_error, &n_errors);
  write_text(*state, "mesh", XDMF("<DataItem Format='HDF'>a.h5:/x</DataItem>"));
  assert_refused(*state, "mesh", "holds no numbers");
  write_text(*state, "mesh", XDMF("<DataItem Format='HDF'>a.h5:/y</DataItem>"));
  assert_refused(*state, "mesh", "\"/y\" is missing");
  assert_int_equal(n_errors, 0);
  H5Fclose(file); // closed already
  assert_int_equal(n_errors, 1);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {
      SCRATCH_TEST(every_format_gives_its_source),
      SCRATCH_TEST(text_may_come_from_windows_or_fortran),
      SCRATCH_TEST(broken_and_huge_files_are_refused),
      SCRATCH_TEST(an_array_called_tags_settles_a_tie),
      SCRATCH_TEST(xdmf_tags_may_come_without_points),
      SCRATCH_TEST(abaqus_may_come_from_meshio),
      SCRATCH_TEST(fluent_settings_and_comments_are_passed_over),
      SCRATCH_TEST(su2_zones_are_regions_that_share_nodes),
      SCRATCH_TEST(included_files_are_read_in_place_and_named_in_errors),
      SCRATCH_TEST(exodus_triangles_in_space_have_no_edge_as_their_first_side),
      SCRATCH_TEST(exodus_that_is_cut_short_is_refused),
      SCRATCH_TEST(an_exodus_block_without_nodes_is_not_left_out),
      SCRATCH_TEST(exodus_reads_no_other_file),
      SCRATCH_TEST(a_library_that_crashes_loops_or_grows_is_stopped),
      SCRATCH_TEST(an_empty_dataset_is_refused_and_hdf5_is_left_as_it_was),
  };
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed != 0;
}
