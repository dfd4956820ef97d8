#include "problems/library/burgee.h"

#include <math.h>
#include <string.h>

#include "problems/driver/entry.h"
#include "problems/library/host.h"
#include "problems/library/row.h"
#include "problems/library/settings.h"
#include "src/base/log.h"
#include "src/base/memory.h"
#include "src/base/text.h"

_Static_assert((int)BURGEE_FAILURE == STATUS_FAILURE && (int)BURGEE_BAD_INPUT == STATUS_BAD_INPUT &&
                   (int)BURGEE_DIVERGED == STATUS_DIVERGED,
               "statuses are passed on as they are");

struct Burgee {
  Observer observer;
  MPI_Comm comm;
  Settings settings;
  FILE *log;
  BurgeeCallback callback;
  void *callback_data;
  Host host; // during a run
  // The results. The row is empty if there are none.
  Problem *problem;
  Row row;
  const Progress *progress; // during a callback
  Solution *solution;       // after a run
};

static Error latest_error;
static bool is_running; // the log and the timers serve one run at a time

// Reading a case uses its Error as scratch space, so only a failure's is kept.
static BurgeeStatus finish(const Host *host, Status status, const Error *error) {
  host_restore(host);
  if (status != STATUS_OK)
    latest_error = *error;
  return (BurgeeStatus)status;
}

static BurgeeStatus refuse_null(const char *function) {
  return FAIL(&latest_error, BURGEE_BAD_INPUT, "%s: an argument is NULL", function);
}

// Collective: whether all ranks have the same text, by its FNV-1a hash. Ranks that went different
// ways would wait for each other for ever.
static bool ranks_agree(MPI_Comm comm, const char *text) {
  uint64_t hash = 0xcbf29ce484222325;
  for (; *text; ++text)
    hash = (hash ^ (unsigned char)*text) * 0x100000001b3;
  uint64_t common[2] = {hash, ~hash};
  MPI_Allreduce(MPI_IN_PLACE, common, 2, MPI_UINT64_T, MPI_BAND, comm);
  return common[0] == ~common[1];
}

const char *burgee_version(void) {
  return BURGEE_VERSION;
}

const char *burgee_error_message(void) {
  return latest_error.message;
}

static bool see(Observer *self, const Progress *progress) {
  Burgee *burgee = (Burgee *)self;
  row_update(&burgee->row, burgee->problem, progress);
  if (!burgee->callback)
    return true;
  burgee->progress = progress;
  host_restore(&burgee->host);
  const bool goes_on = burgee->callback(burgee, burgee->callback_data);
  burgee->host = host_set_aside();
  burgee->progress = NULL;
  return goes_on;
}

static Status load(MPI_Comm comm, const char *case_path, Burgee **loaded, Error *error) {
  int has_started, has_ended, joins_two_groups = false;
  MPI_Initialized(&has_started);
  MPI_Finalized(&has_ended);
  if (!has_started || has_ended)
    return FAIL(error, STATUS_BAD_INPUT, "burgee_load: call it between MPI_Init and MPI_Finalize");
  if (comm != MPI_COMM_NULL)
    MPI_Comm_test_inter(comm, &joins_two_groups);
  if (comm == MPI_COMM_NULL || joins_two_groups)
    return FAIL(error, STATUS_BAD_INPUT,
                "burgee_load: the communicator is null or an intercommunicator; pass an "
                "intracommunicator that this rank is in");
  Burgee *burgee = NEW(Burgee, 1);
  burgee->observer.see = see;
  MPI_Comm_dup(comm, &burgee->comm);
  Status status = settings_begin(case_path, &burgee->settings, error);
  status = error_agree(burgee->comm, status, error);
  if (status == STATUS_OK && !ranks_agree(burgee->comm, case_path))
    status = FAIL(error, STATUS_BAD_INPUT,
                  "burgee_load: the ranks name different cases; give each case a communicator of "
                  "its own");
  if (status == STATUS_OK)
    *loaded = burgee;
  else
    burgee_destroy(burgee);
  return status;
}

BurgeeStatus burgee_load(MPI_Comm comm, const char *case_path, Burgee **burgee) {
  if (burgee)
    *burgee = NULL;
  if (!case_path || !burgee)
    return refuse_null(__func__);
  Error error;
  const Host host = host_set_aside();
  return finish(&host, load(comm, case_path, burgee, &error), &error);
}

static void forget_results(Burgee *burgee) {
  if (burgee->solution)
    burgee->solution->destroy(burgee->solution);
  burgee->solution = NULL;
  row_clear(&burgee->row);
  problem_destroy(burgee->problem);
  burgee->problem = NULL;
}

void burgee_destroy(Burgee *burgee) {
  if (!burgee)
    return;
  const Host host = host_set_aside();
  forget_results(burgee);
  host_restore(&host);
  settings_clear(&burgee->settings);
  MPI_Comm_free(&burgee->comm);
  free(burgee);
}

BurgeeStatus burgee_set(Burgee *burgee, const char *key, const char *value) {
  if (!burgee || !key || !value)
    return refuse_null(__func__);
  Error error;
  const Host host = host_set_aside();
  return finish(&host, settings_set(&burgee->settings, key, value, &error), &error);
}

BurgeeStatus burgee_set_number(Burgee *burgee, const char *key, double value) {
  if (!burgee || !key)
    return refuse_null(__func__);
  if (!isfinite(value))
    return FAIL(&latest_error, BURGEE_BAD_INPUT, "%.200s: the value is not a finite number", key);
  Text digits = {0};
  const Host host = host_set_aside();
  text_append_number(&digits, value);
  host_restore(&host);
  const BurgeeStatus status = burgee_set(burgee, key, digits.chars);
  free(digits.chars);
  return status;
}

