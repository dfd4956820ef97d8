#include "adapt/dwr.h"

#include "adapt/solution_transfer.h"
#include "src/base/memory.h"
#include "src/equations/field_sizes.h"
#include "src/outputs/quantities.h"

// The estimate's error is the product of what the first step and the adjoint leave, so neither
// needs much. This moves estimates by about 1 %; ten times more moves some by over 10 %.
static double linear_tolerance(const Equations *equations) {
  const double given = equations->domain->input->solver.linear_tolerance;
  return given > 0 ? given : 1e-3;
}

typedef struct {
  Equations *coarse, *fine;
  LinearSolver *solver;
  Quantities *quantities;
  double *coarse_residual;
  double *state, *gap, *residual, *sizes; // on the fine mesh, as are the rest
  double *remainder;                      // the residual after the first step
  double *values;
  double *gradient, *adjoint, *weights;
  double *node_shares; // one over the number of cells that list a node
} Dwr;

static double *node_shares(const Space *space) {
  double *shares = NEW(double, space->n_nodes);
  for (int c = 0; c < space->n_cells; ++c)
    for (int i = 0; i < N_NODES; ++i)
      ++shares[space->nodes[c][i]];
  space_share_sum(space, 1, shares);
  for (int i = 0; i < space->n_nodes; ++i)
    shares[i] = 1 / shares[i];
  return shares;
}

static Dwr dwr_create(Equations *coarse, const SolverType *type) {
  Forest *forest = forest_copy(coarse->forest);
  forest_adapt(forest, NULL);
  Equations *fine = equations_create(coarse->domain, forest);
  const VectorShape shape = fine->layout.shape;
  return (Dwr){.coarse = coarse,
               .fine = fine,
               .solver = solver_create(type, fine),
               .quantities = quantities_create(fine),
               .coarse_residual = vector_create(coarse->layout.shape),
               .state = vector_create(shape),
               .gap = vector_create(shape),
               .residual = vector_create(shape),
               .remainder = vector_create(shape),
               .values = NEW(double, coarse->domain->problem->n_quantities),
               .gradient = vector_create(shape),
               .adjoint = vector_create(shape),
               .weights = vector_create(shape),
               .node_shares = node_shares(fine->space)};
}

static void dwr_destroy(Dwr *dwr) {
  double *const vectors[] = {dwr->coarse_residual, dwr->state,       dwr->gap,      dwr->residual,
                             dwr->sizes,           dwr->values,      dwr->gradient, dwr->adjoint,
                             dwr->weights,         dwr->node_shares, dwr->remainder};
  for (size_t i = 0; i < sizeof vectors / sizeof *vectors; ++i)
    free(vectors[i]);
  quantities_destroy(dwr->quantities);
  linear_solver_destroy(dwr->solver);
  equations_destroy(dwr->fine);
}

// A solid's residual is quadratic in the error's gradient, a term as large as the goal's error
// itself. A rough Newton step brings it in. Where that step fails, the state stays as it was.
static Status take_first_step(Dwr *dwr, Error *error) {
  const VectorShape shape = dwr->fine->layout.shape;
  double *step = dwr->adjoint, *moved = dwr->weights;
  KrylovResult krylov;
  Status status = linear_solver_solve(dwr->solver, linear_tolerance(dwr->fine), dwr->residual, step,
                                      &krylov, error);
  vector_add(shape, -1, dwr->gap, step);
  equations_expand(dwr->fine, AS_IS, step);
  vector_copy(shape, dwr->state, moved);
  vector_add(shape, -1, step, moved);
  if (status == STATUS_OK)
    status = equations_evaluate(dwr->fine, moved, NULL, dwr->remainder, error);
  if (status != STATUS_OK)
    return equations_evaluate(dwr->fine, dwr->state, dwr->gap, dwr->remainder, error);
  vector_copy(shape, moved, dwr->state);
  vector_zero(shape, dwr->gap);
  return STATUS_OK;
}

static Status linearise(Dwr *dwr, double *state, Error *error) {
  TRY(equations_evaluate(dwr->coarse, state, NULL, dwr->coarse_residual, error));
  transfer_in_place(dwr->coarse, state, dwr->fine, dwr->state);
  TRY(equations_begin(dwr->fine, dwr->coarse->stage, dwr->state, error));
  equations_boundary_gap(dwr->fine, dwr->state, dwr->gap);
  TRY(equations_evaluate(dwr->fine, dwr->state, dwr->gap, dwr->residual, error));
  TRY(linear_solver_update(dwr->solver, dwr->state, error));
  TRY(take_first_step(dwr, error));
  dwr->sizes = field_sizes_as_direction(dwr->fine, field_sizes_typical(dwr->fine, dwr->state));
  return quantities_evaluate(dwr->quantities, dwr->state, dwr->values, error);
}

