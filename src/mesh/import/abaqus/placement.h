// Where *SYSTEM and *INSTANCE put nodes.
#pragma once

#include "src/mesh/import/scanner.h"

// x -> origin + sum_d x_d axes[d]
typedef struct {
  double origin[3], axes[3][3];
} Placement;

extern const Placement IN_PLACE;

void placement_apply(const Placement *placement, double x[3]);

// From the data lines of the heading that has just been read. Without any, nothing moves.
Placement read_system(Scanner *scanner);
Placement read_instance_placement(Scanner *scanner);
