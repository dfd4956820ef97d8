#include "problems/driver/compare_trial.h"

#include <math.h>
#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "src/base/log.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/base/timer.h"

// Lowers the process's peak resident size to the present one, so that no solver inherits another's.
static bool restart_peak(void) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  memory_keep_pages();
  FILE *file = fopen("/proc/self/clear_refs", "w");
  if (!file)
    return false;
  const bool is_written = fputs("5", file) >= 0;
  return fclose(file) == 0 && is_written;
}

static double peak_bytes(void) {
  static const char LABEL[] = "VmHWM:";
  FILE *file = fopen("/proc/self/status", "r");
  double bytes = NAN;
  for (char line[256]; file && fgets(line, sizeof line, file);)
    if (strncmp(line, LABEL, strlen(LABEL)) == 0)
      bytes = 1024 * strtod(line + strlen(LABEL), NULL);
  if (file)
    fclose(file);
  return bytes;
}

static double *copy_of(int n, const double *values) {
  double *copy = NEW(double, n);
  for (int i = 0; i < n; ++i)
    copy[i] = values ? values[i] : NAN;
  return copy;
}

static bool see(Observer *self, const Progress *progress) {
  Trial *trial = (Trial *)self;
  const double setup = timer_seconds(TIMER_HIERARCHY) + timer_seconds(TIMER_PRECONDITIONER_SETUP) +
                       timer_seconds(TIMER_FACTORISATION);
  const double solve = timer_seconds(TIMER_KRYLOV) + timer_seconds(TIMER_JACOBIAN) +
                       timer_seconds(TIMER_LEVEL_OPERATORS) + timer_seconds(TIMER_SMOOTHERS) +
                       timer_seconds(TIMER_TRANSFERS) + timer_seconds(TIMER_DIRECT_SOLVES);
  double seconds[] = {setup - trial->setup_so_far, solve - trial->solve_so_far};
  double bytes = peak_bytes() - trial->bytes_at_start;
  trial->setup_so_far = setup;
  trial->solve_so_far = solve;
  MPI_Allreduce(MPI_IN_PLACE, seconds, 2, MPI_DOUBLE, MPI_MAX, trial->comm);
  MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, trial->comm);
  const int n = trial->problem->n_quantities;
  trial->rows = RESIZE(TrialRow, trial->rows, trial->n_rows + 1);
  TrialRow *row = &trial->rows[trial->n_rows++];
  *row = (TrialRow){*progress,
                    copy_of(n, progress->values),
                    copy_of(n, progress->errors),
                    seconds[0],
                    seconds[1],
                    1e-6 * bytes};
  row->progress.values = row->progress.errors = NULL;
  row->progress.probe = NULL;
  return true;
}

// A key without a section is the laboratory's.
static char *override_from(const char *word, size_t length, bool is_solver) {
  const bool has_section = strcspn(word, ".=") < length && word[strcspn(word, ".=")] == '.';
  Text text = {0};
  text_append(&text, "%s%.*s",
              is_solver     ? "solver.linear="
              : has_section ? ""
                            : "laboratory.",
              (int)length, word);
  return text.chars;
}

Status trial_prepare(MPI_Comm comm, const char *name, const char *case_path, int n_overrides,
                     const char *const *overrides, Trial *trial, Error *error) {
  *trial = (Trial){.observer = {see}, .comm = comm, .name = string_copy(name)};
  char **all = NEW(char *, (size_t)n_overrides + strlen(name) + 1);
  int n = 0;
  for (; n < n_overrides; ++n)
    all[n] = string_copy(overrides[n]);
  for (const char *word = name; word; word = strchr(word, ':') ? strchr(word, ':') + 1 : NULL)
    all[n++] = override_from(word, strcspn(word, ":"), word == name);
  const Status status = problem_load(comm, entry_catalogue(), case_path, (const char *const *)all,
                                     n, &trial->problem, error);
  while (n > 0)
    free(all[--n]);
  free(all);
  TRY(status);
  const Entry *entry;
  TRY(entry_find(trial->problem, &entry, error));
  return entry->check(comm, trial->problem, NULL, error);
}

void trial_clear(Trial *trial) {
  for (int i = 0; i < trial->n_rows; ++i) {
    free(trial->rows[i].values);
    free(trial->rows[i].errors);
  }
  free(trial->rows);
  free(trial->name);
  problem_destroy(trial->problem);
  *trial = (Trial){0};
}

void trial_run(Trial *trial) {
  const Entry *entry;
  trial->status = entry_find(trial->problem, &entry, &trial->error);
  if (trial->status != STATUS_OK)
    return;
  FILE *log = log_stream();
  if (!trial->problem->input->solver.verbose)
    log_set_stream(NULL);
  trial->bytes_at_start = restart_peak() ? peak_bytes() : NAN;
  trial->status = entry->run(trial->comm, trial->problem,
                             &(RunOptions){.observer = &trial->observer}, &trial->error);
  log_set_stream(log);
}