// Continuity equations carry a scale that depends on the cell, and their multipliers its inverse.
static void rescale_pressures(const Equations *equations, double power, double *x) {
  const Domain *domain = equations->domain;
  for (int c = 0; c < equations->space->n_cells && domain->has_fluid; ++c) {
    const double scale = continuity_scale(&domain->input->fluid, &equations->stage,
                                          equations->scales, space_cell_size(equations->space, c));
    for (int k = 0; k < N_PRESSURES; ++k)
      x[layout_pressure(&equations->layout, c) + k] *= power > 0 ? scale : 1 / scale;
  }
}

// z <- z - I z, and I z on the coarse mesh, unscaled.
static void subtract_interpolant(const Dwr *dwr, double *z, double *coarse) {
  rescale_pressures(dwr->fine, 1, z);
  transfer_in_place(dwr->fine, z, dwr->coarse, coarse);
  transfer_in_place(dwr->coarse, coarse, dwr->fine, dwr->weights);
  vector_add(dwr->fine->layout.shape, -1, dwr->weights, z);
  rescale_pressures(dwr->fine, -1, z);
}

static void share_out(const Dwr *dwr, double *weights, GoalEstimate *estimate) {
  const Layout *layout = &dwr->fine->layout;
  const Space *space = layout->space;
  for (size_t i = 0; i < layout->shape.n_owned; ++i)
    weights[i] *= -dwr->residual[i];
  layout_update_ghosts(layout, weights);
  for (int c = 0; c < space->n_cells; ++c) {
    double *part = &estimate->parts[c / N_CHILDREN];
    for (int k = 0; k < N_PRESSURES; ++k)
      *part += weights[layout_pressure(layout, c) + k];
    for (int i = 0; i < N_NODES; ++i)
      for (int k = 0; k < layout->width; ++k)
        *part += dwr->node_shares[space->nodes[c][i]] *
                 weights[layout_node(layout, space->nodes[c][i]) + k];
  }
  const size_t n_cells = (size_t)dwr->coarse->space->n_cells;
  estimate->spread = vector_norm((VectorShape){space->comm, n_cells, n_cells}, estimate->parts);
}

static Status estimate_goal(const Dwr *dwr, int quantity, double value, GoalEstimate *estimate,
                            Error *error) {
  const Equations *fine = dwr->fine;
  const VectorShape shape = fine->layout.shape, coarse_shape = dwr->coarse->layout.shape;
  quantities_gradient(dwr->quantities, quantity, dwr->gradient);
  estimate->error = dwr->values[quantity] - value + vector_dot(shape, dwr->gradient, dwr->gap);
  constraints_project(fine->conditions->constraints, &fine->layout, dwr->gradient);
  pressure_level_fix_residual(fine->pressure_level, TRANSPOSED, dwr->gradient);
  KrylovResult krylov;
  TRY(linear_solver_solve_transposed(dwr->solver, linear_tolerance(fine), dwr->sizes, dwr->gradient,
                                     dwr->adjoint, &krylov, error));
  estimate->iterations = krylov.iterations;
  estimate->error -= vector_dot(shape, dwr->adjoint, dwr->remainder);

  // A force is itself a residual, so its test function belongs to the weight: with it the adjoint
  // is smooth up to the body.
  estimate->adjoint = vector_create(coarse_shape);
  estimate->parts = NEW(double, dwr->coarse->space->n_cells);
  double *test_function = dwr->gradient;
  quantities_test_function(dwr->quantities, quantity, test_function);
  subtract_interpolant(dwr, test_function, estimate->adjoint);
  for (int i = 0; i < fine->space->n_owned_nodes; ++i)
    for (int d = 0; d < DIM && fine->conditions->solid[i]; ++d)
      test_function[layout_node(&fine->layout, i) + d] = 0;
  subtract_interpolant(dwr, dwr->adjoint, estimate->adjoint);
  vector_add(shape, 1, test_function, dwr->adjoint);
  share_out(dwr, dwr->adjoint, estimate);

  rescale_pressures(dwr->coarse, -1, estimate->adjoint);
  estimate->solver_error = -vector_dot(coarse_shape, estimate->adjoint, dwr->coarse_residual);
  rescale_pressures(dwr->coarse, 1, estimate->adjoint);
  return STATUS_OK;
}

Status dwr_estimate(Equations *equations, const SolverType *solver, double *state,
                    const double *values, GoalEstimate *estimates, Error *error) {
  const Problem *problem = equations->domain->problem;
  Dwr dwr = dwr_create(equations, solver);
  Status status = linearise(&dwr, state, error);
  for (int g = 0; g < problem->n_goals && status == STATUS_OK; ++g) {
    const int quantity = problem->goals[g];
    status = estimate_goal(&dwr, quantity, values[quantity], &estimates[g], error);
    if (status != STATUS_OK)
      error_prefix(error, "the adjoint of %s: ", problem->quantities[quantity].name);
  }
  dwr_destroy(&dwr);
  return status;
}

void goal_estimate_clear(GoalEstimate *estimate) {
  free(estimate->parts);
  free(estimate->adjoint);
  *estimate = (GoalEstimate){0};
}
