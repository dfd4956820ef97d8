// The force -p a on an outflow, with the pressure of the fluid at rest beyond it:
// p = rho times the integral of gravity from the outlet's datum to the deformed point.
#include "src/terms/face_term.h"

static bool applies(const BoundarySection *condition, const Value *own, bool in_fluid) {
  (void)own;
  return in_fluid && condition->is_hydrostatic;
}

KERNEL static void force(const FaceContext *context, const Value *own, const FacePoint *at,
                         DualVector *result) {
  (void)own;
  const FluidSection *fluid = &context->domain->input->fluid;
  Vector datum = at->x, gravity;
  Real density = real_all(0); // stays zero on an outlet that is level
  for (int l = 0; l < LANES; ++l)
    for (int d = 0; d < DIM && context->faces[l]->datum; ++d) {
      datum.at[d][l] = context->faces[l]->datum[d];
      density[l] = fluid->density;
    }
  const Vector path = vector_difference(at->x, datum);
  data_at(context->stage, &fluid->gravity, &datum, &path, &gravity);
  Dual head = dual_dot((DualVector){.value = gravity}, at->u);
  for (int q = 0; q < 3; ++q) {
    const Vector part = vector_times(real_all(gauss_point_1d(q)), path);
    data_at(context->stage, &fluid->gravity, &datum, &part, &gravity);
    head.value += gauss_weight_1d(q) * dot(gravity, path);
  }
  *result = dual_vector_times(dual_times((Dual){.value = -density}, head), at->area);
}

const FaceTerm hydrostatic_outflow = {.type.model.name = "hydrostatic outflow",
                                      .reads = READS_U | READS_AREA,
                                      .applies = applies,
                                      .force = force};
