#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <time.h>

#include "tests/unit/mesh_checks.h"

// By name, or by number if it has none.
static const MeshGroup *find_group(const MeshGroup *groups, int n_groups, const char *label) {
  for (int g = 0; g < n_groups; g++) {
    char number[16];
    snprintf(number, sizeof number, "%d", groups[g].number);
    if (strcmp(groups[g].name ? groups[g].name : number, label) == 0)
      return &groups[g];
  }
  fail_msg("there is no group %s", label);
  return groups;
}

static int region_size(const CoarseMesh *mesh, const char *label) {
  return find_group(mesh->regions, mesh->n_regions, label)->n_members;
}

static int boundary_size(const CoarseMesh *mesh, const char *label) {
  return find_group(mesh->boundaries, mesh->n_boundaries, label)->n_members;
}

enum { RADIUS = 3 };

// The boundary has n faces, on which a coordinate or the distance from the z axis has one value.
static void assert_boundary(const CoarseMesh *mesh, const char *label, int n, int coordinate,
                            double value) {
  const MeshGroup *group = find_group(mesh->boundaries, mesh->n_boundaries, label);
  assert_int_equal(group->n_members, n);
  for (int m = 0; m < n; m++) {
    const int cell = group->members[m] / (2 * mesh->dim);
    const int face = group->members[m] % (2 * mesh->dim);
    for (int corner = 0; corner < 1 << mesh->dim; corner++) {
      const double *x = corner_point(mesh, cell, corner);
      const double found = coordinate == RADIUS ? hypot(x[0], x[1]) : x[coordinate];
      assert_true((corner >> face / 2 & 1) != face % 2 || fabs(found - value) < 1e-8);
    }
  }
}

static CoarseMesh *read_text(const char *directory, const char *text) {
  write_bytes(directory, "mesh", text, strlen(text));
  return read_valid_mesh(directory, "mesh");
}

// In the sector every node is the multilinear mean of its cell's corners in polar coordinates.
static void assert_nodes_follow_the_sector(const CoarseMesh *mesh) {
  const int n_nodes = mesh->dim == 2 ? 9 : 27;
  for (int cell = 0; cell < mesh->n_cells; cell++)
    for (int node = 0; node < n_nodes; node++) {
      const double unit[3] = {node % 3 * 0.5, (node % 9 - node % 3) / 6.0,
                              (node - node % 9) / 18.0};
      double radius = 0, angle = 0, z = 0;
      for (int corner = 0; corner < 1 << mesh->dim; corner++) {
        const double *x = corner_point(mesh, cell, corner);
        double weight = 1;
        for (int d = 0; d < 3; d++) // in 2D unit[2] is zero
          weight *= corner >> d & 1 ? unit[d] : 1 - unit[d];
        radius += weight * hypot(x[0], x[1]);
        angle += weight * atan2(x[1], x[0]);
        z += weight * x[2];
      }
      const double *x = coarse_mesh_node(mesh, cell, node);
      assert_true(hypot(x[0] - radius * cos(angle), x[1] - radius * sin(angle)) < 1e-7);
      assert_true(fabs(x[2] - z) < 1e-7);
    }
}

static void every_format_gives_the_same_sector(void **state) {
  (void)state;
  static const struct {
    const char *name;
    int dim;
    bool curved;
  } files[] = {
      {"quad4-v22.msh", 2, false},       {"quad4-v41-parametric.msh", 2, false},
      {"quad8-v41-binary.msh", 2, true}, {"quad8-abaqus.inp", 2, true},
      {"quad9-v22-binary.msh", 2, true}, {"hex8-v41-all.msh", 3, false},
      {"hex8-abaqus.inp", 3, false},     {"hex20-v22.msh", 3, true},
      {"hex20-abaqus.inp", 3, true},     {"hex27-v41-binary.msh", 3, true},
      {"hex27-abaqus.inp", 3, true},
  };
  for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
    CoarseMesh *mesh = read_valid_mesh(MESH_FIXTURES, files[i].name);
    assert_int_equal(mesh->dim, files[i].dim);
    assert_int_equal(mesh->n_cells, 4);
    assert_int_equal(mesh->n_vertices, 9 * (mesh->dim - 1));
    assert_int_equal(region_size(mesh, "core"), 2);
    assert_int_equal(region_size(mesh, "shell"), 2);
    assert_int_equal(region_size(mesh, "both"), 4);
    assert_boundary(mesh, "bore", 2, RADIUS, 1);
    assert_boundary(mesh, "seam", 4, RADIUS, 1.5);
    for (int cell = 0; cell < mesh->n_cells; cell++)
      assert_true(corner_volume(mesh, cell) > 0);
    assert_int_equal(mesh->cell_nodes != NULL, files[i].curved);
    if (mesh->cell_nodes)
      assert_nodes_follow_the_sector(mesh);
    coarse_mesh_destroy(mesh);
  }
}

