#include "src/equations/points.h"

#include "src/laws/solid.h"

KERNEL void cell_fields_place(const Space *space, const Batch *batch, CellFields *fields) {
  batch_gather_nodes(batch, DIM, (const double *)space->points, (Real *)&fields->x);
  batch_resolve_hanging(batch, AS_IS, DIM, (Real *)&fields->x);
  FOR_AXES (d) {
    fields->center.at[d] = fields->x.at[d][CENTER_NODE];
    for (int i = 0; i < N_NODES; ++i)
      fields->x.at[d][i] -= fields->center.at[d];
  }
  for (int l = 0; l < LANES; ++l)
    fields->size[l] = space_cell_size(space, batch->cells[l]);
}

KERNEL void rest_points(const CellFields *fields, PointField *x, RestPoint points[N_POINTS]) {
  field_evaluate(&fields->x, x);
  for (int q = 0; q < N_POINTS; ++q) {
    const Tensor to_space = jet_at(x, q).gradient;
    points[q] = (RestPoint){inverse(to_space), point_weight(q) * determinant(to_space)};
  }
}

void stiffen_points(const Domain *domain, const Space *space, const Batch *batch,
                    RestPoint points[N_POINTS]) {
  for (int q = 0; q < N_POINTS && domain->mesh_stiffness; ++q) {
    double xi[DIM];
    FOR_AXES (d)
      xi[d] = gauss_point_1d(node_digit(q, d));
    for (int l = 0; l < LANES; ++l)
      points[q].volume[l] *=
          mesh_stiffness_at(domain->mesh_stiffness, &space->cells[batch->cells[l]], xi);
  }
}

KERNEL void flow_points(const CellFields *fields, const PointField *x, FlowPoint points[N_POINTS]) {
  NodalField relative;
  FOR_AXES (d)
    for (int i = 0; i < N_NODES; ++i)
      relative.at[d][i] = fields->v.at[d][i] - fields->mesh_velocity.at[d][i];
  PointField v, u, transport;
  field_evaluate(&fields->v, &v);
  field_evaluate(&fields->u, &u);
  field_evaluate(&relative, &transport);
  const Real inverse_size = 1 / fields->size;
  for (int q = 0; q < N_POINTS; ++q) {
    const Tensor to_space = tensor_sum(jet_at(x, q).gradient, jet_at(&u, q).gradient);
    const Tensor to_unit = inverse(to_space);
    points[q] = (FlowPoint){
        .to_unit = to_unit,
        .volume = point_weight(q) * determinant(to_space),
        .offset = vector_times(inverse_size, jet_at(x, q).value),
        .flow = {jet_at(&transport, q).value, product(jet_at(&v, q).gradient, to_unit)}};
  }
}

KERNEL void face_points(const CellFields *fields, int face, FacePoint points[N_FACE_POINTS]) {
  Jet x[N_FACE_POINTS], v[N_FACE_POINTS], u[N_FACE_POINTS];
  face_evaluate(face, &fields->x, x);
  face_evaluate(face, &fields->v, v);
  face_evaluate(face, &fields->u, u);
  for (int q = 0; q < N_FACE_POINTS; ++q) {
    Vector unit_area = {0};
    unit_area.at[face / 2] = real_all((face % 2 ? 1 : -1) * face_point_weight(q));
    const Tensor to_space = tensor_sum(x[q].gradient, u[q].gradient), to_unit = inverse(to_space);
    const Vector rest_area = map_vector(cofactor(x[q].gradient), unit_area);
    points[q] = (FacePoint){.to_unit = to_unit,
                            .offset = vector_times(1 / fields->size, x[q].value),
                            .rest_area = real_sqrt(dot(rest_area, rest_area)),
                            .traction = {.area = map_vector(cofactor(to_space), unit_area),
                                         .grad_v = product(v[q].gradient, to_unit)}};
  }
}

// P = F S, so dP = dH S + F dS, with dE = sym(F^T dH).
KERNEL void solid_points(const SolidSection *solid, const CellFields *fields,
                         const RestPoint rest[N_POINTS], SolidPoint points[N_POINTS],
                         PointField *flux, Real *jacobian) {
  enum { N = DIM * DIM };
  const Moduli moduli = {real_all(solid->shear_modulus), real_all(solid->lame_lambda)};
  field_evaluate(&fields->u, flux);
  *jacobian = real_all(INFINITY);
  for (int q = 0; q < N_POINTS; ++q) {
    const Tensor to_unit = rest[q].to_unit, h = product(jet_at(flux, q).gradient, to_unit);
    const Tensor f = plus_identity(h, real_all(1));
    const Tensor to_test = transpose(tensor_times(rest[q].volume, to_unit));
    Tensor stress, d_h[N] = {0}, d_strain[N], d_stress[N];
    for (int k = 0; k < N; ++k) {
      FOR_AXES (j)
        d_h[k].at[k / DIM][j] = to_unit.at[k % DIM][j];
      d_strain[k] = tensor_times(real_all(0.5), plus_transpose(product(transpose(f), d_h[k])));
    }
    solid_law(solid->model)(&moduli, &h, &stress, N, d_strain, d_stress);
    for (int k = 0; k < N; ++k) {
      const Tensor column =
          product(tensor_sum(product(d_h[k], stress), product(f, d_stress[k])), to_test);
      for (int m = 0; m < N; ++m)
        points[q].tangent[m][k] = column.at[m / DIM][m % DIM];
    }
    points[q].mass = solid->density * rest[q].volume;
    set_jet(flux, q, (Jet){.gradient = product(product(f, stress), to_test)});
    *jacobian = real_min(*jacobian, determinant(f));
  }
}

KERNEL void solid_apply(const SolidPoint points[N_POINTS], double stiffness, double inertia,
                        const NodalField *in, NodalField *out) {
  PointField field;
  field_evaluate(in, &field);
  for (int q = 0; q < N_POINTS; ++q) {
    const Jet d = jet_at(&field, q);
    Jet flux = {.value = vector_times(inertia * points[q].mass, d.value)};
    FOR_AXES (i)
      FOR_AXES (j) {
        FOR_AXES (k)
          FOR_AXES (l)
            flux.gradient.at[i][j] +=
                points[q].tangent[i * DIM + j][k * DIM + l] * d.gradient.at[k][l];
        flux.gradient.at[i][j] *= stiffness;
      }
    set_jet(&field, q, flux);
  }
  field_integrate(&field, out);
}

KERNEL void face_apply(const TractionLaw *law, int face, const FacePoint points[N_FACE_POINTS],
                       Orientation orientation, CellUnknowns in, CellUnknowns out) {
  Jet v[N_FACE_POINTS], u[N_FACE_POINTS] = {0};
  face_evaluate(face, in.v, v);
  if (in.u)
    face_evaluate(face, in.u, u);
  for (int q = 0; q < N_FACE_POINTS; ++q) {
    const FacePoint *at = &points[q];
    const FluidJets d = {push_forward(v[q], at->to_unit), push_forward(u[q], at->to_unit),
                         in.p ? pressure_at(in.p, at->offset) : real_all(0)};
    const FluidJets result = orientation == AS_IS
                                 ? traction_derivative(*law, at->traction, d)
                                 : traction_derivative_transposed(*law, at->traction, d);
    v[q] = pull_back(result.v, at->to_unit, real_all(1));
    u[q] = pull_back(result.u, at->to_unit, real_all(1));
    if (out.p)
      pressure_integrate(result.p, at->offset, out.p);
  }
  face_integrate(face, v, out.v);
  if (out.u)
    face_integrate(face, u, out.u);
}
