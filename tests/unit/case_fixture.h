// A small case and its mesh, for the tests of src/case. Include after cmocka.h.
#pragma once

#include "src/base/text.h"
#include "src/case/case.h"
#include "src/catalogue/catalogue.h"
#include "tests/unit/scratch.h"

// A list of overrides, as the two arguments that case_read() takes.
#define SET(...)                                                                                   \
  (const char *const[]){__VA_ARGS__},                                                              \
      (int)(sizeof((const char *const[]){__VA_ARGS__}) / sizeof(const char *))
#define NO_OVERRIDES NULL, 0

static const char fixture_case[] = "[constants]\n"
                                   "U = 0.2\n"
                                   "H = 2\n"
                                   "rho = 5000*U\n"
                                   "[mesh]\n"
                                   "file = channel.msh\n"
                                   "[fluid]\n"
                                   "regions = water\n"
                                   "density = rho\n" // line 9
                                   "kinematic_viscosity = 1e-3/3\n"
                                   "[solid]\n"
                                   "regions = block\n"
                                   "density = 1000\n"
                                   "shear_modulus = 0.5e6\n"
                                   "poisson_ratio = 0.4\n"
                                   "[boundary inlet]\n"
                                   "type = velocity\n"
                                   "value = 6*U*y*(H-y)/H^2, 0\n"
                                   "[boundary outlet]\n"
                                   "type = outflow\n"
                                   "[boundary bottom, top]\n"
                                   "type = wall\n"
                                   "[probe A]\n"
                                   "point = 1.5, 1\n"
                                   "[force body]\n"
                                   "boundaries = interface\n"
                                   "[reference]\n"
                                   "A.ux = 2.268e-5\n"
                                   "body.drag = 14.294\n"; // line 29

//        top
//     9-10-11-12
// in  5--6--7--8  out      the block is the cell 2 3 7 6
//     1--2--3--4
//       bottom
static const char fixture_mesh[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n7\n2 1 \"water\"\n2 2 \"block\"\n"
    "1 3 \"inlet\"\n1 4 \"outlet\"\n1 5 \"bottom\"\n1 6 \"top\"\n1 7 \"lid\"\n$EndPhysicalNames\n"
    "$Nodes\n12\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 3 0 0\n5 0 1 0\n6 1 1 0\n7 2 1 0\n8 3 1 0\n"
    "9 0 2 0\n10 1 2 0\n11 2 2 0\n12 3 2 0\n$EndNodes\n$Elements\n17\n"
    "1 3 2 1 1 1 2 6 5\n2 3 2 2 2 2 3 7 6\n3 3 2 1 1 3 4 8 7\n"
    "4 3 2 1 1 5 6 10 9\n5 3 2 1 1 6 7 11 10\n6 3 2 1 1 7 8 12 11\n"
    "7 1 2 3 3 1 5\n8 1 2 3 3 5 9\n9 1 2 4 4 4 8\n10 1 2 4 4 8 12\n"
    "11 1 2 5 5 1 2\n12 1 2 5 5 2 3\n13 1 2 5 5 3 4\n"
    "14 1 2 6 6 9 10\n15 1 2 6 6 10 11\n16 1 2 6 6 11 12\n17 1 2 7 7 6 7\n$EndElements\n";

static inline ScratchText write_bytes(const char *directory, const char *name, const char *bytes,
                                      size_t size) {
  const ScratchText path = scratch_path(directory, name);
  FILE *file = fopen(path.text, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
  return path;
}

// Writes the mesh, and the case as input.ini.
static inline ScratchText write_case(const char *directory, const char *text) {
  write_bytes(directory, "channel.msh", fixture_mesh, strlen(fixture_mesh));
  return write_bytes(directory, "input.ini", text, strlen(text));
}

// The same for the fixture's case with the first `from` replaced.
static inline ScratchText write_edited_case(const char *directory, const char *from,
                                            const char *to) {
  const char *place = strstr(fixture_case, from);
  assert_non_null(place);
  Text text = {0};
  text_append(&text, "%.*s%s%s", (int)(place - fixture_case), fixture_case, to,
              place + strlen(from));
  const ScratchText path = write_case(directory, text.chars);
  free(text.chars);
  return path;
}

static inline Case *read_valid(ScratchText path, const char *const *overrides, int n_overrides) {
  Case *input;
  Error error;
  if (case_read(&catalogue, path.text, overrides, n_overrides, &input, &error) != STATUS_OK)
    fail_msg("%s", error.message);
  return input;
}

// The resolved case, which shows every value. Destroys the case.
static inline ScratchText resolve(const char *directory, Case *input) {
  Error error;
  if (case_write_resolved(input, &(MeshFiles){0}, directory, &error) != STATUS_OK)
    fail_msg("%s", error.message);
  case_destroy(input);
  return scratch_read(directory, "case.ini");
}

#define assert_near(value, expected)                                                               \
  assert_true(fabs((value) - (expected)) <= 1e-13 * fabs(expected))
