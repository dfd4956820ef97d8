#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "src/mesh/import/abaqus/model.h"
#include "src/mesh/import/arrays.h"

enum { VTK_QUADRATIC_EDGE = 21 };

static const uint8_t LINE2[] = {0, 2}, LINE3[] = {0, 1, 2};
static const uint8_t QUAD[] = {0, 2, 8, 6, 1, 5, 7, 3, 4};
static const uint8_t HEX[] = {0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7,  3,  19, 23,
                              25, 21, 9, 11, 17, 15, 13, 4,  22, 10, 14, 16, 12};
static const uint8_t TRIANGLE[] = {0, 2, 5, 1, 4, 3}, TET[] = {0, 2, 5, 9, 1, 4, 3, 6, 7, 8};
static const uint8_t PRISM[] = {0, 2, 5, 12, 14, 17, 1, 4, 3, 13, 16, 15, 6, 8, 11};
static const ElementType TYPES[] = {
    {ELEMENT_LINE, 2, LINE2},        {ELEMENT_LINE, 3, LINE3},  {ELEMENT_QUAD, 4, QUAD},
    {ELEMENT_QUAD, 8, QUAD},         {ELEMENT_QUAD, 9, QUAD},   {ELEMENT_HEX, 8, HEX},
    {ELEMENT_HEX, 20, HEX},          {ELEMENT_HEX, 27, HEX},    {ELEMENT_TRIANGLE, 3, TRIANGLE},
    {ELEMENT_TRIANGLE, 6, TRIANGLE}, {ELEMENT_TET, 4, TET},     {ELEMENT_TET, 10, TET},
    {ELEMENT_PRISM, 6, PRISM},       {ELEMENT_PRISM, 15, PRISM}};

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
  if (abaqus->is_from_mesher && strcasecmp(name, "B33H") == 0) // meshio's line of second order
    return vtk_element_type(abaqus->raw, VTK_QUADRATIC_EDGE, 0);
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
      if (element_dim(TYPES[t].shape) == dim && TYPES[t].n_nodes == n_nodes)
        return &TYPES[t];
    if (dim == 3 && (n_nodes == 5 || n_nodes == 13))
      raw_mesh_refuse_pyramids(abaqus->raw);
  }
  scan_fail(abaqus->scanner,
            "the element type \"%s\" is not known; use one such as CPE3, CPE8, C3D8 or C3D10",
            name);
  return NULL;
}
