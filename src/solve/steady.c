#include "src/solve/steady.h"

#include "src/base/log.h"
#include "src/base/memory.h"
#include "src/equations/inversion.h"
#include "src/equations/net_inflow.h"
#include "src/problem/mesh_ladder.h"
#include "src/solve/buckling.h"

// Shares of the whole load. A failed solve costs many that succeed, so the increment is cut hard
// and grows gently.
static const double FIRST_INCREMENT = 0.25, LEAST_INCREMENT = 1.0 / 128, GROWTH = 1.5, CUT = 0.25;

// A solid is let buckle a little above its critical load: nearer to it Newton's method is nearly
// singular, and farther from it another mode may come first.
static const double AIMED_RATIO = 1.12, LARGEST_RATIO = 1.25;

// From this ratio on, the failure of a short step is put down to the critical mode.
static const double NEARLY_CRITICAL = 0.75;

// The first step from rest has the size one, but for rounding. Newton's method that is on the right
// way takes fewer steps than this.
static const double REVERSAL_MARGIN = 1e-6;
enum { WANDERING_STEPS = 10 };

// A coarse mesh is too stiff. It is trusted once twice the cells have raised the ratio by no more
// than the first of these, and have not doubled it, as they do where cells lock. The second is the
// noise of a rough ratio.
static const double SETTLED_RISE = 0.05, NEGLIGIBLE_RISE = 0.002;

typedef struct {
  NonlinearSolver *nonlinear;
  LinearSolver *solver;
  VectorShape shape;
  double *state;
  SolveReport *report;
  CriticalMode mode;               // of the state
  bool has_reversed, has_wandered; // Newton's method, on its way there
} Loading;

// A step that is larger than the state it leads to has reversed a field.
static Status solve_at(Loading *loading, double load, Error *error) {
  SolveReport *report = loading->report;
  const int before = report->newton_steps;
  TRY(loading->nonlinear(loading->solver, (Stage){.load = load}, loading->state, report, error));
  const int n_steps = report->newton_steps - before;
  loading->has_reversed = false;
  for (int k = 0; k < SC_MIN(n_steps, NEWTON_HISTORY); ++k)
    loading->has_reversed |= report->changes[k] > 1 + REVERSAL_MARGIN;
  loading->has_reversed &= loading->solver->equations->domain->has_solid;
  loading->has_wandered = loading->has_reversed && n_steps > WANDERING_STEPS;
  return STATUS_OK;
}

// A buckled solid has a stable mirror image, which slow loading does not reach.
static bool may_have_jumped(const Loading *loading) {
  return !critical_mode_is_unstable(&loading->mode) &&
         (loading->has_wandered || (loading->has_reversed && loading->mode.ratio >= NOTABLE_RATIO));
}

static Status find_mode(Loading *loading, Error *error) {
  critical_mode_clear(&loading->mode);
  return loading->solver->equations->domain->has_solid
             ? critical_mode_find(loading->solver, loading->state, NULL, &loading->mode, error)
             : STATUS_OK;
}

// A stable state on the way
typedef struct {
  double load, *state;
  CriticalMode mode;
} Foothold;

static Status step_from(Loading *loading, const Foothold *last, double load, bool may_be_cut,
                        Error *error) {
  LinearSolver *solver = loading->solver;
  vector_copy(loading->shape, last->state, loading->state);
  solver->drift = INFINITY;
  Status status = solve_at(loading, load, error);
  if (status == STATUS_OK)
    status = find_mode(loading, error);
  if (status == STATUS_OK && may_be_cut && may_have_jumped(loading))
    status = FAIL(error, STATUS_DIVERGED, "Newton's method may have jumped to another branch");
  if (status != STATUS_DIVERGED || last->mode.ratio < NEARLY_CRITICAL ||
      load > AIMED_RATIO * last->load)
    return status;
  const PointText place = buckling_place(solver->equations, &last->mode);
  log_line("note: the solid at %s gives way by %.3g %% of the load", place.text, 100 * load);
  vector_copy(loading->shape, last->state, loading->state);
  status =
      creep(solver, (Stage){.load = load}, &last->mode, loading->state, loading->report, error);
  if (status == STATUS_DIVERGED)
    error_prefix(error, "the solid at %s becomes unstable, and no stable state was found beyond: ",
                 place.text);
  TRY(status);
  return find_mode(loading, error);
}

