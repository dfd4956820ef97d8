#include "mg/levels/block_cycle.h"

#include "mg/levels/transfer.h"
#include "mg/smoothers/smoother.h"
#include "src/base/memory.h"
#include "src/base/timer.h"

typedef struct {
  LevelOperator *op;
  const Layout *layout;
  Smoother *smoother;
  Transfer from_coarser, to_active;
  double *b, *x, *r;
} MultigridLevel;

struct Multigrid {
  Block block;
  int n_levels;
  MultigridLevel *levels;
  SparseLu *coarsest;
  bool is_set_up;
};

static void project(const MultigridLevel *level, double *x) {
  constraints_project(level->op->constraints, level->layout, x);
}

static void cycle_from(const Multigrid *multigrid, Orientation orientation, int l) {
  const MultigridLevel *level = &multigrid->levels[l], *coarser = level - 1;
  if (l == 0) {
    project(level, level->b);
    sparse_lu_solve(multigrid->coarsest, orientation, level->b, level->x);
    return;
  }
  vector_zero(level->layout->shape, level->x);
  smoother_smooth(level->smoother, orientation, true, level->b, level->x, level->r);
  level_operator_residual(level->op, orientation, level->b, level->x, level->r);
  project(level, level->r);
  transfer_restrict(&level->from_coarser, level->r, coarser->b);
  cycle_from(multigrid, orientation, l - 1);
  transfer_prolongate(&level->from_coarser, coarser->x, level->x);
  project(level, level->x);
  smoother_smooth(level->smoother, orientation, false, level->b, level->x, level->r);
}

void multigrid_cycle(const Multigrid *multigrid, Orientation orientation, const double *r,
                     double *z) {
  const MultigridLevel *const end = multigrid->levels + multigrid->n_levels;
  timer_start(TIMER_TRANSFERS);
  for (const MultigridLevel *level = multigrid->levels; level < end; ++level) {
    vector_zero(level->layout->shape, level->b);
    transfer_restrict(&level->to_active, r, level->b);
    if (orientation == AS_IS)
      level_operator_unscale(level->op, level->b);
  }
  cycle_from(multigrid, orientation, multigrid->n_levels - 1);
  for (const MultigridLevel *level = multigrid->levels; level < end; ++level) {
    if (orientation == TRANSPOSED)
      level_operator_unscale(level->op, level->x);
    transfer_prolongate(&level->to_active, level->x, z);
  }
  timer_stop();
}

Status multigrid_update(Multigrid *multigrid, const LevelStates *states, Error *error) {
  if (multigrid->block == BLOCK_MESH && multigrid->is_set_up) // linear, and on the undeformed mesh
    return STATUS_OK;
  multigrid->is_set_up = true;
  for (int l = 0; l < multigrid->n_levels; ++l) {
    const MultigridLevel *level = &multigrid->levels[l];
    level_operator_update(level->op, states->n_fields, states->levels[l]);
    if (level->smoother)
      level->smoother->update(level->smoother);
  }
  const LevelOperator *op = multigrid->levels[0].op;
  Triplets matrix =
      cell_operator_assemble(&op->op, op->constraints,
                             pressure_level_pin(op->equations->domain, &op->op.layout, &op->stage));
  return sparse_lu_factorise(multigrid->coarsest, &matrix, error);
}

Multigrid *multigrid_create(const Hierarchy *hierarchy, Block block) {
  timer_start(TIMER_HIERARCHY);
  const Equations *equations = hierarchy->equations;
  const int n = hierarchy->n_levels;
  Multigrid *multigrid = NEW(Multigrid, 1);
  *multigrid = (Multigrid){.block = block, .n_levels = n, .levels = NEW(MultigridLevel, n)};
  LevelOperator **ops = NEW(LevelOperator *, n);
  Transfer *to_active = NEW(Transfer, n);
  for (int l = 0; l < n; ++l)
    ops[l] = level_operator_create(equations, &hierarchy->levels[l], block);
  transfers_to_active_mesh(n, ops, to_active);
  for (int l = 0; l < n; ++l) {
    const VectorShape shape = ops[l]->op.layout.shape;
    MultigridLevel *level = &multigrid->levels[l];
    *level = (MultigridLevel){.op = ops[l],
                              .layout = &ops[l]->op.layout,
                              .to_active = to_active[l],
                              .b = vector_create(shape),
                              .x = vector_create(shape),
                              .r = vector_create(shape)};
    if (l > 0) {
      level->smoother = smoother_create(ops[l]);
      level->from_coarser = transfer_between_levels(ops[l - 1], ops[l]);
    }
  }
  multigrid->coarsest =
      sparse_lu_create(equations->domain->comm, (int)ops[0]->op.layout.shape.n_owned);
  free(to_active);
  free(ops);
  timer_stop();
  return multigrid;
}

void multigrid_destroy(Multigrid *multigrid) {
  if (!multigrid)
    return;
  for (int l = 0; l < multigrid->n_levels; ++l) {
    MultigridLevel *level = &multigrid->levels[l];
    if (level->smoother)
      level->smoother->destroy(level->smoother);
    transfer_clear(&level->from_coarser);
    transfer_clear(&level->to_active);
    level_operator_destroy(level->op);
    free(level->b);
    free(level->x);
    free(level->r);
  }
  sparse_lu_destroy(multigrid->coarsest);
  free(multigrid->levels);
  free(multigrid);
}
