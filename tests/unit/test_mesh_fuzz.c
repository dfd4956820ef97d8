// Damaged copies of the fixtures must give a valid mesh or one message. BURGEE_FUZZ_ROUNDS sets how
// many copies of each are tried.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <ctype.h>

#include "tests/unit/mesh_checks.h"

static const char *const FIXTURES[] = {
    "quad4-v22.msh",        "quad4-v41-parametric.msh", "quad8-v41-binary.msh",
    "quad9-v22-binary.msh", "hex8-v41-all.msh",         "hex20-v22.msh",
    "hex27-abaqus.inp",     "strip-assembly.inp",       "strip-ucd.inp",
    "triangle3-v22.msh",    "triangle6-abaqus.inp",     "tet4-v41.msh",
    "prism15-abaqus.inp",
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

static void damaged_files_load_or_are_refused(void **state) {
  const char *setting = getenv("BURGEE_FUZZ_ROUNDS");
  const long n_rounds = setting ? strtol(setting, NULL, 10) : 500;
  const ScratchText path = scratch_path(*state, "mesh");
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
      CoarseMesh *mesh;
      Error error;
      const Status status = coarse_mesh_read(path.text, &mesh, &error);
      if (status == STATUS_OK) {
        assert_mesh_valid(mesh);
        n_loaded++;
      } else {
        assert_int_equal(status, STATUS_BAD_INPUT);
        assert_null(mesh);
        assert_memory_equal(error.message, path.text, strlen(path.text));
        assert_null(strchr(error.message, '\n'));
      }
      coarse_mesh_destroy(mesh);
    }
    assert_in_range(n_loaded, 1, n_rounds - 1);
  }
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {
      SCRATCH_TEST(damaged_files_load_or_are_refused),
  };
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed != 0;
}
