#include "mg/levels/coupled_cycle.h"

#include "mg/algebra/v_cycle.h"
#include "mg/coarse/factorisation.h"
#include "mg/levels/block_vector.h"
#include "mg/levels/coupled_levels.h"
#include "src/base/memory.h"

// One part of an interpolation: coarse entries of some fields, times a factor, to fine ones.
typedef struct {
  FieldSet from, to;
  double factor;
} FieldMap;

typedef struct {
  int n;
  FieldMap maps[N_FIELDS];
} Embedding;

typedef struct CoupledCycle CoupledCycle;

typedef struct {
  CycleLevel base;
  const CoupledCycle *cycle;
  const CoupledLevel *coupled;
  Smoothing smoothing; // on the coarsest level, `before` is the inverse
} SystemLevel;

struct CoupledCycle {
  VCycle base;
  CoupledLevels coupled;
  SystemLevel *levels;
  Embedding trial, test;
};

static void add_map(Embedding *embedding, FieldSet fields, FieldMap map) {
  if ((map.from & fields) && (map.to & fields))
    embedding->maps[embedding->n++] = (FieldMap){map.from & fields, map.to & fields, map.factor};
}

// Momentum is tested across the interface, and the mesh equation only inside the fluid. Unknowns
// differ from that: the solid's is a displacement if steady, and it always moves the mesh.
static void find_embeddings(CoupledCycle *cycle, FieldSet fields, const Stage *stage) {
  cycle->trial = cycle->test = (Embedding){0};
  add_map(&cycle->test, fields, (FieldMap){FLUID | SOLID, FLUID | SOLID, 1});
  add_map(&cycle->test, fields, (FieldMap){MESH, MESH, 1});
  if (stage_is_steady(stage)) {
    add_map(&cycle->trial, fields, (FieldMap){FLUID, FLUID, 1});
    add_map(&cycle->trial, fields, (FieldMap){SOLID, SOLID, 1});
    add_map(&cycle->trial, fields, (FieldMap){MESH, MESH, 1});
  } else {
    cycle->trial = cycle->test;
  }
  add_map(&cycle->trial, fields, (FieldMap){SOLID, MESH, solid_displacement_factor(stage)});
}

static void project(const CoupledLevel *level, double *x) {
  constraints_project(level->system->constraints, level->system->layout, x);
}

static const SlotTransfer *transfer_of(const CoupledLevel *level, FieldSet fields) {
  return &level->transfers[fields == MESH ? MESH_MOTION : MOMENTUM];
}

static const SlotTransfer *emptied(const SlotTransfer *slot) {
  vector_zero(slot->op->op.layout.shape, slot->values);
  return slot;
}

// Both add to their result.
static void prolongate(const Embedding *embedding, const CoupledLevel *level, double *coarse,
                       double *fine) {
  for (const FieldMap *map = embedding->maps; map < embedding->maps + embedding->n; ++map) {
    const SlotTransfer *from = transfer_of(level - 1, map->to),
                       *to = emptied(transfer_of(level, map->to));
    block_vector_take(level[-1].system, from->op, map->from, coarse, from->values);
    transfer_prolongate(&to->from_coarser, from->values, to->values);
    block_vector_give(level->system, to->op, map->to, map->factor, to->values, fine);
  }
  project(level, fine);
}

static void restrict_to_coarser(const Embedding *embedding, const CoupledLevel *level, double *fine,
                                double *coarse) {
  for (const FieldMap *map = embedding->maps; map < embedding->maps + embedding->n; ++map) {
    const SlotTransfer *from = transfer_of(level, map->to),
                       *to = emptied(transfer_of(level - 1, map->to));
    block_vector_take(level->system, from->op, map->to, fine, from->values);
    transfer_restrict(&from->from_coarser, from->values, to->values);
    block_vector_give(level[-1].system, to->op, map->from, map->factor, to->values, coarse);
  }
  project(level - 1, coarse);
}

static const SystemLevel *system_level(const CycleLevel *level) {
  return (const SystemLevel *)level;
}

static void find_residual(const CycleLevel *level, Orientation orientation) {
  Operator *matrix = system_level(level)->smoothing.matrix;
  operator_residual(matrix, orientation, matrix->rows, matrix->rows, level->b, level->x, level->r);
}

static void solve(const CycleLevel *level, Orientation orientation) {
  operator_apply(system_level(level)->smoothing.before, orientation, level->b, level->x);
}

