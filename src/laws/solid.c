#include "src/laws/solid.h"

SolidLaw *solid_law(SolidModel model) {
  static SolidLaw *const LAWS[] = {
      [SOLID_SVK] = st_venant_kirchhoff,
      [SOLID_NEO_HOOKE] = neo_hooke,
  };
  return LAWS[model];
}