static void byte_order_marks_and_crlf_change_nothing(void **state) {
  static const char *const names[] = {"quad4-v22.msh", "hex8-v41-all.msh", "strip-assembly.inp",
                                      "strip-ucd.inp"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    const Fixture fixture = read_fixture(names[i]);
    char text[2 * sizeof fixture.bytes + 4] = "\xef\xbb\xbf", *at = text + 3;
    for (size_t j = 0; j + 1 < fixture.size; j++) { // and no final newline
      if (fixture.bytes[j] == '\n')
        *at++ = '\r';
      *at++ = fixture.bytes[j];
    }
    CoarseMesh *plain = read_valid_mesh(MESH_FIXTURES, names[i]), *mesh = read_text(*state, text);
    assert_int_equal(mesh->n_vertices, plain->n_vertices);
    assert_memory_equal(mesh->vertices, plain->vertices, 3 * sizeof(double) * mesh->n_vertices);
    assert_int_equal(mesh->n_boundaries, plain->n_boundaries);
    for (int g = 0; g < plain->n_boundaries; g++)
      if (plain->boundaries[g].name)
        assert_int_equal(boundary_size(mesh, plain->boundaries[g].name),
                         plain->boundaries[g].n_members);
    coarse_mesh_destroy(plain);
    coarse_mesh_destroy(mesh);
  }
}

static void gmsh_2_may_be_untidy(void **state) {
  CoarseMesh *mesh = read_text(*state, "A note before the first section\n"
                                       "$Comments\n$Nodes\nnot these\n$EndComments\n"
                                       "$Elements\n5\n"
                                       "70 3 2 0 1 10 20 50 40\n"
                                       "90 3 4 5 1 1 2 20 50 9000000000 30\n"
                                       "3 1 2 5 1 10 40\n"
                                       "4 1 2 0 1 30 9000000000\n"
                                       "5 15 2 5 1 77\n$EndElements\n"
                                       "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                                       "$Nodes\n7\n77 9 9 9\n10 0 0 4\n20 1 0 4\n30 2 0 4\n"
                                       "40 0 1 4\n50 1 1 4\n9000000000 2 1 4\n$EndNodes\n"
                                       "$PhysicalNames\n1\n1 5 \"way in\"\n$EndPhysicalNames\n");
  assert_int_equal(mesh->n_vertices, 6);
  assert_int_equal(mesh->cell_ids[find_group(mesh->regions, 2, "0")->members[0]], 70);
  assert_int_equal(mesh->cell_ids[find_group(mesh->regions, 2, "5")->members[0]], 90);
  assert_int_equal(mesh->n_boundaries, 2);
  assert_boundary(mesh, "way in", 1, 0, 0);
  assert_boundary(mesh, "0", 1, 0, 2);
  coarse_mesh_destroy(mesh);
}

static void gmsh_4_may_declare_entities_last(void **state) {
  CoarseMesh *mesh =
      read_text(*state, "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
                        "$Elements\n3 3 1 3\n2 1 3 1\n1 1 2 5 4\n2 2 3 1\n2 2 3 6 5\n"
                        "1 1 1 1\n3 1 4\n$EndElements\n"
                        "$Nodes\n1 6 1 6\n2 1 0 6\n1 2 3 4 5 6\n"
                        "0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 0\n2 1 0\n$EndNodes\n"
                        "$Entities\n0 1 2 0\n1 0 0 0 0 1 0 1 -8 0\n"
                        "1 0 0 0 1 1 0 1 8 0\n2 1 0 0 2 1 0 0 0\n$EndEntities\n");
  assert_int_equal(region_size(mesh, "8"), 1);
  assert_int_equal(region_size(mesh, "0"), 1); // the untagged cell
  assert_boundary(mesh, "8", 1, 0, 0);
  coarse_mesh_destroy(mesh);
}

