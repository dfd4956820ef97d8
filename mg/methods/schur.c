#include "mg/methods/schur.h"

#include "mg/coarse/coarsest_level.h"
#include "mg/levels/block_cycle.h"
#include "src/base/memory.h"
#include "src/base/timer.h"

enum { MAX_BLOCKS = 3 };

typedef struct {
  Preconditioner base;
  const Equations *equations;
  Hierarchy *hierarchy;
  int coarsest_level;
  bool is_steady;
  int n_blocks;
  Multigrid *blocks[MAX_BLOCKS];
  double *remainder;
} Schur;

// Block substitution. The blocks meet only in the cells at the interface, and what a solved block
// adds to rows that are done already does no harm.
static void apply(LinearMap *self, Orientation orientation, double *r, double *z) {
  const Schur *schur = (const Schur *)self;
  const Equations *equations = schur->equations;
  vector_zero(equations->layout.shape, z);
  for (int k = 0; k < schur->n_blocks; ++k) {
    if (k > 0) {
      timer_start(TIMER_JACOBIAN);
      vector_copy(equations->layout.shape, r, schur->remainder);
      cell_operator_add(&equations->form->derivative, orientation, equations->interface_batches, -1,
                        z, schur->remainder);
      timer_stop();
    }
    const int block = orientation == AS_IS ? k : schur->n_blocks - 1 - k;
    multigrid_cycle(schur->blocks[block], orientation, k > 0 ? schur->remainder : r, z);
  }
}

static void clear_blocks(Schur *schur) {
  while (schur->n_blocks > 0)
    multigrid_destroy(schur->blocks[--schur->n_blocks]);
  hierarchy_destroy(schur->hierarchy);
  schur->hierarchy = NULL;
}

// Measured: the patches, and the factorisation of the coarsest level, against one iteration.
static double update_cost(const Hierarchy *hierarchy) {
  const double coarsest = (double)ownership_total(&hierarchy->levels[0].space->cell_ownership);
  const double share =
      coarsest / (double)ownership_total(&hierarchy->equations->space->cell_ownership);
  return DIM == 2 ? 3 + 25 * share : 12 + 60 * share;
}

static void build_blocks(Schur *schur) {
  const Domain *domain = schur->equations->domain;
  schur->hierarchy = hierarchy_create(schur->equations, schur->coarsest_level);
  schur->base.update_cost = update_cost(schur->hierarchy);
  if (domain->input->solver.verbose)
    hierarchy_log(schur->hierarchy);
  const bool merged = !schur->is_steady && domain->has_fluid && domain->has_solid;
  const bool wanted[] = {[BLOCK_FLUID] = domain->has_fluid && !merged,
                         [BLOCK_SOLID] = domain->has_solid && !merged,
                         [BLOCK_MOMENTUM] = merged,
                         [BLOCK_MESH] = domain->mesh_moves};
  for (Block block = BLOCK_FLUID; block <= BLOCK_MESH; ++block)
    if (wanted[block])
      schur->blocks[schur->n_blocks++] = multigrid_create(schur->hierarchy, block);
}

static Status update(Preconditioner *self, const double *state, Error *error) {
  Schur *schur = (Schur *)self;
  timer_start(TIMER_PRECONDITIONER_SETUP);
  const int coarsest_level = choose_coarsest_level(schur->equations);
  const bool is_steady = stage_is_steady(&schur->equations->stage);
  if (!schur->hierarchy || coarsest_level > schur->coarsest_level ||
      is_steady != schur->is_steady) {
    clear_blocks(schur);
    schur->coarsest_level = coarsest_level;
    schur->is_steady = is_steady;
    build_blocks(schur);
  }
  LevelStates states = level_states_inject(schur->hierarchy, state);
  Status status = STATUS_OK;
  for (int k = 0; k < schur->n_blocks && status == STATUS_OK; ++k)
    status = multigrid_update(schur->blocks[k], &states, error);
  level_states_clear(&states);
  timer_stop();
  return status;
}

static void destroy(Preconditioner *self) {
  Schur *schur = (Schur *)self;
  clear_blocks(schur);
  free(schur->remainder);
  free(schur);
}

Preconditioner *schur_create(Equations *equations) {
  Schur *schur = NEW(Schur, 1);
  schur->base = (Preconditioner){.inverse = {apply}, .update = update, .destroy = destroy};
  schur->equations = equations;
  schur->remainder = NEW_ALIGNED(double, equations->layout.shape.n_stored);
  return &schur->base;
}
