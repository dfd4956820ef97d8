#include "mg/smoothers/patch_cycle.h"

#include "mg/algebra/algebra.h"
#include "mg/levels/coupled_cycle.h"
#include "src/base/memory.h"
#include "src/base/timer.h"
#include "src/la/patch_sweeps.h"

// A coarse pressure jumps between cells, and a Poisson operator on the finer level finds more
// energy in those jumps than the coarse one did. So the correction overshoots, and what the
// smoother leaves of that grows from level to level. With this many symmetric sweeps it does not.
enum { PRESSURE_SWEEPS = 4 };

typedef enum { CELL_PRESSURES, VERTEX_STARS, CENTRE_STARS } PatchShape;

typedef struct {
  const System *system;
  FieldSet fields;
  GlobalIndex *global; // per stored entry
  Mail mail;
} PatchBuilder;

static void add_pressures(PatchBuilder *builder, int cell) {
  const Layout *layout = builder->system->layout;
  const size_t first = layout_pressure(layout, cell);
  for (int k = 0; k < N_PRESSURES && builder->system->entry_fields[first] == FLUID_PRESSURE; ++k) {
    const PatchMember member = {.patch = cell, .entry = builder->global[first + k]};
    mail_write(&builder->mail, layout->space->cell_ownership.rank, &member, sizeof member);
  }
}

static void add_node(PatchBuilder *builder, int32_t centre, int32_t node) {
  const System *system = builder->system;
  const Space *space = system->layout->space;
  const size_t first = layout_node(system->layout, node);
  if (!(system->entry_fields[first] & builder->fields) ||
      system->constraints->kinds[node * N_SLOTS + MOMENTUM] == SLOT_FIXED)
    return;
  const GlobalIndex patch = space_global_node(space, centre);
  for (int d = 0; d < DIM; ++d) {
    const PatchMember member = {.patch = patch, .entry = builder->global[first + d]};
    mail_write(&builder->mail, ownership_rank_of(&space->node_ownership, patch), &member,
               sizeof member);
  }
}

// The cell's part of the star at one of its vertices. A vertex on a hanging face is one of the
// parent's nodes, which the cell lists in another position.
static void add_star(PatchBuilder *builder, int c, int vertex) {
  const Space *space = builder->system->layout->space;
  const Cell *cell = &space->cells[c];
  const int corner = node_at_vertex(vertex);
  const int in_parent = (corner + node_at_vertex(cell_child_number(cell))) / 2;
  const int32_t centre =
      space->nodes[c][hanging_lists_parent(cell->hanging, corner) ? in_parent : corner];
  add_node(builder, centre, centre);
  for (int other = 0; other < N_VERTICES; ++other) {
    const int halfway = (corner + node_at_vertex(other)) / 2;
    if (!hanging_lists_parent(cell->hanging, halfway))
      add_node(builder, centre, space->nodes[c][halfway]);
  }
}

static Patches find_patches(const Operator *matrix, PatchShape shape) {
  const System *system = matrix->system;
  const Space *space = system->layout->space;
  PatchBuilder builder = {system, matrix->rows, layout_global_entries(system->layout), {0}};
  for (int c = 0; c < space->n_cells; ++c) {
    if (space->cells[c].level < system->level->level)
      continue;
    if (shape == CELL_PRESSURES)
      add_pressures(&builder, c);
    else if (shape == CENTRE_STARS)
      add_star(&builder, c, cell_child_number(&space->cells[c]) ^ (N_VERTICES - 1));
    else
      for (int vertex = 0; vertex < N_VERTICES; ++vertex)
        add_star(&builder, c, vertex);
  }
  free(builder.global);
  return patches_collect(space->comm, &builder.mail);
}

typedef struct Sweep Sweep;
struct Sweep {
  Operator base;
  const Operator *matrix;
  Patches patches;
  PatchSweeps *sweeps;
  const Sweep *forward; // a backward sweep has only this
};

static void apply_sweep(LinearMap *self, Orientation orientation, double *r, double *z) {
  const Sweep *op = (const Sweep *)self;
  timer_start(TIMER_SMOOTHERS);
  patch_sweeps_apply((op->forward ? op->forward : op)->sweeps, orientation,
                     op->forward ? SWEEP_BACKWARD : SWEEP_FORWARD, r, z);
  timer_stop();
}

static Status update_sweep(Operator *self, Error *error) {
  (void)error;
  Sweep *op = (Sweep *)self;
  patch_sweeps_destroy(op->sweeps);
  op->sweeps = patch_sweeps_create(&op->patches, matrix_of_assembled(op->matrix));
  return STATUS_OK;
}

static void clear_sweep(Operator *self) {
  patch_sweeps_destroy(((Sweep *)self)->sweeps);
  patches_clear(&((Sweep *)self)->patches);
}

static Operator *forward_sweep(const Operator *matrix, PatchShape shape) {
  Sweep *op = NEW(Sweep, 1);
  op->matrix = matrix;
  op->patches = find_patches(matrix, shape);
  const Operator base = {
      {apply_sweep}, matrix->rows, matrix->rows, .update = update_sweep, .clear = clear_sweep};
  return system_adopt(matrix->system, &op->base, base);
}

static Operator *reversed(const Operator *forward) {
  Sweep *op = NEW(Sweep, 1);
  op->forward = (const Sweep *)forward;
  const Operator base = {.map = {apply_sweep}, .rows = forward->rows, .columns = forward->rows};
  return system_adopt(forward->system, &op->base, base);
}

static Operator *symmetric_sweep(Operator *a, PatchShape shape) {
  Operator *forward = forward_sweep(a, shape);
  return substitution(forward, a, reversed(forward));
}

static Smoothing smooth_pressures(Operator *a) {
  Operator *sweep = symmetric_sweep(a, CELL_PRESSURES), *sweeps = sweep;
  for (int k = 1; k < PRESSURE_SWEEPS; ++k)
    sweeps = substitution(sweeps, a, sweep);
  return (Smoothing){a, sweeps, sweeps};
}

static Smoothing smooth_velocities(Operator *a) {
  Operator *sweep = symmetric_sweep(a, VERTEX_STARS), *centres = forward_sweep(a, CENTRE_STARS);
  return (Smoothing){a, substitution(sweep, a, centres), substitution(centres, a, sweep)};
}

static Smoothing smooth_by_patches(Operator *matrix) {
  assert(matrix->rows == FLUID_PRESSURE || !(matrix->rows & (FLUID_PRESSURE | MESH)));
  return (matrix->rows == FLUID_PRESSURE ? smooth_pressures : smooth_velocities)(assembled(matrix));
}

Operator *patch_cycle(System *system, Recipe *matrix) {
  return coupled_cycle(system, matrix, smooth_by_patches);
}