static Status continue_in_load(Loading *loading, Foothold *last, Error *error) {
  CriticalMode *mode = &loading->mode;
  double increment = FIRST_INCREMENT, least = LEAST_INCREMENT;
  while (last->load < 1) {
    const double next = fmin(1, last->load + increment), taken = next - last->load;
    Status status = step_from(loading, last, next, taken * CUT >= least, error);
    if (status == STATUS_OK && mode->ratio > LARGEST_RATIO && taken > least) {
      increment = taken * (AIMED_RATIO - last->mode.ratio) / (mode->ratio - last->mode.ratio);
      least = fmin(least, LEAST_INCREMENT * (last->load + increment));
      continue;
    }
    if (status == STATUS_OK && critical_mode_is_unstable(mode)) {
      log_line("note: the solid at %s buckles by %.3g %% of the load",
               buckling_place(loading->solver->equations, mode).text, 100 * next);
      status = buckle(loading->solver, last->state, loading->state, mode, loading->report, error);
      increment = fmin(increment, (AIMED_RATIO - 1) * next);
    }
    if (status == STATUS_OK) {
      vector_copy(loading->shape, loading->state, last->state);
      critical_mode_clear(&last->mode);
      last->load = next;
      last->mode = *mode;
      *mode = (CriticalMode){.ratio = mode->ratio};
      increment *= GROWTH;
      if (mode->ratio >= NOTABLE_RATIO)
        least = fmin(least, LEAST_INCREMENT * next);
      continue;
    }
    increment = taken * CUT;
    if (status != STATUS_DIVERGED || increment < least) {
      error_prefix(error, "at %.3g %% of the load, ", 100 * next);
      return status;
    }
  }
  return STATUS_OK;
}

static int64_t count_solid_cells(const Equations *equations) {
  int64_t n = 0;
  for (int c = 0; c < equations->space->n_cells; ++c)
    n += !domain_is_fluid(equations->domain, &equations->space->cells[c]);
  MPI_Allreduce(MPI_IN_PLACE, &n, 1, MPI_INT64_T, MPI_SUM, equations->domain->comm);
  return n;
}

static bool needs_test(const StabilityRecord *record, int64_t n_solid_cells) {
  return !record->is_settled &&
         (n_solid_cells != record->n_solid_cells || record->ratio >= NOTABLE_RATIO);
}

static void add_to_record(StabilityRecord *record, int64_t n_solid_cells, double ratio) {
  record->n_solid_cells = n_solid_cells;
  record->ratio = ratio;
  if (n_solid_cells < 2 * record->n_first_cells)
    return;
  const double before = fmax(record->first_ratio, 0);
  record->is_settled = record->n_first_cells > 0 && ratio < NOTABLE_RATIO &&
                       ratio <= before + fmin(SETTLED_RISE, before + NEGLIGIBLE_RISE);
  record->n_first_cells = n_solid_cells;
  record->first_ratio = ratio;
}

// The error says why.
static Status load_slowly(Loading *loading, Error *error) {
  inversion_drop_cure(error);
  log_line("note: %s; raising the load in steps", error->message);
  Foothold rest = {.state = vector_create(loading->shape)};
  const Status status = continue_in_load(loading, &rest, error);
  critical_mode_clear(&rest.mode);
  free(rest.state);
  return status;
}

static Status replace_unstable_state(Loading *loading, Error *error) {
  const PointText place = buckling_place(loading->solver->equations, &loading->mode);
  error_write(error, "the steady state is unstable at %s", place.text);
  const Status status = load_slowly(loading, error);
  if (status == STATUS_DIVERGED)
    error_prefix(
        error,
        "the steady state is unstable at %s; lower the load, or run in time. Raising it in "
        "steps has failed: ",
        place.text);
  return status;
}

static Status confirm_branch(Loading *loading, Error *error) {
  double *found = vector_create(loading->shape);
  vector_copy(loading->shape, loading->state, found);
  error_write(error, "Newton's method may have jumped to another branch");
  Status status = load_slowly(loading, error);
  if (status == STATUS_DIVERGED) {
    log_warning("the steady state is stable, but may not be the one that slow loading reaches: %s",
                error->message);
    vector_copy(loading->shape, found, loading->state);
    loading->solver->drift = INFINITY;
    status = solve_at(loading, 1, error);
  }
  free(found);
  return status;
}

