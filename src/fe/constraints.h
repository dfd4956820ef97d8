// Homogeneous constraints on the fields at nodes. A slot is one field at one node, numbered
// node * n_fields + field. It is free, fixed, or confined to the range of a projector.
#pragma once

#include "src/fe/layout.h"

enum { SLOT_FREE = -2, SLOT_FIXED = -1 };

typedef struct {
  double entries[DIM][DIM];
} Projector;

typedef struct {
  int32_t *kinds; // per slot: SLOT_FREE, SLOT_FIXED or an index into the projectors
  int n_projectors, n_constrained;
  Projector *projectors;
  int32_t *constrained; // the slots that are not free, ghosts included
  int capacity;
} Constraints;

// All slots start free. Each may be constrained once; no projector fixes it.
Constraints *constraints_create(int n_slots);
void constraints_add(Constraints *constraints, int32_t slot, const Projector *projector);
void constraints_destroy(Constraints *constraints);

// NULL for a slot that is free or fixed.
static inline const Projector *constraints_projector(const Constraints *constraints, int32_t slot) {
  return constraints->kinds[slot] >= 0 ? &constraints->projectors[constraints->kinds[slot]] : NULL;
}

// Projects the DIM components of one slot, which lie `stride` apart.
void constraints_project_slot(const Constraints *constraints, int32_t slot, size_t stride,
                              double *values);

// x <- P x on the owned entries
void constraints_project(const Constraints *constraints, const Layout *layout, double *x);

// A <- P A P for a cell's matrix, whose entries lie `stride` apart, row after row.
void constraints_project_matrix(const Constraints *constraints, const Layout *layout, int cell,
                                size_t stride, double *matrix);

// I - P of one slot: what makes P A P regular again.
Projector constraints_complement(const Constraints *constraints, int32_t slot);
