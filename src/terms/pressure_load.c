// The force -value a, which follows the deformed face.
#include "src/terms/face_term.h"

// clang-format off
static const Parameter keys[] = {
  {"value", VALUE_FIELD, .required = true, A_SCALAR, .unit = "Pa", .meaning = "The pressure."},
  {0}};
// clang-format on

static const BoundaryType pressure = {
    .model = {.name = "pressure",
              .meaning = "On a solid sigma n = -value n; on a fluid mu dv/dn - p n = -value n.",
              .keys = keys},
    .is_do_nothing = true};

static bool applies(const BoundarySection *condition, const Value *own, bool in_fluid) {
  (void)own, (void)in_fluid;
  return boundary_is(condition, pressure.model.name);
}

KERNEL static void force(const FaceContext *context, const Value *own, const FacePoint *at,
                         DualVector *result) {
  (void)context, (void)own;
  *result = dual_vector_times((Dual){.value = -at->value.at[0]}, at->area);
}

const FaceTerm pressure_load = {.type = {.model.name = "pressure load", .boundary_type = &pressure},
                                .reads = READS_VALUE | READS_AREA,
                                .applies = applies,
                                .force = force};