static Status solve_stably(Loading *loading, StabilityRecord *record, Error *error) {
  const int64_t n_solid_cells = count_solid_cells(loading->solver->equations);
  Status status = solve_at(loading, 1, error);
  if (status == STATUS_OK && !needs_test(record, n_solid_cells) && !loading->has_wandered)
    return STATUS_OK;
  if (status == STATUS_OK)
    status = find_mode(loading, error);
  if (status == STATUS_DIVERGED)
    status = load_slowly(loading, error);
  else if (status == STATUS_OK && critical_mode_is_unstable(&loading->mode))
    status = replace_unstable_state(loading, error);
  else if (status == STATUS_OK && may_have_jumped(loading))
    status = confirm_branch(loading, error);
  if (status == STATUS_OK)
    add_to_record(record, n_solid_cells, loading->mode.ratio);
  return status;
}

// Whether a solve has failed because of the fluid's mesh. If so, the error says it.
static bool blame_fluid_mesh(const Equations *equations, Error *error) {
  static const double SQUEEZED = 0.25; // Newton's method can stall well before det F is zero
  if (!equations->domain->mesh_moves ||
      worst_cell(equations->form, false, 0).distortion.jacobian <= 0)
    return false;
  const Distortion fluid = worst_cell(equations->form, true, SQUEEZED).distortion;
  if (fluid.jacobian > 0 && fluid.jacobian <= SQUEEZED) {
    inversion_drop_cure(error);
    const Error cause = *error;
    error_write(error, "%s. The fluid's mesh is squeezed to det F = %.2g at %s", cause.message,
                fluid.jacobian, point_text(fluid.place).text);
    inversion_add_cure(equations->domain, MATERIAL_FLUID, error);
  }
  return fluid.jacobian <= SQUEEZED;
}

// The adjoints of goals are solved on the refined mesh, whose points lie nearer to the corners.
static bool adjoint_mesh_folds(const Loading *loading, Error *error) {
  static const double FAR_FROM_FOLDING = 0.75;
  const Equations *equations = loading->solver->equations;
  if (equations->domain->problem->n_goals == 0 || equations->distortion.jacobian > FAR_FROM_FOLDING)
    return false;
  layout_update_ghosts(&equations->layout, loading->state);
  const Distortion worst = distortion_when_refined(equations->form, loading->state);
  if (worst.jacobian <= 0)
    error_write(error, "the fluid's mesh would fold at %s when it is refined for the adjoints",
                point_text(worst.place).text);
  return worst.jacobian <= 0;
}

// A model is given up only when slow loading folds it too: a cell that a guess or a Newton step
// inverts may well be sound in the solution.
static Status solve_unfolded(Loading *loading, StabilityRecord *record, Error *error) {
  const Equations *equations = loading->solver->equations;
  Domain *domain =
      (Domain *)equations->domain; // its mesh law is the one thing that a solve changes
  double *guess = mesh_ladder_next(domain) ? vector_create(loading->shape) : NULL;
  if (guess)
    vector_copy(loading->shape, loading->state, guess);
  Status status = solve_stably(loading, record, error);
  for (;;) {
    const bool folds = status == STATUS_OK
                           ? mesh_ladder_next(domain) && adjoint_mesh_folds(loading, error)
                           : status == STATUS_DIVERGED && blame_fluid_mesh(equations, error);
    if (!folds || !mesh_ladder_next(domain))
      break;
    inversion_drop_cure(error);
    mesh_ladder_climb(domain);
    log_line("note: %s; going on with mesh_motion.model = %s", error->message,
             domain->mesh_law->model.name);
    if (status != STATUS_OK)
      vector_copy(loading->shape, guess, loading->state);
    critical_mode_clear(&loading->mode);
    loading->solver->drift = INFINITY;
    status = solve_stably(loading, record, error);
  }
  free(guess);
  return status;
}

Status solve_steady(NonlinearSolver *nonlinear, LinearSolver *solver, double *state,
                    StabilityRecord *record, SolveReport *report, Error *error) {
  Loading loading = {nonlinear, solver, solver->equations->layout.shape, state, .report = report};
  const Status status = solve_unfolded(&loading, record ? record : &(StabilityRecord){0}, error);
  critical_mode_clear(&loading.mode);
  TRY(status);
  return net_inflow_check(solver->equations, state, error);
}
