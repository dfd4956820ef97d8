// The force rho/2 min((v - w) . a, 0) v on open faces, with the mesh's velocity w. It takes out the
// kinetic energy that entering fluid would bring, and vanishes where the fluid leaves.
#include "src/case/case_text.h"
#include "src/terms/face_term.h"

enum { IS_ON };

// clang-format off
static const Parameter keys[] = {
  [IS_ON] = {"backflow", VALUE_SWITCH, .may_change = true,
    .meaning = "Whether fluid that enters here is braked, which keeps the flow bounded. The default "
               "is true for an outflow, and otherwise false."},
  {0}};
// clang-format on

static Status complete(const Case *input, Section *section, Value *own, Error *error) {
  const BoundarySection *condition = &input->boundaries[section->index];
  const KeyEntry *given = section_find(section, keys[IS_ON].key);
  if (!given)
    own[IS_ON].is_on = boundary_is(condition, "outflow");
  else if (own[IS_ON].is_on && boundary_type(condition)->demand != UNCONSTRAINED)
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: backflow needs an open boundary, and [%s] is of type %s; remove the key",
                given->origin, section->title, condition->type.model->name);
  return STATUS_OK;
}

static bool applies(const BoundarySection *condition, const Value *own, bool in_fluid) {
  (void)condition;
  return in_fluid && own[IS_ON].is_on;
}

KERNEL static void force(const FaceContext *context, const Value *own, const FacePoint *at,
                         DualVector *result) {
  (void)own;
  const Dual inflow = dual_negative_part(dual_dot(at->transport, at->area));
  *result =
      dual_vector_times(dual_scaled(context->domain->input->fluid.density / 2, inflow), at->v);
}

const FaceTerm backflow = {
    .type = {.model = {.name = "backflow", .keys = keys, .complete = complete},
             .section = "boundary"},
    .reads = READS_V | READS_U | READS_AREA,
    .applies = applies,
    .force = force,
    .warning = "backflow: fluid enters here and is braked, which changes the flow nearby; move the "
               "boundary downstream, or give an inlet type = pressure"};
