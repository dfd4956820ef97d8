#include "problems/driver/convergence_table.h"

#include <math.h>

typedef enum {
  VALUE,
  CHANGE,
  ORDER,
  ESTIMATE,
  CORRECTED,
  ERROR,
  RELATIVE,
  EFFECTIVITY,
  BOUND,
  N_REALS
} Column;

static const struct {
  const char *name;
  ColumnStyle style;
} COLUMNS[N_REALS] = {
    [VALUE] = {"value", {.notation = NOTATION_SCIENTIFIC, .digits = 8}},
    [CHANGE] = {"change", {.notation = NOTATION_SCIENTIFIC, .digits = 3}},
    [ORDER] = {"order", {.notation = NOTATION_FIXED, .digits = 1}},
    [ESTIMATE] = {"estimate", {.notation = NOTATION_SCIENTIFIC, .digits = 3}},
    [CORRECTED] = {"corrected", {.notation = NOTATION_SCIENTIFIC, .digits = 8}},
    [ERROR] = {"error", {.notation = NOTATION_SCIENTIFIC, .digits = 3}},
    [RELATIVE] = {"relative_error", {"relative", NOTATION_SCIENTIFIC, 2, 0}},
    [EFFECTIVITY] = {"effectivity", {.notation = NOTATION_FIXED, .digits = 2}},
    [BOUND] = {"bound", {.notation = NOTATION_SCIENTIFIC, .digits = 2}},
};

static bool is_goal(const Problem *problem, int quantity) {
  for (int g = 0; g < problem->n_goals; ++g)
    if (problem->goals[g] == quantity)
      return true;
  return false;
}

bool quantity_is_of_interest(const Problem *problem, int quantity) {
  return is_goal(problem, quantity) || problem->quantities[quantity].reference ||
         (problem->n_goals == 0 && problem->input->n_references == 0);
}

static double change_on(const Study *study, int quantity, int cycle) {
  return cycle < 1 ? NAN
                   : study->cycles[cycle].measurements[quantity].value -
                         study->cycles[cycle - 1].measurements[quantity].value;
}

static double log_unknowns(const Study *study, int cycle) {
  return log((double)study->cycles[cycle].n_unknowns);
}

// In the mesh size h ~ unknowns^(-1/dim): the slope of a line fitted to the latest changes. The
// changes of adaptive cycles scatter, so it takes as many as span a threefold growth.
static double order_on(const Study *study, int quantity, int cycle) {
  int first = cycle - 1;
  while (first >= 1 && log_unknowns(study, cycle) - log_unknowns(study, first) < log(3))
    --first;
  if (first < 1)
    return NAN;
  const int n = cycle - first + 1;
  double sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
  for (int c = first; c <= cycle; ++c) {
    const double x = (log_unknowns(study, c - 1) + log_unknowns(study, c)) / 2;
    const double y = log(fabs(change_on(study, quantity, c)));
    sum_x += x;
    sum_y += y;
    sum_xx += x * x;
    sum_xy += x * y;
  }
  return -study->problem->mesh->dim * (n * sum_xy - sum_x * sum_y) / (n * sum_xx - sum_x * sum_x);
}

static bool has_column(const Problem *problem, int which, Column column) {
  if (which < 0)
    return true;
  if (column == BOUND)
    return false; // the screen gives the last one beside the verdict
  if (column == CORRECTED && problem->quantities[which].reference)
    return false; // the true error says more, and both do not fit the screen
  const bool needs_estimate = column == ESTIMATE || column == CORRECTED || column == EFFECTIVITY;
  return (!needs_estimate || is_goal(problem, which)) &&
         (column < ERROR || problem->quantities[which].reference);
}

static void add_row(Table *table, const Study *study, int which, int quantity, int cycle) {
  const Reference *reference = study->problem->quantities[quantity].reference;
  const Measurement at = study->cycles[cycle].measurements[quantity];
  const double exact = reference ? reference->value : NAN, error = exact - at.value;
  const bool error_is_known = reference && fabs(error) > reference->uncertainty;
  const double reals[N_REALS] = {[VALUE] = at.value,
                                 [CHANGE] = change_on(study, quantity, cycle),
                                 [ORDER] = order_on(study, quantity, cycle),
                                 [ESTIMATE] = at.error,
                                 [CORRECTED] = at.value + at.error,
                                 [ERROR] = error,
                                 [RELATIVE] = fabs(error / exact),
                                 [EFFECTIVITY] = error_is_known ? at.error / error : NAN,
                                 [BOUND] = study_error_bound(study, quantity, cycle)};
  table_add_row(table);
  if (which < 0)
    table_set_text(table, "quantity", study->problem->quantities[quantity].name);
  table_set_integer(table, "cycle", cycle);
  table_set_integer(table, "unknowns", study->cycles[cycle].n_unknowns);
  for (Column column = VALUE; column < N_REALS; ++column)
    if (has_column(study->problem, which, column) && isfinite(reals[column]))
      table_set_real(table, COLUMNS[column].name, reals[column]);
}

Table *convergence_table(const Study *study, int which) {
  const Problem *problem = study->problem;
  Table *table = table_create();
  if (which < 0)
    table_add_column(table, "quantity", COLUMN_TEXT, (ColumnStyle){0});
  table_add_column(table, "cycle", COLUMN_INTEGER, (ColumnStyle){0});
  table_add_column(table, "unknowns", COLUMN_INTEGER, (ColumnStyle){0});
  for (Column column = VALUE; column < N_REALS; ++column)
    if (has_column(problem, which, column))
      table_add_column(table, COLUMNS[column].name, COLUMN_REAL, COLUMNS[column].style);
  for (int q = 0; q < problem->n_quantities; ++q) {
    const bool listed = which == q || which == EVERY_QUANTITY ||
                        (which == QUANTITIES_OF_INTEREST && quantity_is_of_interest(problem, q));
    for (int c = 0; c < study->n_cycles && listed; ++c)
      add_row(table, study, which, q, c);
  }
  return table;
}
