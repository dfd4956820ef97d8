// Which material's cells fold, and what helps. All is of the state that the form last evaluated.
#pragma once

#include "src/equations/weak_form.h"

typedef struct {
  Distortion distortion;
  int material;
} WorstCell;

// Collective. Among the fluid's cells, or the solids'. Place and material hold if det F <= limit.
WorstCell worst_cell(const WeakForm *form, bool in_fluid, double limit);

// Collective. The least det F of the fluid once every cell is split, with the displacement as it
// is.
Distortion distortion_when_refined(const WeakForm *form, const double *state);

// Appends "; " and the cure for this material's collapse.
void inversion_add_cure(const Domain *domain, int material, Error *error);

// Collective, for a form with an inverted cell. Writes "cause; cure", and gives STATUS_DIVERGED.
Status inversion_fail(const WeakForm *form, Error *error);

// For a failure that is not the last word, or that gets a cure of its own.
void inversion_drop_cure(Error *error);
