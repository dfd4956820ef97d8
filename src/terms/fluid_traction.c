// The fluid's own force sigma a. No condition has it; [force] takes it out of a residual.
#include "src/terms/face_term.h"

KERNEL static void force(const FaceContext *context, const Value *own, const FacePoint *at,
                         DualVector *result) {
  (void)context, (void)own;
  const DualTensor viscous =
      dual_tensor_times(at->viscosity, dual_tensor_sum(at->grad_v, dual_transpose(at->grad_v)));
  *result = dual_map_vector(dual_plus_identity(viscous, dual_scaled(-1, at->p)), at->area);
}

const FaceTerm fluid_traction = {.type.model.name = "fluid traction",
                                 .reads = READS_GRAD_V | READS_P | READS_AREA,
                                 .force = force};
