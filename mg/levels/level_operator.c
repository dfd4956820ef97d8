#include "mg/levels/level_operator.h"

#include <string.h>

#include "src/base/memory.h"
#include "src/base/timer.h"

// The unknowns of a batch, in the order of the layout.
typedef struct {
  NodalField field;
  Real pressures[N_PRESSURES];
} BlockUnknowns;

INLINE void unpack(int n, const Single *words, Real *point) {
  prefetch((uintptr_t)words + (size_t)n * N_POINTS * sizeof *words, (size_t)n * sizeof *words);
#pragma GCC unroll 32
  for (int k = 0; k < n; ++k)
    point[k] = real_from_single(words[k]);
}

// rho |b| h, with h along the flow; it fades where viscosity or inertia dominates on the cell.
INLINE Real upwind_viscosity(FluidLaw law, const FlowPoint *at) {
  const Vector crossings = map_vector(at->to_unit, at->flow.transport);
  const Real diffusion = 5 * law.viscosity / law.density * contraction(at->to_unit, at->to_unit);
  const Real rate =
      real_sqrt(dot(crossings, crossings) + diffusion * diffusion + law.shift * law.shift);
  return law.density * dot(at->flow.transport, at->flow.transport) / rate;
}

INLINE void apply_flow_points(FluidLaw law, double upwinding, const Single *compact,
                              Orientation orientation, const Real *p, PointField *v, Real *out_p) {
  for (int q = 0; q < N_POINTS; ++q) {
    FlowPoint at;
    unpack(FLOW_WORDS, compact + (size_t)q * FLOW_WORDS, (Real *)&at);
    const FluidJets d = {.v = push_forward(jet_at(v, q), at.to_unit),
                         .p = pressure_at(p, at.offset)};
    FluidJets result = orientation == AS_IS ? flow_derivative(law, at.flow, d)
                                            : flow_derivative_transposed(law, at.flow, d);
    if (upwinding > 0)
      result.v.gradient = tensor_sum(
          result.v.gradient, tensor_times(upwinding * upwind_viscosity(law, &at), d.v.gradient));
    set_jet(v, q, pull_back(result.v, at.to_unit, at.volume));
    pressure_integrate(at.volume * result.p, at.offset, out_p);
  }
}

KERNEL static void apply_flow(const LevelOperator *op, const Single *compact,
                              Orientation orientation, const BlockUnknowns *in,
                              BlockUnknowns *out) {
  const FluidLaw law = fluid_law(&op->equations->domain->input->fluid, &op->stage);
  PointField v;
  Real p[N_PRESSURES] = {0};
  evaluate_field(&in->field, &v);
  if (op->upwinding > 0)
    apply_flow_points(law, op->upwinding, compact, AS_IS, in->pressures, &v, p);
  else if (orientation == AS_IS)
    apply_flow_points(law, 0, compact, AS_IS, in->pressures, &v, p);
  else
    apply_flow_points(law, 0, compact, TRANSPOSED, in->pressures, &v, p);
  integrate_field(&v, &out->field);
  memcpy(out->pressures, p, sizeof p);
}

KERNEL static void apply_mesh(const Single *compact, MeshLaw law, const NodalField *in,
                              NodalField *out) {
  RestPoint rest[N_POINTS];
  for (int q = 0; q < N_POINTS; ++q)
    unpack(REST_WORDS, compact + (size_t)q * REST_WORDS, (Real *)&rest[q]);
  mesh_motion_apply(rest, law, 1, in, out);
}

