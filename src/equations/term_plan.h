// The order in which a material's cell terms run, and the arrays of point values that each reads
// and writes. A result takes the place of an argument that no later term reads, so that a batch
// stays in the first-level cache.
#pragma once

#include "src/terms/cell_term.h"

// Array s < N_SLOTS starts with the argument's slot s.
enum { N_POINT_ARRAYS = 2 * N_SLOTS, NO_ARRAY = -1 };

typedef struct {
  int term; // its place in the list that the plan was made for
  bool adds[N_SLOTS];
} PlanStep;

typedef struct {
  int n_steps;
  PlanStep steps[MAX_TERMS];
  bool reads[N_SLOTS];
  int results[N_SLOTS]; // the array with each slot of the result, or NO_ARRAY if that is zero
} TermPlan;

// The terms read only these fields.
TermPlan term_plan(int n_terms, const CellTerm *const *terms, FieldSet fields, bool transposed);

// Whether the fields have a part in this slot of a state.
bool fields_have_variable(FieldSet fields, Variable variable);