static void put_big_endian(FILE *stream, uint64_t value, int n_bytes) {
  while (n_bytes-- > 0)
    fputc((int)(value >> 8 * n_bytes & 255), stream);
}

static void gmsh_binary_may_be_big_endian(void **state) {
  const ScratchText path = scratch_path(*state, "mesh");
  FILE *stream = fopen(path.text, "wb");
  assert_non_null(stream);
  fputs("$MeshFormat\n2.2 1 8\n", stream);
  put_big_endian(stream, 1, 4);
  fputs("\n$EndMeshFormat\n$Nodes\n4\n", stream);
  const uint64_t two = 0x4000000000000000U;
  for (int node = 0; node < 4; node++) {
    put_big_endian(stream, node + 1, 4);
    for (int d = 0; d < 3; d++)
      put_big_endian(stream, node >> d & 1 ? two : 0, 8);
  }
  fputs("\n$EndNodes\n$Elements\n1\n", stream);
  const int element[] = {3, 1, 1, 42, 6, 1, 2, 4, 3};
  for (int i = 0; i < 9; i++)
    put_big_endian(stream, element[i], 4);
  fputs("\n$EndElements\n", stream);
  fclose(stream);

  CoarseMesh *mesh = read_valid_mesh(*state, "mesh");
  assert_int_equal(mesh->cell_ids[0], 42);
  assert_int_equal(region_size(mesh, "6"), 1);
  assert_true(corner_volume(mesh, 0) == 4);
  coarse_mesh_destroy(mesh);
}

static void abaqus_sets_and_surfaces_become_groups(void **state) {
  (void)state;
  CoarseMesh *mesh = read_valid_mesh(MESH_FIXTURES, "strip-assembly.inp");
  assert_int_equal(mesh->n_vertices, 8);
  assert_int_equal(mesh->n_regions, 3);
  assert_int_equal(region_size(mesh, "water"), 2);
  assert_int_equal(region_size(mesh, "middle"), 1);
  assert_int_equal(region_size(mesh, "steel"), 1);
  assert_int_equal(mesh->n_boundaries, 5);
  assert_boundary(mesh, "Left", 1, 0, 0);
  assert_boundary(mesh, "far end", 1, 0, 3);
  assert_boundary(mesh, "floor", 2, 1, 0);
  assert_boundary(mesh, "seam", 2, 0, 2);
  coarse_mesh_destroy(mesh);
}

static void a_node_set_leaves_out_faces_inside_a_region(void **state) {
  CoarseMesh *mesh = read_text(*state, "*NODE, NSET=all\n1,0,0\n2,1,0\n3,2,0\n4,0,1\n5,1,1\n6,2,1\n"
                                       "*ELEMENT, TYPE=S4R\n1,1,2,5,4\n2,2,3,6,5\n");
  assert_int_equal(boundary_size(mesh, "all"), 6);
  assert_int_equal(region_size(mesh, "0"), 2);
  coarse_mesh_destroy(mesh);
}

static void abaqus_numbers_the_faces_of_an_inverted_brick(void **state) {
  CoarseMesh *mesh = read_text(
      *state, "*NODE\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,-1\n6,1,0,-1\n7,1,1,-1\n8,0,1,-1\n"
              "*ELEMENT, TYPE=C3D8R\n1,1,2,3,4,5,6,7,8\n"
              "*SURFACE,NAME=a\n1,S1\n*SURFACE,NAME=b\n1,S2\n*SURFACE,NAME=c\n1,S3\n"
              "*SURFACE,NAME=d\n1,S4\n*SURFACE,NAME=e\n1,S5\n*SURFACE,NAME=f\n1,S6\n");
  assert_boundary(mesh, "a", 1, 2, 0);
  assert_boundary(mesh, "b", 1, 2, -1);
  assert_boundary(mesh, "c", 1, 1, 0);
  assert_boundary(mesh, "d", 1, 0, 1);
  assert_boundary(mesh, "e", 1, 1, 1);
  assert_boundary(mesh, "f", 1, 0, 0);
  coarse_mesh_destroy(mesh);
}

