// A given force per undeformed area.
#include "src/terms/face_term.h"

// clang-format off
static const Parameter keys[] = {
  {"value", VALUE_FIELD, .required = true, A_VECTOR, .unit = "Pa", .meaning = "The traction."},
  {0}};
// clang-format on

static const BoundaryType traction = {
    .model = {.name = "traction", .meaning = "A given force per undeformed area.", .keys = keys}};

static bool applies(const BoundarySection *condition, const Value *own, bool in_fluid) {
  (void)own, (void)in_fluid;
  return boundary_is(condition, traction.model.name);
}

KERNEL static void force(const FaceContext *context, const Value *own, const FacePoint *at,
                         DualVector *result) {
  (void)context, (void)own;
  *result = (DualVector){.value = vector_times(at->rest_area, at->value)};
}

const FaceTerm dead_load = {.type = {.model.name = "dead load", .boundary_type = &traction},
                            .reads = READS_VALUE,
                            .applies = applies,
                            .force = force};
