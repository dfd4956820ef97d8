// The Jacobian and its transpose on one batch.
#include <string.h>

#include "src/equations/weak_form.h"
#include "src/laws/mesh_motion.h"

INLINE Tensor mesh_flux(const RestPoint *at, MeshLaw law, double stiffness, Jet u) {
  const Jet stress = {.gradient = mesh_stress(law, push_forward(u, at->to_unit).gradient)};
  return pull_back(stress, at->to_unit, stiffness * at->volume).gradient;
}

KERNEL void mesh_motion_apply(const RestPoint rest[N_POINTS], MeshLaw law, double stiffness,
                              const NodalField *in, NodalField *out) {
  PointField u;
  field_evaluate(in, &u);
  for (int q = 0; q < N_POINTS; ++q)
    set_jet(&u, q, (Jet){.gradient = mesh_flux(&rest[q], law, stiffness, jet_at(&u, q))});
  field_integrate(&u, out);
}

INLINE void apply_fluid_points(const WeakForm *form, const FluidBatch *points,
                               Orientation orientation, const Real *p, PointField *v, PointField *u,
                               Real *out_p) {
  const FluidLaw law = fluid_law(&form->domain->input->fluid, &form->stage);
  const Real scale = points->continuity_scale;
  for (int q = 0; q < N_POINTS; ++q) {
    const FlowPoint *at = &points->flow[q];
    prefetch((uintptr_t)(points + 1) + q * (sizeof *points / N_POINTS), sizeof *points / N_POINTS);
    FluidJets d = {push_forward(jet_at(v, q), at->to_unit), push_forward(jet_at(u, q), at->to_unit),
                   pressure_at(p, at->offset)};
    Jet second = {.gradient = mesh_flux(&points->rest[q], form->domain->mesh_law,
                                        form->scales.stress, jet_at(u, q))};
    FluidJets result;
    if (orientation == AS_IS) {
      result = fluid_derivative(law, at->flow, points->loads[q], d);
      result.p *= scale;
    } else {
      d.p *= scale;
      result = fluid_derivative_transposed(law, at->flow, points->loads[q], d);
      const Jet shape = pull_back(result.u, at->to_unit, at->volume);
      second = (Jet){shape.value, tensor_sum(shape.gradient, second.gradient)};
    }
    set_jet(v, q, pull_back(result.v, at->to_unit, at->volume));
    set_jet(u, q, second);
    pressure_integrate(at->volume * result.p, at->offset, out_p);
  }
}

KERNEL static void apply_fluid(const WeakForm *form, const FluidBatch *points,
                               Orientation orientation, const BatchUnknowns *in,
                               BatchUnknowns *out) {
  PointField v, u;
  field_evaluate(&in->fields[0], &v);
  field_evaluate(&in->fields[1], &u);
  Real p[N_PRESSURES] = {0};
  if (orientation == AS_IS)
    apply_fluid_points(form, points, AS_IS, in->pressures, &v, &u, p);
  else
    apply_fluid_points(form, points, TRANSPOSED, in->pressures, &v, &u, p);
  field_integrate(&v, &out->fields[0]);
  field_integrate(&u, &out->fields[1]);
  memcpy(out->pressures, p, sizeof p);
}

// From a direction to (dv, du) at the solid nodes of a batch, or the transpose of that.
KERNEL static void expand_solid_nodes(const WeakForm *form, const Batch *batch,
                                      Orientation orientation, BatchUnknowns *unknowns) {
  const double to_v = solid_velocity_factor(&form->stage);
  const double to_u = solid_displacement_factor(&form->stage);
  for (int i = 0; i < N_NODES; ++i) {
    Real solid;
    for (int l = 0; l < LANES; ++l)
      solid[l] = form->solid_nodes[batch->nodes[i][l]];
    const Real fluid = 1 - solid;
    FOR_AXES (d) {
      Real *first = &unknowns->fields[0].at[d][i], *second = &unknowns->fields[1].at[d][i];
      if (orientation == AS_IS) {
        *second = fluid * *second + solid * to_u * *first;
        *first *= fluid + solid * to_v;
      } else {
        *first = (fluid + solid * to_v) * *first + solid * to_u * *second;
        *second *= fluid;
      }
    }
  }
}

// Rows: rho_s shift dv + K du, where dv = shift du at every node.
static void apply_solid(const WeakForm *form, const SolidPoint *points, Orientation orientation,
                        const BatchUnknowns *in, BatchUnknowns *out) {
  memset(out, 0, sizeof *out);
  const double shift = form->stage.shift;
  if (orientation == AS_IS)
    solid_apply(points, 1, shift * shift, &in->fields[DISPLACEMENT], &out->fields[MOMENTUM]);
  else
    solid_apply(points, 1, shift * shift, &in->fields[MOMENTUM], &out->fields[DISPLACEMENT]);
}

static CellUnknowns parts_of(BatchUnknowns *unknowns) {
  return (CellUnknowns){&unknowns->fields[0], &unknowns->fields[1], unknowns->pressures};
}

void weak_form_apply_batch(const CellOperator *self, int b, Orientation orientation,
                           Real *in_values, Real *out_values) {
  const WeakForm *form = (const WeakForm *)self;
  const Batch *batch = &self->batches[b];
  const CellClass *cell_class = &form->classes.classes[batch->group];
  const BatchPoints *points = &form->points[b];
  BatchUnknowns *in = (BatchUnknowns *)in_values, *out = (BatchUnknowns *)out_values;
  const bool has_solid_nodes = cell_class->at_interface || points->solid;

  if (has_solid_nodes && orientation == AS_IS)
    expand_solid_nodes(form, batch, AS_IS, in);
  batch_resolve_hanging(batch, AS_IS, N_SLOTS * DIM, in_values);
  if (points->solid)
    apply_solid(form, points->solid, orientation, in, out);
  else
    apply_fluid(form, points->fluid, orientation, in, out);
  for (int face = 0; face < N_FACES; ++face) {
    if (cell_class->terms[face] == FACE_NONE || cell_class->terms[face] == FACE_DEAD_LOAD)
      continue;
    const TractionLaw law = traction_law(&form->domain->input->fluid, cell_class, face);
    face_apply(&law, face, points->faces[face], orientation, parts_of(in), parts_of(out));
  }
  batch_resolve_hanging(batch, TRANSPOSED, N_SLOTS * DIM, out_values);
  if (has_solid_nodes && orientation == TRANSPOSED)
    expand_solid_nodes(form, batch, TRANSPOSED, out);
}
