#include "problems/driver/study.h"

#include <math.h>
#include <string.h>

#include "src/base/memory.h"

Cycle *study_add_cycle(Study *study) {
  study->cycles = RESIZE(Cycle, study->cycles, study->n_cycles + 1);
  Cycle *cycle = &study->cycles[study->n_cycles++];
  *cycle = (Cycle){.measurements = NEW(Measurement, study->problem->n_quantities)};
  for (int q = 0; q < study->problem->n_quantities; ++q)
    cycle->measurements[q] = (Measurement){0, NAN, NAN, NAN};
  return cycle;
}

void study_clear(Study *study) {
  for (int c = 0; c < study->n_cycles; ++c)
    free(study->cycles[c].measurements);
  free(study->cycles);
  *study = (Study){0};
}

// A change of the rows needs a new CHECKPOINT_FORMAT_VERSION.
enum { N_CYCLE_NUMBERS = 9, N_MEASURED = sizeof(Measurement) / sizeof(double) };

int study_row_width(const Study *study) {
  return N_CYCLE_NUMBERS + N_MEASURED * study->problem->n_quantities;
}

NumberRows study_as_rows(const Study *study) {
  const int width = study_row_width(study);
  const NumberRows rows = {study->n_cycles, width, NEW(double, width * study->n_cycles)};
  for (int c = 0; c < study->n_cycles; ++c) {
    const Cycle *cycle = &study->cycles[c];
    const double numbers[N_CYCLE_NUMBERS] = {(double)cycle->n_cells,
                                             (double)cycle->n_unknowns,
                                             cycle->n_levels,
                                             cycle->newton_steps,
                                             cycle->linear_iterations_max,
                                             cycle->linear_iterations_total,
                                             cycle->adjoint_iterations_max,
                                             cycle->seconds,
                                             cycle->estimator_seconds};
    double *row = rows.values + (ptrdiff_t)c * width;
    memcpy(row, numbers, sizeof numbers);
    memcpy(row + N_CYCLE_NUMBERS, cycle->measurements,
           (size_t)(width - N_CYCLE_NUMBERS) * sizeof *row);
  }
  return rows;
}

void study_add_rows(Study *study, NumberRows rows) {
  for (int c = 0; c < rows.n_rows; ++c) {
    const double *row = rows.values + (ptrdiff_t)c * rows.width;
    Cycle *cycle = study_add_cycle(study);
    *cycle =
        (Cycle){(int64_t)row[0], (int64_t)row[1], (int)row[2], (int)row[3], (int)row[4],
                (int)row[5],     (int)row[6],     row[7],      row[8],      cycle->measurements};
    memcpy(cycle->measurements, row + N_CYCLE_NUMBERS,
           (size_t)(rows.width - N_CYCLE_NUMBERS) * sizeof *row);
  }
}

static double absolute_tolerance(const Study *study, int goal) {
  const NumberList *list = &study->problem->input->refinement.absolute_tolerance;
  return list->n == 0 ? 0 : list->values[list->n == 1 ? 0 : goal];
}

bool study_has_tolerance(const Study *study) {
  for (int g = 0; g < study->problem->n_goals; ++g)
    if (study->problem->input->refinement.tolerance > 0 || absolute_tolerance(study, g) > 0)
      return true;
  return false;
}

double study_allowed_error_at(const Study *study, int goal, double exact) {
  return fmax(study->problem->input->refinement.tolerance * fabs(exact),
              absolute_tolerance(study, goal));
}

double study_allowed_error(const Study *study, int goal) {
  const Measurement now =
      study->cycles[study->n_cycles - 1].measurements[study->problem->goals[goal]];
  return study_allowed_error_at(study, goal, now.value + now.error);
}

double study_error_bound(const Study *study, int quantity, int cycle) {
  const Measurement now = study->cycles[cycle].measurements[quantity];
  if (isnan(now.error) || isnan(now.bound))
    return NAN;
  if (cycle == 0)
    return INFINITY;
  const Measurement before = study->cycles[cycle - 1].measurements[quantity];
  const double drift = (now.value + now.error) - (before.value + before.error);
  return fmax(fabs(now.error) + fabs(drift), now.bound);
}

bool study_tolerance_is_met(const Study *study) {
  bool met = study_has_tolerance(study);
  for (int g = 0; g < study->problem->n_goals && met; ++g)
    met = study_error_bound(study, study->problem->goals[g], study->n_cycles - 1) <=
          study_allowed_error(study, g);
  return met;
}
