// S = lambda tr(E) I + 2 mu E
#include "src/laws/laws.h"
#include "src/laws/solid/elastic_constants.h"

INLINE DualTensor stress_of(const Value *own, DualTensor strain) {
  return dual_plus_identity(dual_tensor_scaled(2 * own[SHEAR_MODULUS].number, strain),
                            dual_scaled(own[LAME_LAMBDA].number, dual_trace(strain)));
}

STRESS_KERNEL(kernel, stress_of)

const SolidLaw st_venant_kirchhoff = {
    .model = {.name = "svk", .meaning = "St. Venant-Kirchhoff.", ELASTIC_CONSTANTS},
    .stress = kernel};