void burgee_set_log(Burgee *burgee, FILE *log) {
  if (burgee)
    burgee->log = log;
}

void burgee_set_callback(Burgee *burgee, BurgeeCallback callback, void *data) {
  if (!burgee)
    return;
  burgee->callback = callback;
  burgee->callback_data = data;
}

static Status check_request(const Burgee *burgee, const char *directory, Error *error) {
  Text request = {0};
  for (int i = 0; i < burgee->settings.n_overrides; ++i)
    text_append(&request, "%s\n", burgee->settings.overrides[i]);
  if (directory)
    text_append(&request, "into %s", directory);
  const bool agree = ranks_agree(burgee->comm, text_string(&request));
  free(request.chars);
  if (!agree)
    return FAIL(error, STATUS_BAD_INPUT,
                "burgee_run: the ranks differ in their keys or their directory; make the same "
                "calls on all, or give each run a communicator of its own");
  if (directory && !*directory)
    return FAIL(error, STATUS_BAD_INPUT,
                "burgee_run: the directory's name is empty; pass NULL to write no files");
  return STATUS_OK;
}

static Status run(Burgee *burgee, const char *directory, Error *error) {
  const Settings *settings = &burgee->settings;
  TRY(check_request(burgee, directory, error));
  TRY(problem_load(burgee->comm, entry_catalogue(), settings->path,
                   (const char *const *)settings->overrides, settings->n_overrides,
                   &burgee->problem, error));
  const Entry *entry;
  TRY(entry_find(burgee->problem, &entry, error));
  problem_warn(burgee->problem);
  const RunOptions options = {
      .directory = directory, .observer = &burgee->observer, .solution = &burgee->solution};
  return entry->run(burgee->comm, burgee->problem, &options, error);
}

BurgeeStatus burgee_run(Burgee *burgee, const char *directory) {
  if (!burgee)
    return refuse_null(__func__);
  if (is_running)
    return FAIL(&latest_error, BURGEE_BAD_INPUT,
                "burgee_run: a callback cannot start a run; let the current one return first");
  int rank;
  MPI_Comm_rank(burgee->comm, &rank);
  burgee->host = host_set_aside();
  forget_results(burgee);
  log_set_stream(rank == 0 ? burgee->log : NULL);
  log_restart_warnings(log_stream());
  is_running = true;
  Error error;
  const Status status = run(burgee, directory, &error);
  is_running = false;
  log_set_stream(NULL);
  log_restart_warnings(NULL);
  if (status != STATUS_OK)
    forget_results(burgee);
  return finish(&burgee->host, status, &error);
}

static Status check_has_results(const Burgee *burgee, Error *error) {
  if (burgee->row.n > 0)
    return STATUS_OK;
  return FAIL(error, STATUS_BAD_INPUT,
              "there are no results; read them in a callback, or after a run that succeeded");
}

BurgeeStatus burgee_get(const Burgee *burgee, const char *name, double *value) {
  if (value)
    *value = NAN;
  if (!burgee || !name || !value)
    return refuse_null(__func__);
  Status status = check_has_results(burgee, &latest_error);
  if (status == STATUS_OK)
    status = row_get(&burgee->row, name, value, &latest_error);
  return (BurgeeStatus)status;
}

const char *burgee_name(const Burgee *burgee, int index) {
  return burgee && index >= 0 && index < burgee->row.n ? burgee->row.names[index] : NULL;
}

static Status check_point(const Burgee *burgee, const double point[3], Error *error) {
  const double z = burgee->problem->mesh->dim == 3 ? point[2] : 0;
  Text exact = {0};
  text_append(&exact, "%a %a %a", point[0], point[1], z);
  const bool agree = ranks_agree(burgee->comm, text_string(&exact));
  free(exact.chars);
  if (agree && isfinite(point[0]) && isfinite(point[1]) && isfinite(z))
    return STATUS_OK;
  return FAIL(error, STATUS_BAD_INPUT, "burgee_probe: pass the same finite point on all ranks");
}

static Status probe(const Burgee *burgee, BurgeeField field, const double point[3], double *values,
                    Error *error) {
  if (field != BURGEE_VELOCITY && field != BURGEE_DISPLACEMENT && field != BURGEE_PRESSURE)
    return FAIL(error, STATUS_BAD_INPUT, "burgee_probe: %d is not a BurgeeField", (int)field);
  const int n_values = field == BURGEE_PRESSURE ? 1 : 3;
  const double x[3] = {point[0], point[1], point[2]}; // the caller may reuse it for the values
  for (int i = 0; i < n_values; ++i)
    values[i] = NAN;
  TRY(check_has_results(burgee, error));
  TRY(check_point(burgee, x, error));
  ProbedFields fields;
  TRY(burgee->progress ? burgee->progress->probe(burgee->progress, x, &fields, error)
                       : burgee->solution->probe(burgee->solution, x, &fields, error));
  const double *const of_field[] = {[BURGEE_VELOCITY] = fields.velocity,
                                    [BURGEE_DISPLACEMENT] = fields.displacement,
                                    [BURGEE_PRESSURE] = &fields.pressure};
  memcpy(values, of_field[field], (size_t)n_values * sizeof *values);
  return STATUS_OK;
}

BurgeeStatus burgee_probe(const Burgee *burgee, BurgeeField field, const double point[3],
                          double *values) {
  if (!burgee || !point || !values)
    return refuse_null(__func__);
  Error error;
  const Host host = host_set_aside();
  return finish(&host, probe(burgee, field, point, values, &error), &error);
}