static void smooth(const CycleLevel *level, Orientation orientation, SmoothingPhase phase) {
  const Smoothing *smoothing = &system_level(level)->smoothing;
  const bool is_first = phase == PRE_SMOOTHING;
  Operator *smoother = is_first == (orientation == AS_IS) ? smoothing->before : smoothing->after;
  if (is_first) {
    operator_apply(smoother, orientation, level->b, level->x);
  } else {
    find_residual(level, orientation);
    operator_add(smoother, orientation, level->r, level->x);
  }
}

static void restrict_residual(const CycleLevel *level, Orientation orientation) {
  const CoupledCycle *cycle = system_level(level)->cycle;
  restrict_to_coarser(orientation == AS_IS ? &cycle->test : &cycle->trial,
                      system_level(level)->coupled, level->r, level->coarser->b);
}

static void add_correction(const CycleLevel *level, Orientation orientation) {
  const CoupledCycle *cycle = system_level(level)->cycle;
  prolongate(orientation == AS_IS ? &cycle->trial : &cycle->test, system_level(level)->coupled,
             level->coarser->x, level->x);
}

static FieldSet fields_in_slot(const CoupledCycle *cycle, int slot) {
  return cycle->base.base.rows & (slot == MESH_MOTION ? MESH : FLUID | SOLID);
}

static void take_from_active(const CycleLevel *level, const double *r) {
  const CoupledCycle *cycle = system_level(level)->cycle;
  const CoupledLevel *coupled = system_level(level)->coupled;
  vector_zero(coupled->system->layout->shape, level->b);
  for (int slot = 0; slot < cycle->coupled.n_slots; ++slot) {
    const SlotTransfer *transfer = emptied(&coupled->transfers[slot]);
    transfer_restrict(&transfer->to_active, r, transfer->values);
    block_vector_give(coupled->system, transfer->op, fields_in_slot(cycle, slot), 1,
                      transfer->values, level->b);
  }
  project(coupled, level->b);
}

static void add_to_active(const CycleLevel *level, double *z) {
  const CoupledCycle *cycle = system_level(level)->cycle;
  const CoupledLevel *coupled = system_level(level)->coupled;
  for (int slot = 0; slot < cycle->coupled.n_slots; ++slot) {
    const SlotTransfer *transfer = &coupled->transfers[slot];
    block_vector_take(coupled->system, transfer->op, fields_in_slot(cycle, slot), level->x,
                      transfer->values);
    transfer_prolongate(&transfer->to_active, transfer->values, z);
  }
}

static const CycleLevelType SYSTEM_LEVEL = {find_residual,     solve,          smooth,
                                            restrict_residual, add_correction, take_from_active,
                                            add_to_active};

static Status update(Operator *self, Error *error) {
  CoupledCycle *cycle = (CoupledCycle *)self;
  find_embeddings(cycle, self->rows, &self->system->equations->stage);
  return coupled_levels_update(&cycle->coupled, error);
}

static void clear(Operator *self) {
  CoupledCycle *cycle = (CoupledCycle *)self;
  for (int l = 0; l < cycle->coupled.n_levels; ++l)
    cycle_level_clear(&cycle->levels[l].base);
  free(cycle->levels);
  coupled_levels_clear(&cycle->coupled);
}

Operator *coupled_cycle(System *system, Recipe *matrix, Smoothing (*smoothing)(Operator *matrix)) {
  const Operator *on_active = matrix(system);
  if (!on_active)
    return NULL;
  const FieldSet fields = on_active->rows;
  CoupledCycle *cycle = NEW(CoupledCycle, 1);
  cycle->coupled = coupled_levels_create(system, fields & MESH);
  cycle->levels = NEW(SystemLevel, cycle->coupled.n_levels);
  const CycleLevel *coarser = NULL;
  for (int l = 0; l < cycle->coupled.n_levels; ++l) {
    const CoupledLevel *coupled = &cycle->coupled.levels[l];
    Operator *on_level = matrix(coupled->system);
    cycle->levels[l] = (SystemLevel){
        cycle_level_create(&SYSTEM_LEVEL, coarser, coupled->system->layout->shape), cycle, coupled,
        coarser ? smoothing(on_level) : (Smoothing){.before = exact_inverse(on_level)}};
    coarser = &cycle->levels[l].base;
  }
  const Operator base = {.rows = fields, .columns = fields, .update = update, .clear = clear};
  return v_cycle_adopt(system, &cycle->base, coarser, base);
}
