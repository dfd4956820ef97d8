#include "problems/driver/step_report.h"

#include <math.h>
#include <unistd.h>

#include "src/base/log.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/io/directory.h"
#include "src/io/table.h"

struct StepReport {
  const Problem *problem;
  const Trace *trace;
  const char *directory;
  Table *csv;
  double last_shown; // wall time
};

static const char *const COLUMNS[TRACE_QUANTITIES] = {"step",
                                                      "time",
                                                      "cells",
                                                      "unknowns",
                                                      "newton_steps",
                                                      "linear_iterations_max",
                                                      "linear_iterations_total",
                                                      "min_jacobian",
                                                      "seconds"};

static const char *column_name(const Problem *problem, int column) {
  return column < TRACE_QUANTITIES ? COLUMNS[column]
                                   : problem->quantities[column - TRACE_QUANTITIES].name;
}

StepReport *step_report_create(const Problem *problem, const Trace *trace, const char *directory) {
  StepReport *report = NEW(StepReport, 1);
  *report = (StepReport){problem, trace, directory, table_create(), -INFINITY};
  for (int c = 0; c < trace->width; ++c)
    table_add_column(report->csv, column_name(problem, c), COLUMN_REAL, (ColumnStyle){0});
  return report;
}

void step_report_destroy(StepReport *report) {
  if (!report)
    return;
  table_destroy(report->csv);
  free(report);
}

// At the pace of the latest steps.
static double seconds_left(const Trace *trace, double end) {
  enum { N_RECENT = 50 };
  const int last = trace->n_rows - 1, first = last >= N_RECENT ? last + 1 - N_RECENT : 0;
  double seconds = 0;
  for (int row = first; row <= last; ++row)
    seconds += trace_at(trace, row, TRACE_SECONDS);
  const double now = trace_at(trace, last, TRACE_TIME);
  return seconds * (end - now) / (now - (first > 0 ? trace_at(trace, first - 1, TRACE_TIME) : 0));
}

// A terminal has one line that is written over; a log gets one every few seconds.
static void show_progress(StepReport *report) {
  const Case *input = report->problem->input;
  const Trace *trace = report->trace;
  const int row = trace->n_rows - 1;
  const double time = trace_at(trace, row, TRACE_TIME);
  const bool is_last = time >= input->time.end;
  const bool overwrites = isatty(fileno(log_stream())) && !input->solver.verbose;
  const double pause = input->solver.verbose || is_last ? 0 : overwrites ? 0.1 : 5;
  if (MPI_Wtime() - report->last_shown < pause)
    return;
  report->last_shown = MPI_Wtime();
  const long left = lround(fmax(0, seconds_left(trace, input->time.end)));
  fprintf(log_stream(),
          "step %.0f  t %.6g (%.0f %%)  Newton %.0f  its %.0f  min J %.3f  %ld:%02ld:%02ld left",
          trace_at(trace, row, TRACE_STEP), time, floor(100 * (time / input->time.end)),
          trace_at(trace, row, TRACE_NEWTON_STEPS), trace_at(trace, row, TRACE_ITERATIONS_TOTAL),
          trace_at(trace, row, TRACE_MIN_JACOBIAN), left / 3600, left / 60 % 60, left % 60);
  fputs(!overwrites ? "\n" : is_last ? "\033[K\n" : "\033[K\r", log_stream());
  fflush(log_stream());
}

Status step_report_update(StepReport *report, Error *error) {
  const Trace *trace = report->trace;
  if (log_stream() && trace->n_rows > 0)
    show_progress(report);
  if (!report->directory)
    return STATUS_OK;
  for (int row = table_n_rows(report->csv); row < trace->n_rows; ++row) {
    table_add_row(report->csv);
    for (int c = 0; c < trace->width; ++c)
      table_set_real(report->csv, column_name(report->problem, c), trace_at(trace, row, c));
  }
  char *path = path_join(report->directory, "steps.csv");
  const Status status = table_append_csv(report->csv, path, error);
  free(path);
  return status;
}

static void set_if_known(Table *table, const char *column, double value) {
  if (isfinite(value))
    table_set_real(table, column, value);
}

static Table *table_of_reals(int n_columns, const char *const *names) {
  Table *table = table_create();
  table_add_column(table, "quantity", COLUMN_TEXT, (ColumnStyle){0});
  for (int c = 0; c < n_columns; ++c)
    table_add_column(table, names[c], COLUMN_REAL, (ColumnStyle){.digits = 5});
  return table;
}

static void compare(Table *comparison, const Reference *reference, double value) {
  if (!reference)
    return;
  table_add_row(comparison);
  table_set_text(comparison, "quantity", reference->name);
  set_if_known(comparison, "computed", value);
  table_set_real(comparison, "reference", reference->value);
  if (reference->uncertainty > 0)
    table_set_real(comparison, "+-", reference->uncertainty);
  set_if_known(comparison, "off by %", 100 * (value - reference->value) / fabs(reference->value));
}

static void add_quantity(const StepReport *report, int q, Table *table, Table *comparison) {
  const Quantity *quantity = &report->problem->quantities[q];
  const Statistics statistics = trace_statistics(report->trace, q);
  const double last = trace_at(report->trace, report->trace->n_rows - 1, TRACE_QUANTITIES + q);
  table_add_row(table);
  table_set_text(table, "quantity", quantity->name);
  table_set_real(table, "last", last);
  set_if_known(table, "growth", statistics.growth);
  compare(comparison, quantity->reference, last);
  for (int s = 0; s < N_STATISTICS; ++s) {
    set_if_known(table, statistic_names[s], statistics.of[s]);
    compare(comparison, quantity->statistic_references[s], statistics.of[s]);
  }
}

static bool has_uncertainties(const Case *input) {
  for (int i = 0; i < input->n_references; ++i)
    if (input->references[i].uncertainty > 0)
      return true;
  return false;
}

Status step_report_conclude(StepReport *report, Error *error) {
  if (report->problem->n_quantities == 0 || report->trace->n_rows == 0)
    return STATUS_OK;
  Table *table = table_of_reals(N_STATISTICS, statistic_names);
  table_add_column(table, "last", COLUMN_REAL, (ColumnStyle){.digits = 5});
  table_add_column(table, "growth", COLUMN_REAL, (ColumnStyle){.digits = 2});
  Table *comparison = table_of_reals(2, (const char *const[]){"computed", "reference"});
  table_add_column(comparison, "off by %", COLUMN_REAL,
                   (ColumnStyle){.notation = NOTATION_FIXED, .digits = 2});
  if (has_uncertainties(report->problem->input))
    table_add_column(comparison, "+-", COLUMN_REAL,
                     (ColumnStyle){.heading = "uncertainty", .digits = 2});
  for (int q = 0; q < report->problem->n_quantities; ++q)
    add_quantity(report, q, table, comparison);
  if (log_stream()) {
    log_line(
        "\nMean, amplitude and frequency are those of the last two periods, if there are any.");
    table_print_whole(table, log_stream());
  }
  if (log_stream() && table_n_rows(comparison) > 0) {
    log_line("%s", "");
    table_print_whole(comparison, log_stream());
  }
  char *path = report->directory ? path_join(report->directory, "statistics.csv") : NULL;
  const Status status = path ? table_write(table, TABLE_CSV, path, error) : STATUS_OK;
  free(path);
  table_destroy(table);
  table_destroy(comparison);
  return status;
}
