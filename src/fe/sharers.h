// Which other ranks have each local node.
#pragma once

#include "src/fe/space.h"

typedef struct {
  int32_t *starts; // per node: into the ranks
  int *ranks;
  int *found;
} Sharers;

// Collective.
Sharers sharers_create(const Space *space);
void sharers_clear(Sharers *sharers);

// The distinct ranks that have any of the nodes, in `found`; returns how many.
int sharers_of_nodes(const Sharers *sharers, int n_nodes, const int32_t *nodes);
