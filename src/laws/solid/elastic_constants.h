// The keys of an isotropic, compressible solid: any two of four constants, which give the others.
#pragma once

#include "src/case/catalogue.h"

enum { SHEAR_MODULUS, POISSON_RATIO, YOUNGS_MODULUS, LAME_LAMBDA };

extern const Parameter elastic_constants[];
Status elastic_constants_complete(const Case *input, Section *section, Value *own, Error *error);
void elastic_constants_describe(const Value *own, Text *text);

// For a Model
#define ELASTIC_CONSTANTS                                                                          \
  .keys = elastic_constants, .complete = elastic_constants_complete,                               \
  .describe = elastic_constants_describe