static void ucd_numbers_become_groups(void **state) {
  (void)state;
  CoarseMesh *mesh = read_valid_mesh(MESH_FIXTURES, "strip-ucd.inp");
  assert_int_equal(region_size(mesh, "0"), 1);
  assert_int_equal(region_size(mesh, "7"), 1);
  assert_int_equal(mesh->n_boundaries, 2);
  assert_boundary(mesh, "0", 1, 0, 0);
  assert_boundary(mesh, "7", 1, 0, 2);
  coarse_mesh_destroy(mesh);
}

static void a_narrow_gap_is_not_a_contact(void **state) {
  CoarseMesh *mesh = read_text(*state, "8 2 0 0 0\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
                                       "5 1.001 0 0\n6 2 0 0\n7 2 1 0\n8 1.001 1 0\n"
                                       "1 0 quad 1 2 3 4\n2 0 quad 5 6 7 8\n");
  assert_int_equal(mesh->n_cells, 2);
  coarse_mesh_destroy(mesh);
}

static void a_subset_keeps_curves_and_groups(void **state) {
  (void)state;
  CoarseMesh *mesh = read_valid_mesh(MESH_FIXTURES, "hex27-v41-binary.msh");
  const MeshGroup *shell = find_group(mesh->regions, mesh->n_regions, "shell");
  int32_t new_cell[4] = {-1, -1, -1, -1};
  new_cell[shell->members[0]] = 1;
  new_cell[shell->members[1]] = 0;
  CoarseMesh *subset = coarse_mesh_subset(mesh, new_cell);
  assert_mesh_valid(subset);
  assert_int_equal(subset->n_cells, 2);
  assert_int_equal(subset->n_vertices, 12);
  for (int cell = 0; cell < 2; cell++)
    assert_int_equal(subset->cell_ids[cell], mesh->cell_ids[shell->members[1 - cell]]);
  assert_nodes_follow_the_sector(subset);
  assert_int_equal(region_size(subset, "core"), 0);
  assert_int_equal(region_size(subset, "both"), 2);
  assert_int_equal(boundary_size(subset, "bore"), 0);
  assert_boundary(subset, "seam", 2, RADIUS, 1.5);
  coarse_mesh_destroy(subset);
  coarse_mesh_destroy(mesh);
}

// n^dim unit cells, row by row.
static void write_grid(const char *directory, int dim, int n) {
  const ScratchText path = scratch_path(directory, "grid");
  FILE *stream = fopen(path.text, "w");
  assert_non_null(stream);
  const int m = n + 1, n_nodes = m * m * (dim == 3 ? m : 1), n_cells = n * n * (dim == 3 ? n : 1);
  fprintf(stream, "%d %d 0 0 0\n", n_nodes, n_cells);
  for (int i = 0; i < n_nodes; i++)
    fprintf(stream, "%d %d %d %d\n", i, i % m, i / m % m, i / m / m);
  for (int i = 0; i < n_cells; i++) {
    fprintf(stream, "%d 0 %s", i, dim == 2 ? "quad" : "hex");
    for (int layer = 0; layer < dim - 1; layer++) {
      const int first = i % n + m * (i / n % n + m * (i / n / n + layer));
      fprintf(stream, " %d %d %d %d", first, first + 1, first + m + 1, first + m);
    }
    fputc('\n', stream);
  }
  fclose(stream);
}

static void each_cell_of_a_grid_adjoins_the_one_before(void **state) {
  for (int dim = 2; dim <= 3; dim++) {
    write_grid(*state, dim, 8);
    CoarseMesh *mesh = read_valid_mesh(*state, "grid");
    for (int cell = 1; cell < mesh->n_cells; cell++) {
      bool adjoins = false;
      for (int face = 0; face < 2 * dim; face++)
        adjoins |= mesh->neighbours[2 * dim * cell + face] == cell - 1;
      assert_true(adjoins);
    }
    coarse_mesh_destroy(mesh);
  }
}

