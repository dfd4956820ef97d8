#include "mg/levels/coupled_cycle.h"

#include "mg/levels/block_vector.h"
#include "mg/levels/coupled_levels.h"
#include "mg/methods/inner.h"
#include "src/base/memory.h"

// One term of an interpolation: coarse entries of some kinds, times a factor, to fine ones.
typedef struct {
  FieldSet from, to;
  double factor;
} Term;

typedef struct {
  int n;
  Term terms[4];
} Embedding;

typedef struct {
  Smoothing smoothing; // on the coarsest level, `before` is the inverse
  double *b, *x;
} CycleLevel;

typedef struct {
  Operator base;
  CoupledLevels coupled;
  CycleLevel *levels;
  Embedding trial, test;
} VCycle;

static void add_term(Embedding *embedding, FieldSet kinds, Term term) {
  if ((term.from & kinds) && (term.to & kinds))
    embedding->terms[embedding->n++] = (Term){term.from & kinds, term.to & kinds, term.factor};
}

// Momentum is tested across the interface, and the mesh equation only inside the fluid. Unknowns
// differ from that: the solid's is a displacement if steady, and it always moves the mesh.
static void find_embeddings(VCycle *cycle, const Stage *stage) {
  const FieldSet kinds = cycle->base.rows;
  cycle->trial = cycle->test = (Embedding){0};
  add_term(&cycle->test, kinds, (Term){FLUID | SOLID, FLUID | SOLID, 1});
  add_term(&cycle->test, kinds, (Term){MESH, MESH, 1});
  if (stage_is_steady(stage)) {
    add_term(&cycle->trial, kinds, (Term){FLUID, FLUID, 1});
    add_term(&cycle->trial, kinds, (Term){SOLID, SOLID, 1});
    add_term(&cycle->trial, kinds, (Term){MESH, MESH, 1});
  } else {
    cycle->trial = cycle->test;
  }
  add_term(&cycle->trial, kinds, (Term){SOLID, MESH, solid_displacement_factor(stage)});
}

static void project(const CoupledLevel *level, double *x) {
  constraints_project(level->system->constraints, level->system->layout, x);
}

static const Carrier *carrier_of(const CoupledLevel *level, FieldSet kinds) {
  return &level->carriers[kinds == MESH ? MESH_MOTION : MOMENTUM];
}

static const Carrier *emptied(const Carrier *carrier) {
  vector_zero(carrier->op->op.layout.shape, carrier->values);
  return carrier;
}

// Both add to their result.
static void prolongate(const Embedding *embedding, const CoupledLevel *level, double *coarse,
                       double *fine) {
  for (const Term *term = embedding->terms; term < embedding->terms + embedding->n; ++term) {
    const Carrier *from = carrier_of(level - 1, term->to),
                  *to = emptied(carrier_of(level, term->to));
    block_vector_take(level[-1].system, from->op, term->from, coarse, from->values);
    transfer_prolongate(&to->from_coarser, from->values, to->values);
    block_vector_give(level->system, to->op, term->to, term->factor, to->values, fine);
  }
  project(level, fine);
}

static void restrict_to_coarser(const Embedding *embedding, const CoupledLevel *level, double *fine,
                                double *coarse) {
  for (const Term *term = embedding->terms; term < embedding->terms + embedding->n; ++term) {
    const Carrier *from = carrier_of(level, term->to),
                  *to = emptied(carrier_of(level - 1, term->to));
    block_vector_take(level->system, from->op, term->to, fine, from->values);
    transfer_restrict(&from->from_coarser, from->values, to->values);
    block_vector_give(level[-1].system, to->op, term->from, term->factor, to->values, coarse);
  }
  project(level - 1, coarse);
}

static void find_residual(const CycleLevel *level, Orientation orientation, double *r) {
  const VectorShape shape = level->smoothing.matrix->system->layout->shape;
  operator_apply(level->smoothing.matrix, orientation, level->x, r);
  vector_scale(shape, -1, r, r);
  vector_add(shape, 1, level->b, r);
}

