#include "problems/driver/compare.h"

#include <string.h>

#include "problems/driver/compare_report.h"
#include "src/base/log.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/io/directory.h"

typedef struct {
  MPI_Comm comm;
  const Arguments *arguments;
  int n_trials, name_width;
  Trial *trials;
} Comparison;

static Status add_trial(Comparison *comparison, const char *name, Error *error) {
  const Arguments *arguments = comparison->arguments;
  if (!*name)
    return FAIL(error, STATUS_BAD_INPUT, "--solvers has an empty name; write it as a,b,c");
  for (int i = 0; i < comparison->n_trials; ++i)
    if (string_equal_ignoring_case(comparison->trials[i].name, name))
      return FAIL(error, STATUS_BAD_INPUT, "--solvers names '%s' twice; leave one out", name);
  if ((int)strlen(name) > comparison->name_width)
    comparison->name_width = (int)strlen(name);
  return trial_prepare(comparison->comm, name, arguments->case_path, arguments->n_overrides,
                       arguments->overrides, &comparison->trials[comparison->n_trials++], error);
}

static Status prepare(Comparison *comparison, Error *error) {
  for (const char *next = comparison->arguments->solvers;; ++next) {
    char *name = string_trimmed(next, strcspn(next, ","));
    const Status status = add_trial(comparison, name, error);
    free(name);
    next = strchr(next, ',');
    if (status != STATUS_OK || !next)
      return status;
  }
}

// After each trial, so that an interrupted comparison keeps what it has.
static Status report(const Comparison *comparison, int n_done, Error *error) {
  Table *summary = comparison_summary(n_done, comparison->trials, comparison->name_width);
  table_print(summary, n_done - 1, log_stream());
  table_destroy(summary);
  Table *rows = comparison_rows(n_done, comparison->trials);
  char *csv = path_join(comparison->arguments->directory, "compare.csv");
  char *svg = path_join(comparison->arguments->directory, "compare.svg");
  Status status = table_write(rows, TABLE_CSV, csv, error);
  if (status == STATUS_OK)
    status = comparison_plot(n_done, comparison->trials, svg, error);
  free(csv);
  free(svg);
  table_destroy(rows);
  return status;
}

static Status run_trials(const Comparison *comparison, Error *error) {
  const Trial *const end = comparison->trials + comparison->n_trials;
  problem_warn(comparison->trials->problem);
  for (int i = 0; i < comparison->n_trials; ++i) {
    trial_run(&comparison->trials[i]);
    const Status status = log_stream() ? report(comparison, i + 1, error) : STATUS_OK;
    TRY(error_agree(comparison->comm, status, error));
  }
  bool any_succeeded = false;
  for (const Trial *trial = comparison->trials; trial < end; ++trial) {
    any_succeeded = any_succeeded || trial->status == STATUS_OK;
    if (trial->status != STATUS_OK)
      log_line("\n%s failed: %s", trial->name, trial->error.message);
  }
  log_line("\nThe results are in %s", comparison->arguments->directory);
  return any_succeeded ? STATUS_OK
                       : FAIL(error, comparison->trials->status, "every solver has failed; %s: %s",
                              comparison->trials->name, comparison->trials->error.message);
}

// Earlier results are touched only once every solver's input has passed its checks.
Status compare_solvers(MPI_Comm comm, const Arguments *arguments, Error *error) {
  Comparison comparison = {
      .comm = comm, .arguments = arguments, .trials = NEW(Trial, strlen(arguments->solvers))};
  ResultDirectory *directory = NULL;
  Status status = prepare(&comparison, error);
  if (status == STATUS_OK)
    status = result_directory_open(comm, arguments->directory, log_stream(), &directory, error);
  if (status == STATUS_OK)
    status = run_trials(&comparison, error);
  result_directory_close(directory);
  for (int i = 0; i < comparison.n_trials; ++i)
    trial_clear(&comparison.trials[i]);
  free(comparison.trials);
  return status;
}