static void apply_batch(const CellOperator *self, int b, Orientation orientation, Real *in_values,
                        Real *out_values) {
  const LevelOperator *op = (const LevelOperator *)self;
  const Batch *batch = &self->batches[b];
  const LevelPoints *points = &op->points[b];
  BlockUnknowns *in = (BlockUnknowns *)in_values, *out = (BlockUnknowns *)out_values;
  batch_resolve_hanging(batch, AS_IS, DIM, in_values);
  if (points->solid) {
    const double to_u = solid_displacement_factor(&op->stage), shift = op->stage.shift;
    solid_apply(points->solid, to_u, to_u * shift * shift, &in->field, &out->field);
    memset(out->pressures, 0, (size_t)self->layout.n_pressures * sizeof(Real));
  } else if (op->block == BLOCK_MESH) {
    apply_mesh(points->compact, op->equations->domain->mesh_law, &in->field, &out->field);
  } else {
    apply_flow(op, points->compact, orientation, in, out);
  }
  for (int face = 0; face < N_FACES; ++face) {
    if (!points->faces[face])
      continue;
    const TractionLaw law = traction_law(&op->equations->domain->input->fluid,
                                         &op->classes.classes[batch->group], face);
    face_apply(&law, face, points->faces[face], orientation, (CellUnknowns){.v = &in->field},
               (CellUnknowns){.v = &out->field});
  }
  if (op->penalty)
    pressure_mass_add(&op->penalty[b], in->pressures, out->pressures);
  batch_resolve_hanging(batch, TRANSPOSED, DIM, out_values);
}

// The nodes whose cells are all on this level.
static bool *complete_nodes(const Level *level, const Space *space) {
  bool *own = NEW(bool, space->n_cells);
  for (int c = 0; c < space->n_cells; ++c)
    own[c] = !level->parents || space->cells[c].level == level->level;
  bool *nodes = space_nodes_of_cells(space, own);
  free(own);
  return nodes;
}

// A node on the halo's rim sees only some of its faces, and would slide the wrong way. It only
// hands values through, so the coarser level's constraint is left to act.
static Constraints *block_constraints(const Level *level, const Space *space, Block block) {
  const Constraints *all = level->conditions->constraints;
  Constraints *constraints = constraints_create(space->n_nodes);
  bool *complete = complete_nodes(level, space);
  for (int32_t i = 0; i < space->n_nodes; ++i) {
    const int32_t node = space->parent_nodes[i], slot = node * N_SLOTS + block_field(block);
    if (block == BLOCK_FLUID && level->conditions->solid[node])
      constraints_add(constraints, i, NULL);
    else if (all->kinds[slot] == SLOT_FIXED || (all->kinds[slot] != SLOT_FREE && complete[i]))
      constraints_add(constraints, i, constraints_projector(all, slot));
  }
  free(complete);
  return constraints;
}

// Of the face terms only the fluid's do-nothing belongs to a block.
static CellClass class_in_block(const LevelOperator *op, int cell) {
  const CellClass whole = cell_class_of(op->equations->domain, op->space, NULL, cell);
  CellClass result = {.material = whole.material,
                      .halo = op->space->cells[cell].level < op->level->level};
  for (int face = 0; face < N_FACES; ++face)
    if (op->block != BLOCK_MESH && whole.material == MATERIAL_FLUID &&
        whole.terms[face] == FACE_PRESSURE)
      result.terms[face] = FACE_PRESSURE;
  return result;
}

static void allocate_points(LevelOperator *op) {
  const size_t n_words = (size_t)N_POINTS * (op->block == BLOCK_MESH ? REST_WORDS : FLOW_WORDS);
  op->points = NEW(LevelPoints, op->op.n_batches);
  Single *next = op->compact_storage =
      NEW_ALIGNED(Single, op->block == BLOCK_SOLID ? 0 : n_words * (size_t)op->op.n_batches);
  for (int b = 0; b < op->op.n_batches; ++b) {
    const CellClass *cell_class = &op->classes.classes[op->op.batches[b].group];
    if (cell_class->material == MATERIAL_FLUID) {
      op->points[b].compact = next;
      next += n_words;
    } else {
      op->points[b].solid = NEW_ALIGNED(SolidPoint, N_POINTS);
    }
    for (int face = 0; face < N_FACES; ++face)
      if (cell_class->terms[face] != FACE_NONE)
        op->points[b].faces[face] = NEW_ALIGNED(FacePoint, N_FACE_POINTS);
  }
}

