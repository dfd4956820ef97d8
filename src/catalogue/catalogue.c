#include "src/catalogue/catalogue.h"

#include "src/outputs/output.h"

const Catalogue catalogue = {.fluid_laws = fluid_laws,
                             .solid_laws = solid_laws,
                             .mesh_laws = mesh_laws,
                             .cell_terms = cell_terms,
                             .face_terms = face_terms,
                             .outputs = outputs};
