#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "src/mesh/import/abaqus/model.h"

static const uint8_t LINE2[] = {0, 2}, LINE3[] = {0, 1, 2};
static const uint8_t QUAD[] = {0, 2, 8, 6, 1, 5, 7, 3, 4};
static const uint8_t HEX[] = {0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7,  3,  19, 23,
                              25, 21, 9, 11, 17, 15, 13, 4,  22, 10, 14, 16, 12};
static const ElementType TYPES[] = {{1, 2, LINE2}, {1, 3, LINE3}, {2, 4, QUAD}, {2, 8, QUAD},
                                    {2, 9, QUAD},  {3, 8, HEX},   {3, 20, HEX}, {3, 27, HEX}};

typedef enum { CONTINUUM, PLANE_STRESS, THIN, AXISYMMETRIC } Idealisation;

// A type's name is its family, its number of nodes, and letters that do not bear on its shape.
static const struct {
  const char *prefix;
  int dim;
  Idealisation idealisation;
} FAMILIES[] = {
    {"T2D", 1, CONTINUUM},     {"T3D", 1, CONTINUUM},     {"R2D", 1, CONTINUUM},
    {"CPE", 2, CONTINUUM},     {"DC2D", 2, CONTINUUM},    {"AC2D", 2, CONTINUUM},
    {"R3D", 2, CONTINUUM},     {"SFM3D", 2, CONTINUUM},   {"C3D", 3, CONTINUUM},
    {"DC3D", 3, CONTINUUM},    {"AC3D", 3, CONTINUUM},    {"FC3D", 3, CONTINUUM},
    {"CPS", 2, PLANE_STRESS},  {"CPEG", 2, PLANE_STRESS}, {"S", 2, THIN},
    {"M3D", 2, THIN},          {"CAX", 2, AXISYMMETRIC},  {"CAXA", 2, AXISYMMETRIC},
    {"CGAX", 2, AXISYMMETRIC}, {"DCAX", 2, AXISYMMETRIC}, {"ACAX", 2, AXISYMMETRIC},
    {"SAX", 1, AXISYMMETRIC},
};

// A file without sections is a mesh only, and Gmsh calls every quadrilateral CPS4. Of the meshers,
// meshio calls them CAX4P.
static void check_idealisation(Abaqus *abaqus, const char *name, Idealisation idealisation) {
  const bool is_meant = abaqus->has_sections && !abaqus->is_from_mesher;
  if (idealisation == AXISYMMETRIC && !(abaqus->is_from_mesher && strcasecmp(name, "CAX4P") == 0))
    scan_fail(abaqus->scanner,
              "the element type \"%s\" is axisymmetric, but a 2D mesh is plane here; revolve it "
              "into C3D8 cells, with symmetry on the cuts, or write CPE4 if plane strain is meant",
              name);
  if (idealisation == PLANE_STRESS || idealisation == THIN)
    raw_mesh_add_caveat(
        abaqus->raw, CAVEAT_PLANE_STRESS, is_meant,
        "the element type %s is free across its plane, but a 2D solid is in plane "
        "strain here. If that is meant, call the type CPE4 or CPE8. For plane "
        "stress, also keep the shear modulus and give poisson_ratio as nu / (1 + nu)",
        name);
}

const ElementType *abaqus_element_type(Abaqus *abaqus, const char *name) {
  if (toupper((unsigned char)name[0]) == 'B' && isdigit((unsigned char)name[1]) && name[2])
    return &TYPES[name[2] == '2']; // a beam's second digit is its order
  for (size_t f = 0; f < sizeof FAMILIES / sizeof *FAMILIES; f++) {
    const size_t length = strlen(FAMILIES[f].prefix);
    if (strncasecmp(name, FAMILIES[f].prefix, length) != 0 || !isdigit((unsigned char)name[length]))
      continue;
    check_idealisation(abaqus, name, FAMILIES[f].idealisation);
    const int dim = FAMILIES[f].dim;
    const long n_nodes = strtol(name + length, NULL, 10);
    for (size_t t = 0; t < sizeof TYPES / sizeof *TYPES; t++)
      if (TYPES[t].dim == dim && TYPES[t].n_nodes == n_nodes)
        return &TYPES[t];
    if (dim == 2 && (n_nodes == 3 || n_nodes == 6))
      raw_mesh_refuse_shape(abaqus->raw, "triangles");
    if (dim == 3 && n_nodes > 0)
      raw_mesh_refuse_shape(abaqus->raw,
                            n_nodes == 4 || n_nodes == 10 ? "tetrahedra" : "prisms or pyramids");
  }
  scan_fail(abaqus->scanner,
            "the element type \"%s\" is not known; use one such as CPE4, CPE8, C3D8 or C3D20",
            name);
  return NULL;
}
