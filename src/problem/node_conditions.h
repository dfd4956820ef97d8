// What the regions and the boundary conditions mean for each node of a space.
#pragma once

#include "src/fe/constraints.h"
#include "src/problem/domain.h"
#include "src/problem/fields.h"

// A field at an owned node whose value is given by a formula, or is zero.
typedef struct {
  int32_t slot;
  const FieldValue *value; // NULL for zero
} PrescribedValue;

typedef struct {
  bool *solid;              // a local node
  Constraints *constraints; // on directions
  int n_prescribed;
  PrescribedValue *prescribed;
} NodeConditions;

// Collective. Where conditions meet, a wall overrides a velocity, a given motion of the mesh
// overrides its resting, and either overrides sliding.
NodeConditions *node_conditions_create(const Domain *domain, const Space *space);
void node_conditions_destroy(NodeConditions *conditions);