LevelOperator *level_operator_create(const Equations *equations, const Level *level, Block block) {
  bool *keep = NEW(bool, level->space->n_cells);
  for (int c = 0; c < level->space->n_cells; ++c)
    keep[c] = block_has_cell(block, equations->domain, &level->space->cells[c]);
  Space *space = space_subset(level->space, keep);
  free(keep);
  LevelOperator *op = NEW(LevelOperator, 1);
  *op = (LevelOperator){.op = {.layout = layout_create(space, 1, block_has_pressure(block)),
                               .apply_batch = apply_batch},
                        .block = block,
                        .equations = equations,
                        .level = level,
                        .space = space,
                        .constraints = block_constraints(level, space, block),
                        .cell_sizes = NEW(double, space->n_cells)};
  int *groups = NEW(int, space->n_cells);
  for (int c = 0; c < space->n_cells; ++c) {
    const CellClass cell_class = class_in_block(op, c);
    groups[c] = class_table_number(&op->classes, &cell_class);
    op->cell_sizes[c] = space_cell_size(space, c);
  }
  op->op.batches = batches_create(space, groups, op->classes.n, &op->op.n_batches);
  free(groups);
  allocate_points(op);
  return op;
}

void level_operator_destroy(LevelOperator *op) {
  if (!op)
    return;
  for (int b = 0; b < op->op.n_batches; ++b) {
    free(op->points[b].solid);
    for (int face = 0; face < N_FACES; ++face)
      free(op->points[b].faces[face]);
  }
  free(op->points);
  free(op->compact_storage);
  free(op->cell_sizes);
  free(op->op.batches);
  free(op->classes.classes);
  constraints_destroy(op->constraints);
  space_destroy(op->space);
  free(op);
}

KERNEL static void pack(int n, const Real *points, Single *words) {
  for (int k = 0; k < n * N_POINTS; ++k)
    words[k] = single_from_real(points[k]);
}

KERNEL static void read_cell_states(const Space *space, const Batch *batch, int n_fields,
                                    const double *cell_states, CellFields *fields) {
  enum { SIZE = DIM * N_NODES };
  int32_t cells[LANES];
  for (int l = 0; l < LANES; ++l)
    cells[l] = space->parent_cells[batch->cells[l]];
  NodalField *const targets[] = {&fields->v, &fields->u, &fields->mesh_velocity};
  for (int field = 0; field <= N_SLOTS; ++field)
    for (int k = 0; k < SIZE; ++k)
      ((Real *)targets[field])[k] =
          field < n_fields ? gather_lanes(cell_states + field * SIZE + k, cells, n_fields * SIZE)
                           : real_all(0);
}

void level_operator_update(LevelOperator *op, int n_fields, const double *cell_states) {
  op->stage = op->equations->stage;
  for (int b = 0; b < op->op.n_batches; ++b) {
    const Batch *batch = &op->op.batches[b];
    const LevelPoints *points = &op->points[b];
    CellFields fields;
    PointField x;
    RestPoint rest[N_POINTS];
    cell_fields_place(op->space, batch, &fields);
    rest_points(&fields, &x, rest);
    if (op->block == BLOCK_MESH) {
      stiffen_points(op->equations->domain, op->space, batch, rest);
      pack(REST_WORDS, (const Real *)rest, points->compact);
      continue;
    }
    read_cell_states(op->space, batch, n_fields, cell_states, &fields);
    if (points->solid) {
      const int material = op->classes.classes[batch->group].material;
      Real jacobian;
      solid_points(&op->equations->domain->input->solids[material], &fields, rest, points->solid,
                   &x, &jacobian);
      continue;
    }
    FlowPoint flow[N_POINTS];
    flow_points(&fields, &x, flow);
    pack(FLOW_WORDS, (const Real *)flow, points->compact);
    for (int face = 0; face < N_FACES; ++face)
      if (points->faces[face])
        face_points(&fields, face, points->faces[face]);
  }
}

void level_operator_residual(const LevelOperator *op, Orientation orientation, const double *b,
                             double *x, double *r) {
  timer_start(TIMER_LEVEL_OPERATORS);
  vector_copy(op->op.layout.shape, b, r);
  cell_operator_add(&op->op, orientation, NULL, -1, x, r);
  timer_stop();
}

void level_operator_damped_matrices(const LevelOperator *op, int batch, Real *matrices) {
  LevelOperator damped = *op;
  damped.upwinding = 0.05;
  cell_operator_matrices(&damped.op, batch, matrices);
}
