#include "problems/driver/run/export.h"

#include <unistd.h>

#include "problems/driver/run/export_parts.h"
#include "src/base/log.h"
#include "src/base/memory.h"
#include "src/base/timer.h"
#include "src/io/directory.h"

// What the errors are measured against.
static const double SOLUTION_TOLERANCE = 1e-12;
enum { MAX_ITERATIONS = 2000 };

// NULL if there is to be no export. Release with free().
static char *folder_of(const Domain *domain, const char *directory) {
  const LaboratorySection *settings = &domain->input->laboratory;
  const bool is_wanted = settings->export_system || settings->export_error_iterations > 0;
  return directory && is_wanted ? path_join(directory, "export") : NULL;
}

static int chosen_index(const Case *input) {
  return input->laboratory.export_at >= 0 ? input->laboratory.export_at : input->time.present;
}

static void remove_file(const char *folder, const char *name) {
  char *path = path_join(folder, name);
  unlink(path); // a file that cannot be removed cannot be replaced either, which is reported
  free(path);
}

Status export_forget(const Domain *domain, const char *directory, Error *error) {
  char *folder = folder_of(domain, directory);
  if (!folder)
    return STATUS_OK;
  ResultDirectory *opened;
  const Status status = result_directory_open(domain->comm, folder, NULL, &opened, error);
  int rank;
  MPI_Comm_rank(domain->comm, &rank);
  if (status == STATUS_OK && rank == 0) {
    remove_file(folder, EXPORT_ERRORS_NAME);
    for (const char *const *name = export_system_names; *name; ++name)
      remove_file(folder, *name);
  }
  result_directory_close(opened);
  free(folder);
  return status;
}

static Status solve_and_write(LinearSolver *solver, const double *b, double *x, const char *folder,
                              Error *error) {
  const LaboratorySection *settings = &solver->equations->domain->input->laboratory;
  const KrylovTask task = {.matrix = &solver->equations->jacobian,
                           .preconditioner = &solver->preconditioned,
                           .tolerance = SOLUTION_TOLERANCE,
                           .max_iterations = MAX_ITERATIONS};
  const KrylovResult result = fgmres_solve(solver->krylov, task, b, x);
  if (settings->export_system)
    TRY(export_system(solver->equations, b, result.converged ? x : NULL, folder, error));
  if (settings->export_error_iterations == 0)
    return STATUS_OK;
  if (!result.converged)
    return FAIL(error, STATUS_DIVERGED,
                "the error cannot be exported: the solver reduces the residual by only %.1e",
                result.reduction);
  return export_errors(solver, b, x, folder, error);
}

static Status write_export(LinearSolver *solver, int newton_step, const double *residual,
                           Error *error) {
  const Equations *equations = solver->equations;
  if (newton_step != equations->domain->input->laboratory.export_newton_step)
    return STATUS_OK;
  timer_start(TIMER_OUTPUT);
  char *folder = folder_of(equations->domain, solver->monitor.directory);
  solver->monitor = (SystemMonitor){0};
  double *b = vector_create(equations->layout.shape), *x = vector_create(equations->layout.shape);
  vector_scale(equations->layout.shape, -1, residual, b);
  Status status = equations->forest->mpirank == 0 ? directory_create(folder, error) : STATUS_OK;
  status = error_agree(equations->domain->comm, status, error);
  if (status == STATUS_OK)
    status = solve_and_write(solver, b, x, folder, error);
  free(b);
  free(x);
  free(folder);
  timer_stop();
  return status;
}

void export_arm(LinearSolver *solver, const char *directory, int index) {
  const Domain *domain = solver->equations->domain;
  char *folder = folder_of(domain, directory);
  solver->monitor = (SystemMonitor){
      folder && index == chosen_index(domain->input) ? write_export : NULL, directory};
  free(folder);
}

void export_report(const Domain *domain, const char *directory) {
  char *folder = folder_of(domain, directory);
  if (!folder)
    return;
  const Case *input = domain->input;
  char *path =
      path_join(folder, input->laboratory.export_system ? EXPORT_MATRIX_NAME : EXPORT_ERRORS_NAME);
  const bool is_written = access(path, F_OK) == 0;
  log_line("\n%s Newton step %d of %s %d%s%s",
           is_written ? "The linear system of" : "note: the run did not come to",
           input->laboratory.export_newton_step, input->time.present ? "time step" : "cycle",
           chosen_index(input), is_written ? " is in " : ", so nothing is exported to ", folder);
  free(path);
  free(folder);
}
