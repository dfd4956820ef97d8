#include "src/equations/term_plan.h"

bool fields_have_variable(FieldSet fields, Variable variable) {
  for (int f = 0; f < N_FIELDS; ++f)
    if (fields >> f & 1 && field_table[f].variable == variable)
      return true;
  return false;
}

// On the side of the unknowns, or else of the equations.
static bool touches(const CellTerm *term, FieldSet fields, bool of_unknowns, Variable slot) {
  return of_unknowns ? fields_have_variable(term->reads & fields, slot)
                     : fields_of_equation(term->tests, slot) != 0;
}

TermPlan term_plan(int n_terms, const CellTerm *const *terms, FieldSet fields, bool transposed) {
  TermPlan plan = {.n_steps = n_terms, .results = {NO_ARRAY, NO_ARRAY}};
  int last_readers[N_POINT_ARRAYS] = {0};
  bool is_taken[N_POINT_ARRAYS] = {false};
  for (int i = 0; i < n_terms; ++i) {
    plan.steps[i].term = transposed ? n_terms - 1 - i : i;
    for (Variable s = 0; s < (Variable)N_SLOTS; ++s)
      if (touches(terms[plan.steps[i].term], fields, !transposed, s)) {
        plan.reads[s] = true;
        last_readers[s] = i;
      }
  }
  for (int i = 0; i < n_terms; ++i)
    for (Variable s = 0; s < (Variable)N_SLOTS; ++s) {
      if (!touches(terms[plan.steps[i].term], fields, transposed, s))
        continue;
      plan.steps[i].adds[s] = plan.results[s] != NO_ARRAY;
      // First among the arrays that were read, as they are in the cache; then among all.
      for (int k = 0; k < N_SLOTS + N_POINT_ARRAYS && plan.results[s] == NO_ARRAY; ++k) {
        const int array = k < N_SLOTS ? k : k - N_SLOTS;
        if (!is_taken[array] && last_readers[array] <= i && (k >= N_SLOTS || plan.reads[k])) {
          plan.results[s] = array;
          is_taken[array] = true;
        }
      }
    }
  return plan;
}
