#include "mg/methods/field_solver.h"

#include "mg/algebra/algebra.h"
#include "mg/composed.h"
#include "mg/methods/inner.h"
#include "src/base/memory.h"
#include "src/base/timer.h"
#include "src/equations/field_sizes.h"

static const double LINEAR_TOLERANCE = 1e-4;

// A solve ends once its next step is expected to be this much smaller than its first.
static const double ENOUGH = 1e-2;

// The preconditioners are renewed once the state has changed by this much.
static const double MAX_DRIFT = 0.05;

static WeakForm *create_solid_form(const Equations *equations) {
  const Space *space = equations->space;
  ClassTable classes = {0};
  int *groups = NEW(int, space->n_cells);
  for (int c = 0; c < space->n_cells; ++c) {
    const CellClass cell_class = cell_class_of(equations->domain, space, NULL, c);
    groups[c] = cell_class.material == MATERIAL_FLUID ? NO_INDEX
                                                      : class_table_number(&classes, &cell_class);
  }
  WeakForm *form =
      weak_form_create(equations->domain, space, equations->conditions->solid, classes, groups);
  free(groups);
  return form;
}

FieldSolver field_solver_create(LinearSolver *solver) {
  const Equations *equations = solver->equations;
  const VectorShape shape = equations->layout.shape;
  WeakForm *form = create_solid_form(equations);
  return (FieldSolver){.solver = solver,
                       .solid_form = form,
                       .solid_system =
                           system_create(equations, form, equations->conditions->constraints),
                       .residual = vector_create(shape),
                       .gap = vector_create(shape),
                       .step = vector_create(shape),
                       .load = vector_create(shape)};
}

void field_solver_clear(FieldSolver *fields) {
  system_destroy(fields->solid_system);
  weak_form_destroy(fields->solid_form);
  free(fields->residual);
  free(fields->gap);
  free(fields->step);
  free(fields->load);
  *fields = (FieldSolver){0};
}

static Status evaluate_solid(FieldSolver *fields, double *state, double *gap, double *residual,
                             Error *error) {
  const Equations *equations = fields->solver->equations;
  timer_start(TIMER_RESIDUAL);
  layout_update_ghosts(&equations->layout, state);
  const Distortion worst = distortion_worst_of_all(
      equations->domain->comm, weak_form_evaluate(fields->solid_form, &equations->stage,
                                                  equations->scales, state, residual));
  if (gap)
    cell_operator_add(&fields->solid_form->derivative, AS_IS, NULL, 1, gap, residual);
  constraints_project(equations->conditions->constraints, &equations->layout, residual);
  system_follow_scales(fields->solid_system);
  timer_stop();
  if (worst.jacobian <= 0)
    return FAIL(error, STATUS_DIVERGED, "the cell at %s is inverted", point_text(worst.place).text);
  return STATUS_OK;
}

// The fluid's part of the momentum residual.
static Status find_load(FieldSolver *fields, double *state, Error *error) {
  Equations *equations = fields->solver->equations;
  TRY(equations_evaluate(equations, state, NULL, fields->load, error));
  TRY(evaluate_solid(fields, state, NULL, fields->residual, error));
  vector_add(equations->layout.shape, -1, fields->residual, fields->load);
  return STATUS_OK;
}

// The residual that closing the field's gap to its boundary values is predicted to leave.
static Status linearise(FieldSolver *fields, FieldSet kinds, double *state, Error *error) {
  LinearSolver *solver = fields->solver;
  Equations *equations = solver->equations;
  double *gap = equations_boundary_gap(equations, state, fields->gap) ? fields->gap : NULL;
  system_keep(fields->solid_system, kinds, fields->gap, fields->gap);
  if (kinds == SOLID) {
    TRY(evaluate_solid(fields, state, gap, fields->residual, error));
    vector_add(equations->layout.shape, 1, fields->load, fields->residual);
    return STATUS_OK;
  }
  // Until the mesh has followed the solid, cells may be inverted; its own equation does not mind.
  const Status status = equations_evaluate(equations, state, gap, fields->residual, error);
  if (kinds == MESH && !isinf(solver->drift))
    return STATUS_OK;
  TRY(status);
  return solver->drift > MAX_DRIFT ? linear_solver_update(solver, state, error) : STATUS_OK;
}

// step <- minus the Newton step, as a change of state
static Status find_step(FieldSolver *fields, FieldSet kinds, KrylovResult *result, Error *error) {
  const Equations *equations = fields->solver->equations;
  const SolverSection *settings = &equations->domain->input->solver;
  System *system = ((Composed *)fields->solver->preconditioner)->system;
  system_follow_scales(system);
  system_unscale(system, fields->residual, fields->residual);
  const KrylovTask task = {.tolerance = settings->linear_tolerance > 0 ? settings->linear_tolerance
                                                                       : LINEAR_TOLERANCE,
                           .max_iterations = settings->max_linear_iterations};
  Operator *matrix = block(kinds == SOLID ? fields->solid_system : system, kinds, kinds);
  *result = operator_solve(fields->solver->krylov, matrix, block_inverse(system, kinds), task,
                           fields->residual, fields->step);
  if (!result->converged)
    return FAIL(error, STATUS_DIVERGED,
                "the linear solver reduced the residual by %.1e instead of %.1e in %d iterations",
                result->reduction, task.tolerance, result->iterations);
  pressure_level_fix_solution(equations->pressure_level, AS_IS, fields->step);
  vector_add(equations->layout.shape, -1, fields->gap, fields->step);
  equations_expand(equations, AS_IS, fields->step);
  return STATUS_OK;
}

static Status iterate(FieldSolver *fields, FieldSet kinds, double *state, SolveReport *report,
                      Error *error) {
  const Equations *equations = fields->solver->equations;
  const SolverSection *settings = &equations->domain->input->solver;
  if (kinds == SOLID)
    TRY(find_load(fields, state, error));
  double first_change = 0;
  for (int k = 0; k < settings->max_newton_steps; ++k) {
    KrylovResult krylov;
    TRY(linearise(fields, kinds, state, error));
    TRY(find_step(fields, kinds, &krylov, error));
    report->linear_iterations_total += krylov.iterations;
    report->linear_iterations_max = SC_MAX(report->linear_iterations_max, krylov.iterations);
    vector_add(equations->layout.shape, -1, fields->step, state);
    FieldSizes step = field_sizes(equations, fields->step);
    const FieldSizes typical = field_sizes_typical(equations, state);
    const double change = field_sizes_ratio(step, typical);
    step.of[FIELD_PRESSURE] = 0;
    fields->solver->drift += kinds == FLUID ? field_sizes_ratio(step, typical) : 0;
    first_change = k == 0 ? change : first_change;
    const double next = change * (krylov.reduction + (kinds == MESH ? 0 : change));
    if (next <= ENOUGH * first_change)
      return STATUS_OK;
  }
  return FAIL(error, STATUS_DIVERGED, "Newton's method has not converged in %d steps",
              settings->max_newton_steps);
}

Status field_solver_solve(FieldSolver *fields, FieldSet kinds, double *state, SolveReport *report,
                          Error *error) {
  const Status status = iterate(fields, kinds, state, report, error);
  if (status != STATUS_OK)
    error_prefix(error, "in the %s, ", kinds == MESH ? "mesh" : kinds == FLUID ? "fluid" : "solid");
  return status;
}