static void cycle_from(const VCycle *cycle, Orientation orientation, int l) {
  const CycleLevel *level = &cycle->levels[l];
  const CoupledLevel *coupled = &cycle->coupled.levels[l];
  const Smoothing *smoothing = &level->smoothing;
  const bool as_is = orientation == AS_IS;
  operator_apply(as_is || l == 0 ? smoothing->before : smoothing->after, orientation, level->b,
                 level->x);
  if (l == 0)
    return;
  double *r = system_borrow(coupled->system), *correction = system_borrow(coupled->system);
  find_residual(level, orientation, r);
  restrict_to_coarser(as_is ? &cycle->test : &cycle->trial, coupled, r, level[-1].b);
  cycle_from(cycle, orientation, l - 1);
  prolongate(as_is ? &cycle->trial : &cycle->test, coupled, level[-1].x, level->x);
  find_residual(level, orientation, r);
  operator_apply(as_is ? smoothing->after : smoothing->before, orientation, r, correction);
  vector_add(coupled->system->layout->shape, 1, correction, level->x);
  system_give_back(coupled->system, 2);
}

static FieldSet kinds_of_field(const VCycle *cycle, int field) {
  return cycle->base.rows & (field == MESH_MOTION ? MESH : FLUID | SOLID);
}

static void apply(LinearMap *self, Orientation orientation, double *r, double *z) {
  const VCycle *cycle = (const VCycle *)self;
  const CoupledLevels *coupled = &cycle->coupled;
  for (int l = 0; l < coupled->n_levels; ++l) {
    const CoupledLevel *level = &coupled->levels[l];
    vector_zero(level->system->layout->shape, cycle->levels[l].b);
    for (int field = 0; field < coupled->n_carriers; ++field) {
      const Carrier *carrier = emptied(&level->carriers[field]);
      transfer_restrict(&carrier->to_active, r, carrier->values);
      block_vector_give(level->system, carrier->op, kinds_of_field(cycle, field), 1,
                        carrier->values, cycle->levels[l].b);
    }
    project(level, cycle->levels[l].b);
  }
  cycle_from(cycle, orientation, coupled->n_levels - 1);
  const System *active = coupled->active;
  vector_zero(active->layout->shape, z);
  for (int l = 0; l < coupled->n_levels; ++l)
    for (int field = 0; field < coupled->n_carriers; ++field) {
      const Carrier *carrier = &coupled->levels[l].carriers[field];
      block_vector_take(coupled->levels[l].system, carrier->op, kinds_of_field(cycle, field),
                        cycle->levels[l].x, carrier->values);
      transfer_prolongate(&carrier->to_active, carrier->values, z);
    }
  constraints_project(active->constraints, active->layout, z);
}

static Status update(Operator *self, Error *error) {
  VCycle *cycle = (VCycle *)self;
  find_embeddings(cycle, &self->system->equations->stage);
  return coupled_levels_update(&cycle->coupled, error);
}

static void clear(Operator *self) {
  VCycle *cycle = (VCycle *)self;
  for (int l = 0; l < cycle->coupled.n_levels; ++l) {
    free(cycle->levels[l].b);
    free(cycle->levels[l].x);
  }
  free(cycle->levels);
  coupled_levels_clear(&cycle->coupled);
}

Operator *v_cycle(System *system, Recipe *matrix, Smoothing (*smoothing)(Operator *matrix)) {
  const Operator *on_active = matrix(system);
  if (!on_active)
    return NULL;
  const FieldSet kinds = on_active->rows;
  VCycle *cycle = NEW(VCycle, 1);
  cycle->coupled = coupled_levels_create(system, kinds & MESH);
  cycle->levels = NEW(CycleLevel, cycle->coupled.n_levels);
  for (int l = 0; l < cycle->coupled.n_levels; ++l) {
    System *level = cycle->coupled.levels[l].system;
    cycle->levels[l] = (CycleLevel){
        l > 0 ? smoothing(matrix(level)) : (Smoothing){.before = exact_inverse(matrix(level))},
        vector_create(level->layout->shape), vector_create(level->layout->shape)};
  }
  const Operator base = {{apply}, kinds, kinds, .update = update, .clear = clear};
  return system_adopt(system, &cycle->base, base);
}
