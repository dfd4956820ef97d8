#include "src/equations/pressure_level.h"

#include "src/base/memory.h"

// A projection x -= along (measure . x) / (measure . along), on the pressure entries.
typedef struct {
  double *along, *measure;
} Deflation;

struct PressureLevel {
  VectorShape shape;
  Deflation mean, inflow;
};

bool pressure_level_is_open(const Domain *domain, const Stage *stage) {
  return domain->has_fluid && domain->problem->fluid_enclosed &&
         (stage_is_steady(stage) || !domain->has_solid);
}

// The integrals of the pressure basis functions over each fluid cell.
static void integrate_basis(const Domain *domain, const Layout *layout, double *moments) {
  const Space *space = layout->space;
  int *groups = NEW(int, space->n_cells), n_batches;
  for (int c = 0; c < space->n_cells; ++c)
    groups[c] = domain_is_fluid(domain, &space->cells[c]) ? 0 : -1;
  Batch *batches = batches_create(space, groups, 1, &n_batches);
  for (const Batch *batch = batches; batch < batches + n_batches; ++batch) {
    BatchGeometry geometry;
    PointField x;
    RestPoint rest[N_POINTS];
    Real sums[N_PRESSURES] = {0};
    batch_geometry(space, batch, &geometry);
    rest_points(&geometry, &x, rest);
    for (int q = 0; q < N_POINTS; ++q)
      pressure_integrate(rest[q].volume, vector_times(1 / geometry.size, jet_at(&x, q).value),
                         sums);
    for (int l = 0; l < batch->n_cells; ++l)
      for (int k = 0; k < N_PRESSURES; ++k)
        moments[layout_pressure(layout, batch->cells[l]) + k] = sums[k][l];
  }
  free(batches);
  free(groups);
}

PressureLevel *pressure_level_create(const Domain *domain, const Layout *layout, const Stage *stage,
                                     Scales scales) {
  if (!pressure_level_is_open(domain, stage))
    return NULL;
  PressureLevel *level = NEW(PressureLevel, 1);
  const VectorShape shape = {domain->comm, layout->first_node, layout->first_node};
  *level = (PressureLevel){shape,
                           {vector_create(shape), vector_create(shape)},
                           {vector_create(shape), vector_create(shape)}};
  integrate_basis(domain, layout, level->mean.measure);
  for (int c = 0; c < layout->space->n_cells; ++c) {
    if (!domain_is_fluid(domain, &layout->space->cells[c]))
      continue;
    const size_t first = layout_pressure(layout, c);
    const double scale =
        continuity_scale(&domain->input->fluid, stage, scales, space_cell_size(layout->space, c));
    level->mean.along[first] = 1;
    level->inflow.measure[first] = 1 / scale;
    for (size_t k = first; k < first + N_PRESSURES; ++k)
      level->inflow.along[k] = scale * level->mean.measure[k];
  }
  return level;
}

void pressure_level_destroy(PressureLevel *level) {
  if (!level)
    return;
  free(level->mean.along);
  free(level->mean.measure);
  free(level->inflow.along);
  free(level->inflow.measure);
  free(level);
}

static void deflate(VectorShape shape, Deflation deflation, Orientation orientation, double *x) {
  const double *along = orientation == AS_IS ? deflation.along : deflation.measure;
  const double *measure = orientation == AS_IS ? deflation.measure : deflation.along;
  vector_add(shape, -vector_dot(shape, measure, x) / vector_dot(shape, measure, along), along, x);
}

void pressure_level_fix_solution(const PressureLevel *level, Orientation orientation, double *x) {
  if (level)
    deflate(level->shape, orientation == AS_IS ? level->mean : level->inflow, orientation, x);
}

void pressure_level_fix_residual(const PressureLevel *level, Orientation orientation, double *r) {
  if (level)
    deflate(level->shape, orientation == AS_IS ? level->inflow : level->mean, orientation, r);
}

void pressure_level_inflow(const PressureLevel *level, const double *r, double *net,
                           double *gross) {
  *net = *gross = 0;
  if (!level)
    return;
  *net = vector_dot(level->shape, level->inflow.measure, r);
  for (size_t i = 0; i < level->shape.n_owned; ++i)
    *gross += fabs(level->inflow.measure[i] * r[i]);
  MPI_Allreduce(MPI_IN_PLACE, gross, 1, MPI_DOUBLE, MPI_SUM, level->shape.comm);
}

GlobalIndex pressure_level_pin(const Domain *domain, const Layout *layout, const Stage *stage) {
  if (layout->n_pressures == 0 || !pressure_level_is_open(domain, stage))
    return NO_INDEX;
  Ownership entries = ownership_create(domain->comm, (int)layout->shape.n_owned);
  GlobalIndex pin = NO_INDEX;
  for (int c = 0; c < layout->space->n_cells; ++c)
    if (domain_is_fluid(domain, &layout->space->cells[c]))
      pin = ownership_first(&entries) + (GlobalIndex)layout_pressure(layout, c);
  MPI_Allreduce(MPI_IN_PLACE, &pin, 1, MPI_INT64_T, MPI_MAX, domain->comm);
  ownership_destroy(&entries);
  return pin;
}
