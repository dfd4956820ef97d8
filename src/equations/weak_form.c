#include "src/equations/weak_form.h"

#include <string.h>

#include "src/base/memory.h"

WeakForm *weak_form_create(const Domain *domain, const Space *space, const bool *solid_nodes,
                           ClassTable classes, const int *groups) {
  WeakForm *form = NEW(WeakForm, 1);
  *form = (WeakForm){.domain = domain, .solid_nodes = solid_nodes, .classes = classes};
  CellOperator *op = &form->derivative;
  op->layout = layout_create(space, N_SLOTS, true);
  op->batches = batches_create(space, groups, classes.n, &op->n_batches);
  op->apply_batch = weak_form_apply_batch;
  form->cell_jacobians = NEW(float, space->n_cells);
  form->points = NEW(BatchPoints, op->n_batches);
  FluidBatch *next = form->fluid_storage =
      NEW_ALIGNED(FluidBatch, domain->has_fluid ? op->n_batches : 0);
  for (int b = 0; b < op->n_batches; ++b) {
    const CellClass *cell_class = &classes.classes[op->batches[b].group];
    if (cell_class->material == MATERIAL_FLUID)
      form->points[b].fluid = next++;
    else
      form->points[b].solid = NEW_ALIGNED(SolidPoint, N_POINTS);
    for (int face = 0; face < N_FACES; ++face)
      if (cell_class->terms[face] != FACE_NONE)
        form->points[b].faces[face] = NEW_ALIGNED(FacePoint, N_FACE_POINTS);
  }
  return form;
}

void weak_form_destroy(WeakForm *form) {
  if (!form)
    return;
  for (int b = 0; b < form->derivative.n_batches; ++b) {
    free(form->points[b].solid);
    for (int face = 0; face < N_FACES; ++face)
      free(form->points[b].faces[face]);
  }
  free(form->fluid_storage);
  free(form->points);
  free(form->cell_jacobians);
  free(form->derivative.batches);
  free(form->classes.classes);
  free(form);
}

// A batch while its residual is formed.
typedef struct {
  CellFields fields;
  PointField x;
  NodalField acceleration;
  Real pressures[N_PRESSURES];
  Real jacobian;
  BatchUnknowns residual;
} Workspace;

// A formula times the load factor, at points given from the cells' centres.
static void load_at(const Stage *stage, const FieldValue *value, const Vector *center,
                    const Vector *point, Vector *load) {
  *load = (Vector){0};
  if (!value || !value->formula)
    return;
  const bool varies = formula_depends_on_space(value->formula);
  double x[3] = {0}, values[3] = {0};
  for (int l = 0; l < LANES; ++l) {
    for (int d = 0; d < DIM; ++d)
      x[d] = center->at[d][l] + point->at[d][l];
    if (varies || l == 0)
      formula_evaluate(value->formula, x, stage->time, values);
    for (int d = 0; d < DIM; ++d)
      load->at[d][l] = stage->load * values[d];
  }
}

// dv/dt - g at the points
KERNEL static void free_acceleration(const Stage *stage, const FieldValue *gravity,
                                     const Workspace *work, Vector result[N_POINTS]) {
  PointField rate;
  if (!stage_is_steady(stage))
    field_evaluate(&work->acceleration, &rate);
  const bool varies = gravity->formula && formula_depends_on_space(gravity->formula);
  Vector g;
  for (int q = 0; q < N_POINTS; ++q) {
    const Vector point = jet_at(&work->x, q).value;
    if (varies || q == 0)
      load_at(stage, gravity, &work->fields.center, &point, &g);
    result[q] = vector_difference(stage_is_steady(stage) ? (Vector){0} : jet_at(&rate, q).value, g);
  }
}

KERNEL static void read_state(const WeakForm *form, const Batch *batch, const double *state,
                              Workspace *work) {
  const Layout *layout = &form->derivative.layout;
  BatchUnknowns now, rate = {0};
  batch_gather(batch, layout, state, (Real *)&now);
  batch_resolve_hanging(batch, AS_IS, layout->width, (Real *)&now);
  if (!stage_is_steady(&form->stage)) {
    batch_gather(batch, layout, form->stage.history, (Real *)&rate);
    batch_resolve_hanging(batch, AS_IS, layout->width, (Real *)&rate);
    for (int k = 0; k < N_SLOTS * DIM * N_NODES; ++k)
      ((Real *)&rate)[k] += form->stage.shift * ((const Real *)&now)[k];
  }
  cell_fields_place(layout->space, batch, &work->fields);
  work->fields.v = now.fields[VELOCITY];
  work->fields.u = now.fields[DISPLACEMENT];
  work->fields.mesh_velocity = rate.fields[DISPLACEMENT];
  work->acceleration = rate.fields[VELOCITY];
  memcpy(work->pressures, now.pressures, sizeof now.pressures);
}

