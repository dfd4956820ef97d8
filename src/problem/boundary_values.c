#include "src/problem/boundary_values.h"

#include <assert.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/fe/face_flux.h"
#include "src/fe/normals.h"
#include "src/fe/quadrature.h"

// Of a face's gross flux. A smaller defect is rounding, and zeros in the data stay zeros.
static const double ROUNDING = 1e-12;

typedef struct {
  int32_t node;
  int entry;        // among the prescribed slots; -1 for a solid's node that has none
  double area[DIM]; // the flux through the face is the sum of area . v
} FaceNode;

struct GivenFace {
  int cell, face;
  const Formula *velocity;
  FaceNode nodes[N_FACE_POINTS];
};

static int compare_slots(const void *a, const void *b) {
  return ((const PrescribedValue *)a)->slot - ((const PrescribedValue *)b)->slot;
}

static int entry_of(const NodeConditions *conditions, int32_t node) {
  const PrescribedValue key = {.slot = node * N_SLOTS + MOMENTUM};
  const PrescribedValue *found = bsearch(
      &key, conditions->prescribed, (size_t)conditions->n_with_ghosts, sizeof key, compare_slots);
  assert(found || conditions->solid[node]);
  return found ? (int)(found - conditions->prescribed) : -1;
}

static GivenFace given_face(const BoundaryValues *given, int cell, int face,
                            const BoundarySection *condition) {
  GivenFace result = {.cell = cell, .face = face, .velocity = condition->type.own[0].field.formula};
  NormalMoments shares[N_NODES];
  normal_moments_of_face(given->space, cell, face, shares);
  FaceNode *next = result.nodes;
  for (int i = 0; i < N_NODES; ++i)
    if (node_is_on_face(i, face)) {
      next->node = given->space->nodes[cell][i];
      next->entry = entry_of(given->conditions, next->node);
      memcpy(next++->area, shares[i].area, sizeof shares[i].area);
    }
  return result;
}

static const BoundarySection *given_velocity(const Domain *domain, const Cell *cell, int face) {
  const BoundarySection *condition = domain_condition(domain, cell, face);
  return condition && domain_is_fluid(domain, cell) &&
                 boundary_type(condition)->demand == FOLLOWS_FORMULA
             ? condition
             : NULL;
}

BoundaryValues *boundary_values_create(const Domain *domain, const Space *space,
                                       const NodeConditions *conditions) {
  int n_faces = 0;
  for (int c = 0; c < space->n_cells; ++c)
    for (int face = 0; face < N_FACES; ++face)
      n_faces += given_velocity(domain, &space->cells[c], face) != NULL;
  BoundaryValues *given = NEW(BoundaryValues, 1);
  *given = (BoundaryValues){
      .space = space,
      .conditions = conditions,
      .values = memory_zeroed((size_t)conditions->n_with_ghosts, sizeof *given->values),
      .faces = NEW(GivenFace, n_faces)};
  for (int c = 0; c < space->n_cells; ++c)
    for (int face = 0; face < N_FACES; ++face) {
      const BoundarySection *condition = given_velocity(domain, &space->cells[c], face);
      if (condition)
        given->faces[given->n_faces++] = given_face(given, c, face, condition);
    }
  return given;
}

void boundary_values_destroy(BoundaryValues *given) {
  if (!given)
    return;
  free(given->values);
  free(given->faces);
  free(given);
}

static void formula_at_node(const Space *space, const Formula *formula, int32_t node,
                            const Stage *stage, double value[DIM]) {
  double x[3] = {0}, components[3] = {0};
  memcpy(x, space->points[node], DIM * sizeof *x);
  formula_evaluate(formula, x, stage->time, components);
  for (int d = 0; d < DIM; ++d)
    value[d] = stage->load * components[d];
}

static Status evaluate_entry(BoundaryValues *given, int index, const Stage *stage, Error *error) {
  const PrescribedValue *entry = &given->conditions->prescribed[index];
  const int32_t node = entry->slot / N_SLOTS;
  const bool is_velocity = entry->slot % N_SLOTS == MOMENTUM && !given->conditions->solid[node];
  double raw[DIM], *value = given->values[index];
  formula_at_node(given->space, entry->value->formula, node, stage, raw);
  for (int i = 0; i < DIM; ++i) {
    if (!isfinite(raw[i]))
      return FAIL(error, STATUS_BAD_INPUT,
                  "%s: the value is not finite at %s, t = %g; mend the formula there",
                  entry->value->origin, point_text(given->space->points[node]).text, stage->time);
    value[i] = entry->along_slip ? 0 : raw[i];
    for (int j = 0; j < DIM && entry->along_slip; ++j)
      value[i] += entry->along_slip->entries[i][j] * raw[j];
    if (is_velocity)
      given->largest_velocity = fmax(given->largest_velocity, fabs(raw[i]));
  }
  return STATUS_OK;
}

// The velocity of a solid that moves is not known yet, and is taken to agree with the face's.
static double flux_at_node(const BoundaryValues *given, const GivenFace *face, const FaceNode *at,
                           const Stage *stage) {
  double velocity[DIM] = {0}, flux = 0;
  if (!given->conditions->solid[at->node])
    memcpy(velocity, given->values[at->entry], sizeof velocity);
  else if (!stage_is_steady(stage) &&
           (at->entry < 0 || given->conditions->prescribed[at->entry].value))
    formula_at_node(given->space, face->velocity, at->node, stage, velocity);
  for (int d = 0; d < DIM; ++d)
    flux += at->area[d] * velocity[d];
  return flux;
}

// The middle node belongs to this face alone, so no other face and no other rank notices.
static void make_up_flux(BoundaryValues *given, const GivenFace *face, const Stage *stage) {
  const FaceFlux exact =
      face_flux(given->space, face->cell, face->face, face->velocity, stage->time);
  double defect = stage->load * exact.net, area_squared = 0;
  for (int i = 0; i < N_FACE_POINTS; ++i)
    defect -= flux_at_node(given, face, &face->nodes[i], stage);
  // A formula may be undefined just beyond a curved rim, and then its nodal values have to do.
  if (!(fabs(defect) > ROUNDING * stage->load * exact.gross))
    return;
  const FaceNode *middle = &face->nodes[N_FACE_POINTS / 2];
  assert(middle->node < given->space->n_owned_nodes);
  for (int d = 0; d < DIM; ++d)
    area_squared += middle->area[d] * middle->area[d];
  for (int d = 0; d < DIM; ++d) {
    double *value = &given->values[middle->entry][d];
    *value += defect * middle->area[d] / area_squared;
    given->largest_velocity = fmax(given->largest_velocity, fabs(*value));
  }
}

Status boundary_values_update(BoundaryValues *given, const Stage *stage, Error *error) {
  given->largest_velocity = 0;
  for (int i = 0; i < given->conditions->n_with_ghosts; ++i)
    if (given->conditions->prescribed[i].value)
      TRY(evaluate_entry(given, i, stage, error));
  for (int f = 0; f < given->n_faces; ++f)
    make_up_flux(given, &given->faces[f], stage);
  return STATUS_OK;
}
