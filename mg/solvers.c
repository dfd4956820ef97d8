#include "mg/solvers.h"

#include <string.h>

#include "mg/composed.h"
#include "mg/methods/methods.h"
#include "mg/methods/schur.h"
#include "mg/methods/segregated.h"
#include "src/base/text.h"
#include "src/solve/direct.h"
#include "src/solve/newton.h"
#include "src/solve/norm_checks.h"

static Preconditioner *create_composed(Equations *equations);
static Preconditioner *create_schur(Equations *equations);

// A method, and the same with the prefix hybrid-.
#define METHOD(name, ...)                                                                          \
  {name, newton_solve, create_composed, .method = __VA_ARGS__}, {                                  \
    "hybrid-" name, newton_solve, create_composed, .is_hybrid = true, .method = __VA_ARGS__        \
  }

// clang-format off
static const SolverType SOLVERS[] = {
    {"schur", newton_solve, create_schur, .method = schur_from_parts},
    {"hybrid-schur", newton_solve, create_composed, .method = schur_from_parts, .is_hybrid = true},
    {"direct", newton_solve, .create = direct_create},
    {"hybrid-direct", newton_solve, create_composed, .method = whole_factorisation, .is_hybrid = true},
    {"janssen-wick", newton_solve, create_composed, .method = janssen_wick, .ages_at_once = true},
    {"hybrid-janssen-wick", newton_solve, create_composed, .method = janssen_wick_both_factors,
     .is_hybrid = true, .ages_at_once = true},
    METHOD("heil-p1", heil_p1, .inverts_fluid_alone = true),
    METHOD("heil-p2", heil_p2, .inverts_fluid_alone = true),
    METHOD("bgs-mg", bgs_mg, .inverts_fluid_alone = true),
    METHOD("mg-bgs", mg_bgs),
    {"segregated", segregated_solve, segregated_create, .inverts_fluid_alone = true},
    METHOD("block-jacobi", block_jacobi, .inverts_fluid_alone = true),
};
// clang-format on
enum { N_SOLVERS = sizeof SOLVERS / sizeof *SOLVERS };

static const SolverType *named(const char *name) {
  for (const SolverType *type = SOLVERS; type < SOLVERS + N_SOLVERS; ++type)
    if (strcmp(type->name, name) == 0)
      return type;
  return NULL;
}

static Preconditioner *create_composed(Equations *equations) {
  const SolverType *type = named(equations->domain->input->solver.linear);
  Preconditioner *composed =
      composed_create(equations, type->method, type->is_hybrid ? hybrid : NULL);
  composed->ages_at_once = type->ages_at_once;
  return composed;
}

// With V-cycles throughout, mg/methods/schur.c is the same method with less overhead.
static Preconditioner *create_schur(Equations *equations) {
  const FieldSet blocks[] = {FLUID, SOLID, MESH};
  for (int k = 0; k < 3; ++k)
    if (inner_solver_of(&equations->domain->input->laboratory, blocks[k]) != INNER_MULTIGRID)
      return composed_create(equations, schur_from_parts, NULL);
  return schur_create(equations);
}

LinearSolver *solver_create(const SolverType *type, Equations *equations) {
  return linear_solver_create(equations, type->create(equations));
}

Status solver_type_find(const SolverSection *settings, const SolverType **type, Error *error) {
  *type = named(settings->linear);
  if (*type)
    return STATUS_OK;
  Suggestion suggestion = {.word = settings->linear};
  for (int i = 0; i < N_SOLVERS; ++i)
    suggestion_offer(&suggestion, SOLVERS[i].name);
  return FAIL(error, STATUS_BAD_INPUT, "%s: there is no linear solver '%s'. %s",
              settings->linear_origin, settings->linear,
              suggestion_finish(&suggestion, "The solvers are").text);
}

static Status check_segregated(const Case *input, bool is_coupled, Error *error) {
  const LaboratorySection *settings = &input->laboratory;
  if (!is_coupled)
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: segregated needs both a fluid and a solid; use schur for one of them",
                input->solver.linear_origin);
  if (norm_checks_are_set(settings) || settings->linear_tolerance_beta > 0 ||
      settings->export_system || settings->export_error_iterations > 0)
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: segregated takes no Newton step on the whole system, which the norm checks, "
                "linear_tolerance_beta and the exports of [laboratory] refer to; leave them out",
                input->solver.linear_origin);
  return STATUS_OK;
}

Status solver_type_check(const SolverType *type, const Domain *domain, Error *error) {
  const Case *input = domain->input;
  const bool is_coupled = domain->has_fluid && domain->has_solid;
  if (type->inverts_fluid_alone && is_coupled && input->time.present &&
      domain->problem->fluid_enclosed)
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: %s solves the fluid with the interface held, which in time leaves an enclosed "
                "fluid's pressure undetermined; use schur, janssen-wick, mg-bgs or direct",
                input->solver.linear_origin, type->name);
  if (type->is_hybrid && input->laboratory.schwarz_band > 0 && !is_coupled)
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: a band needs an interface between fluid and solid; set schwarz_band = 0",
                case_origin(input, "laboratory", NULL, "schwarz_band"));
  return type->create == segregated_create ? check_segregated(input, is_coupled, error) : STATUS_OK;
}