KERNEL static void evaluate_fluid(const WeakForm *form, const Batch *batch, FluidBatch *points,
                                  Workspace *work) {
  const FluidSection *fluid = &form->domain->input->fluid;
  const FluidLaw law = fluid_law(fluid, &form->stage);
  rest_points(&work->fields, &work->x, points->rest);
  flow_points(&work->fields, &work->x, points->flow);
  for (int l = 0; l < LANES; ++l)
    points->continuity_scale[l] =
        continuity_scale(fluid, &form->stage, form->scales, work->fields.size[l]);
  Vector acceleration[N_POINTS];
  free_acceleration(&form->stage, &fluid->gravity, work, acceleration);
  PointField flux;
  work->jacobian = real_all(INFINITY);
  for (int q = 0; q < N_POINTS; ++q) {
    const FlowPoint *at = &points->flow[q];
    points->loads[q] = (FluidLoad){pressure_at(work->pressures, at->offset),
                                   fluid_inertia(law, at->flow, acceleration[q])};
    const FluidJets result = fluid_residual(law, at->flow, points->loads[q]);
    set_jet(&flux, q, pull_back(result.v, at->to_unit, at->volume));
    pressure_integrate(points->continuity_scale * at->volume * result.p, at->offset,
                       work->residual.pressures);
    work->jacobian = real_min(work->jacobian, at->volume / points->rest[q].volume);
  }
  field_integrate(&flux, &work->residual.fields[MOMENTUM]);
  stiffen_points(form->domain, form->derivative.layout.space, batch, points->rest);
  if (form->domain->mesh_moves)
    mesh_motion_apply(points->rest, form->domain->mesh_law, form->scales.stress, &work->fields.u,
                      &work->residual.fields[MESH_MOTION]);
}

KERNEL static void evaluate_solid(const WeakForm *form, const SolidSection *solid,
                                  SolidPoint points[N_POINTS], Workspace *work) {
  RestPoint rest[N_POINTS];
  PointField flux;
  Vector acceleration[N_POINTS];
  rest_points(&work->fields, &work->x, rest);
  solid_points(solid, &work->fields, rest, points, &flux, &work->jacobian);
  free_acceleration(&form->stage, &solid->gravity, work, acceleration);
  for (int q = 0; q < N_POINTS; ++q)
    FOR_AXES (d)
      flux.values[d][q] = points[q].mass * acceleration[q].at[d];
  field_integrate(&flux, &work->residual.fields[MOMENTUM]);
}

KERNEL static void evaluate_face(const WeakForm *form, const CellClass *cell_class, int face,
                                 FacePoint points[N_FACE_POINTS], Workspace *work) {
  const TractionLaw law = traction_law(&form->domain->input->fluid, cell_class, face);
  face_points(&work->fields, face, points);
  Jet flux[N_FACE_POINTS] = {0};
  for (int q = 0; q < N_FACE_POINTS; ++q) {
    FacePoint *at = &points[q];
    const Vector point = vector_times(work->fields.size, at->offset);
    Vector load;
    load_at(&form->stage, cell_class->values[face], &work->fields.center, &point, &load);
    at->traction.stress = traction_stress(law, at->traction.grad_v,
                                          pressure_at(work->pressures, at->offset), load.at[0]);
    flux[q].value = cell_class->terms[face] == FACE_DEAD_LOAD ? vector_times(-at->rest_area, load)
                                                              : traction_residual(at->traction);
  }
  face_integrate(face, flux, &work->residual.fields[MOMENTUM]);
}

Distortion distortion_worst_of_all(MPI_Comm comm, Distortion mine) {
  struct {
    double value;
    int rank;
  } least = {.value = mine.jacobian};
  MPI_Comm_rank(comm, &least.rank);
  MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPI_DOUBLE_INT, MPI_MINLOC, comm);
  mine.jacobian = least.value;
  if (least.value <= 0)
    MPI_Bcast(mine.place, DIM, MPI_DOUBLE, least.rank, comm);
  return mine;
}

static void note_distortion(const WeakForm *form, const Batch *batch, const Workspace *work,
                            Distortion *worst) {
  for (int l = 0; l < LANES; ++l)
    form->cell_jacobians[batch->cells[l]] = (float)work->jacobian[l];
  for (int l = 0; l < LANES; ++l)
    if (work->jacobian[l] < worst->jacobian) {
      worst->jacobian = work->jacobian[l];
      for (int d = 0; d < DIM; ++d)
        worst->place[d] = work->fields.center.at[d][l];
    }
}

Distortion weak_form_evaluate(WeakForm *form, const Stage *stage, Scales scales,
                              const double *state, double *residual) {
  const CellOperator *op = &form->derivative;
  form->stage = *stage;
  form->scales = scales;
  Distortion worst = {.jacobian = INFINITY};
  vector_zero(op->layout.shape, residual);
  for (int b = 0; b < op->n_batches; ++b) {
    const Batch *batch = &op->batches[b];
    const CellClass *cell_class = &form->classes.classes[batch->group];
    Workspace work;
    memset(&work.residual, 0, sizeof work.residual);
    read_state(form, batch, state, &work);
    if (cell_class->material == MATERIAL_FLUID)
      evaluate_fluid(form, batch, form->points[b].fluid, &work);
    else
      evaluate_solid(form, &form->domain->input->solids[cell_class->material],
                     form->points[b].solid, &work);
    for (int face = 0; face < N_FACES; ++face)
      if (cell_class->terms[face] != FACE_NONE)
        evaluate_face(form, cell_class, face, form->points[b].faces[face], &work);
    batch_resolve_hanging(batch, TRANSPOSED, op->layout.width, (Real *)&work.residual);
    batch_scatter(batch, &op->layout, 1, (const Real *)&work.residual, residual);
    note_distortion(form, batch, &work, &worst);
  }
  layout_add_ghosts_back(&op->layout, residual);
  return worst;
}
