// Damaged copies of the fixtures must give a valid mesh or one message. BURGEE_FUZZ_ROUNDS sets how
// many copies of each are tried.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <ctype.h>
#include <hdf5.h>

#include "tests/unit/mesh_checks.h"

static const char *const FIXTURES[] = {
    "quad4-v22.msh",
    "quad4-v41-parametric.msh",
    "quad8-v41-binary.msh",
    "quad9-v22-binary.msh",
    "hex8-v41-all.msh",
    "hex20-v22.msh",
    "hex27-abaqus.inp",
    "strip-assembly.inp",
    "strip-ucd.inp",
    "triangle3-v22.msh",
    "triangle6-abaqus.inp",
    "tet4-v41.msh",
    "prism15-abaqus.inp",
    "converted/quad4-ascii.vtu",
    "converted/quad9-base64.vtu",
    "converted/tet10-raw-zlib.vtu",
    "converted/prism6-appended.vtu",
    "converted/prism6-mixed.xdmf",
    "converted/triangle3-dolfinx.xdmf",
    "converted/triangle3.su2",
    "converted/quad4-fluent.msh",
    "converted/prism6-fluent.msh",
    "converted/prism6-v1.msh",
};

static const char *const TOKENS[] = {
    "-1",
    "0",
    "1",
    "3",
    "2147483647",
    "9223372036854775799",
    "-9223372036854775808",
    "nan",
    "1e29",
    "1e-320",
    "\n",
    ",",
    "\"",
    "*",
    "$",
    " ",
    "\xff\xff\xff\xff",
    "\xff\xff\xff\x7f",
};

static size_t random_below(uint64_t *seed, size_t n) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(*seed >> 33) % n;
}

static void splice(Fixture *file, size_t at, size_t n_removed, const char *text, size_t n_added) {
  if (n_removed > file->size - at)
    n_removed = file->size - at;
  if (file->size + n_added >= sizeof file->bytes)
    return;
  memmove(file->bytes + at + n_added, file->bytes + at + n_removed, file->size - at - n_removed);
  memcpy(file->bytes + at, text, n_added);
  file->size += n_added - n_removed;
}

static void damage(Fixture *file, const Fixture *original, uint64_t *seed) {
  size_t at = random_below(seed, file->size + 1), n_digits = 0;
  const char *token = TOKENS[random_below(seed, sizeof TOKENS / sizeof *TOKENS)];
  const size_t from = random_below(seed, original->size - 64), length = random_below(seed, 64);
  switch (random_below(seed, 8)) {
  case 0:
    file->size = at;
    break;
  case 1:
    file->bytes[at] = (char)random_below(seed, 256);
    break;
  case 2:
    splice(file, at, length, "", 0);
    break;
  case 3:
    splice(file, at, 0, original->bytes + from, length);
    break;
  case 4:
    splice(file, at, strlen(token), token, strlen(token));
    break;
  default: // another number in the place of one gets past the syntax
    while (at < file->size && !isdigit((unsigned char)file->bytes[at]))
      at++;
    while (at + n_digits < file->size && isdigit((unsigned char)file->bytes[at + n_digits]))
      n_digits++;
    splice(file, at, n_digits, token, strlen(token));
  }
}

static bool loads(const char *path) {
  CoarseMesh *mesh;
  Error error;
  const Status status = coarse_mesh_read(path, &mesh, &error);
  if (status == STATUS_OK) {
    assert_mesh_valid(mesh);
  } else {
    assert_int_equal(status, STATUS_BAD_INPUT);
    assert_null(mesh);
    assert_memory_equal(error.message, path, strlen(path));
    assert_null(strchr(error.message, '\n'));
  }
  coarse_mesh_destroy(mesh);
  return status == STATUS_OK;
}

static long count_rounds(void) {
  const char *setting = getenv("BURGEE_FUZZ_ROUNDS");
  return setting ? strtol(setting, NULL, 10) : 500;
}

static void damaged_files_load_or_are_refused(void **state) {
  const long n_rounds = count_rounds();
  const ScratchText path = scratch_path(*state, "mesh");
  const Fixture heavy = read_fixture("converted/triangle3-dolfinx.h5");
  write_bytes(*state, "triangle3-dolfinx.h5", heavy.bytes, heavy.size);
  for (size_t f = 0; f < sizeof FIXTURES / sizeof *FIXTURES; f++) {
    const Fixture original = read_fixture(FIXTURES[f]);
    uint64_t seed = f;
    long n_loaded = 0;
    for (long round = 0; round < n_rounds; round++) {
      Fixture file = original;
      for (long i = 0; i <= round % 3; i++)
        damage(&file, &original, &seed);
      remove(path.text); // some file systems flush a file that is truncated
      write_bytes(*state, "mesh", file.bytes, file.size);
      n_loaded += loads(path.text);
    }
    assert_in_range(n_loaded, 1, n_rounds - 1);
  }
}