static void fifty_thousand_cells_are_read_quickly(void **state) {
  for (int dim = 2; dim <= 3; dim++) {
    write_grid(*state, dim, dim == 2 ? 224 : 37);
    const clock_t start = clock();
    CoarseMesh *mesh = read_valid_mesh(*state, "grid");
    assert_true(mesh->n_cells > 50000);
    // Loose enough for sanitizers, tight enough to catch a quadratic step.
    assert_true(clock() - start < 10 * CLOCKS_PER_SEC);
    coarse_mesh_destroy(mesh);
  }
}

static void the_shipped_meshes_load(void **state) {
  (void)state;
  static const char *const names[] = {"turek-hron/turek-hron.msh", "dfg/channel-2d.msh",
                                      "dfg/channel-3d.msh",        "richter-3d/block.msh",
                                      "pressure-wave/tube.msh",    "wall-flag/flag.msh"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    CoarseMesh *mesh = read_valid_mesh(BURGEE_SOURCE_DIR "/problems", names[i]);
    // Every outer face is in exactly one boundary, and no inner face in any.
    int *n_names = NEW(int, 2 * mesh->dim * mesh->n_cells);
    for (int g = 0; g < mesh->n_boundaries; g++)
      for (int m = 0; m < mesh->boundaries[g].n_members; m++)
        n_names[mesh->boundaries[g].members[m]]++;
    for (int side = 0; side < 2 * mesh->dim * mesh->n_cells; side++)
      assert_int_equal(n_names[side], mesh->neighbours[side] < 0);
    free(n_names);
    coarse_mesh_destroy(mesh);
  }
}

// Meshes from other projects, which are not ours to ship.
static void foreign_meshes_load(void **state) {
  (void)state;
  static const struct {
    const char *name, *boundary;
    int n_cells, n_faces;
  } files[] = {
      {"turek_hron_fsi_ucd.inp", "80", 187, 10}, {"cylinder_2d_v22.msh", "Circle", 614, 28},
      {"channel_quad9_v22.msh", "Inlet", 15, 5}, {"flag_2d_v41_binary.msh", "Clamped", 600, 6},
      {"flap_3d_v41.msh", "Clamped", 936, 24},   {"hole_2d_abaqus.inp", "Line5", 96, 6},
  };
  const char *directory = getenv("BURGEE_MESHES");
  if (!directory || !scratch_has(directory, files[0].name))
    skip();
  for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
    CoarseMesh *mesh = read_valid_mesh(directory, files[i].name);
    assert_int_equal(mesh->n_cells, files[i].n_cells);
    assert_int_equal(boundary_size(mesh, files[i].boundary), files[i].n_faces);
    coarse_mesh_destroy(mesh);
  }
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  if (argc > 1) // a run of its own, so that the rest does not count as skipped with it
    cmocka_set_test_filter("foreign_meshes_load");
  else
    cmocka_set_skip_filter("foreign_meshes_load");
  const struct CMUnitTest tests[] = {
      SCRATCH_TEST(every_format_gives_the_same_sector),
      SCRATCH_TEST(byte_order_marks_and_crlf_change_nothing),
      SCRATCH_TEST(gmsh_2_may_be_untidy),
      SCRATCH_TEST(gmsh_4_may_declare_entities_last),
      SCRATCH_TEST(gmsh_binary_may_be_big_endian),
      SCRATCH_TEST(abaqus_sets_and_surfaces_become_groups),
      SCRATCH_TEST(a_node_set_leaves_out_faces_inside_a_region),
      SCRATCH_TEST(abaqus_numbers_the_faces_of_an_inverted_brick),
      SCRATCH_TEST(ucd_numbers_become_groups),
      SCRATCH_TEST(a_narrow_gap_is_not_a_contact),
      SCRATCH_TEST(a_subset_keeps_curves_and_groups),
      SCRATCH_TEST(each_cell_of_a_grid_adjoins_the_one_before),
      SCRATCH_TEST(fifty_thousand_cells_are_read_quickly),
      SCRATCH_TEST(the_shipped_meshes_load),
      SCRATCH_TEST(foreign_meshes_load),
  };
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed != 0;
}