// The file is read twice, as it is itself and by way of *INCLUDE.
static void damaged_included_files_load_as_they_do_alone(void **state) {
  static const char OUTER[] = "*INCLUDE, INPUT=mesh\n";
  write_bytes(*state, "outer", OUTER, strlen(OUTER));
  const Fixture original = read_fixture("strip-assembly.inp");
  uint64_t seed = 1;
  for (long round = 0; round < count_rounds(); round++) {
    Fixture file = original;
    damage(&file, &original, &seed);
    remove(scratch_path(*state, "mesh").text);
    write_bytes(*state, "mesh", file.bytes, file.size);
    const bool included = loads(scratch_path(*state, "outer").text);
    assert_true(included || !loads(scratch_path(*state, "mesh").text));
  }
}

// Bytes change in place, as they must to get past the offsets in these files. Each copy costs a
// process or several, so there are fewer.
static void damaged_containers_load_or_are_refused(void **state) {
  static const char *const FILES[][2] = {{"prism6-cdf1.exo"},
                                         {"quad4-classic.exo"},
                                         {"tet10-cdf5.exo"},
                                         {"prism6.exo"},
                                         {"triangle3-dolfinx.h5", "triangle3-dolfinx.xdmf"},
                                         {"quad4-pair.h5", "quad4-pair.xdmf"}};
  const long n_rounds = count_rounds() / 25 + 10;
  for (size_t f = 0; f < sizeof FILES / sizeof *FILES; f++) {
    const char *damaged = FILES[f][0], *first = FILES[f][1] ? FILES[f][1] : damaged;
    const Fixture original = read_fixture(scratch_path("converted", damaged).text);
    Fixture file = read_fixture(scratch_path("converted", first).text);
    write_bytes(*state, first, file.bytes, file.size);
    uint64_t seed = f;
    long n_loaded = 0;
    for (long round = 0; round < n_rounds; round++) {
      file = original;
      for (long i = 0; i < 1 << round % 5; i++) {
        const size_t at = random_below(&seed, file.size);
        file.bytes[at] = (char)(random_below(&seed, 2) ? random_below(&seed, 256) : 0x7f);
      }
      remove(scratch_path(*state, damaged).text);
      write_bytes(*state, damaged, file.bytes, file.size);
      n_loaded += loads(scratch_path(*state, first).text);
    }
    assert_in_range(n_loaded, 1, n_rounds - 1);
  }
}

// Numbers that are wrong but whole get past the container.
static void exodus_with_other_numbers_loads_or_is_refused(void **state) {
  static const char *const DATASETS[] = {"coordx",   "connect1", "connect2", "eb_prop1",
                                         "ss_prop1", "elem_ss1", "side_ss1", "side_ss2"};
  static const double VALUES[] = {-1, 0, 1, 2, 3, 6, 7, 15, 2147483647, -2147483648.0};
  const Fixture original = read_fixture("converted/prism6.exo");
  const ScratchText path = scratch_path(*state, "mesh");
  const long n_rounds = count_rounds() / 5 + 20;
  uint64_t seed = 1;
  long n_loaded = 0;
  for (long round = 0; round < n_rounds; round++) {
    remove(path.text);
    write_bytes(*state, "mesh", original.bytes, original.size);
    const hid_t file = H5Fopen(path.text, H5F_ACC_RDWR, H5P_DEFAULT);
    const char *name = DATASETS[random_below(&seed, sizeof DATASETS / sizeof *DATASETS)];
    const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), space = H5Dget_space(dataset);
    double values[64];
    const hssize_t n = H5Sget_simple_extent_npoints(space);
    assert_in_range(n, 1, 64);
    assert_true(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    const size_t at = random_below(&seed, (size_t)n);
    values[at] = VALUES[random_below(&seed, sizeof VALUES / sizeof *VALUES)];
    assert_true(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    H5Sclose(space);
    H5Dclose(dataset);
    H5Fclose(file);
    n_loaded += loads(path.text);
  }
  assert_in_range(n_loaded, 1, n_rounds - 1);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {
      SCRATCH_TEST(damaged_files_load_or_are_refused),
      SCRATCH_TEST(damaged_included_files_load_as_they_do_alone),
      SCRATCH_TEST(damaged_containers_load_or_are_refused),
      SCRATCH_TEST(exodus_with_other_numbers_loads_or_is_refused),
  };
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed != 0;
}
