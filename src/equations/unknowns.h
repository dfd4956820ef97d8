// The kinds of unknowns in a direction, which are also the kinds of equations in a residual.
#pragma once

#include "src/equations/equations.h"

// A set of kinds, as in FLUID | SOLID.
typedef uint8_t Unknowns;
enum {
  FLUID_VELOCITY = 1, // at the nodes that are not the solid's
  PRESSURE = 2,
  SOLID = 4, // the interface included
  MESH = 8,
  FLUID = FLUID_VELOCITY | PRESSURE,
  EVERYTHING = FLUID | SOLID | MESH,
};

Unknowns unknowns_present(const Domain *domain);

// The kind of each stored entry; none where the layout has room for an unknown that does not
// exist, such as a solid's pressure. Release with free().
Unknowns *unknowns_of_entries(const Domain *domain, const Layout *layout, const bool *solid_nodes);

// For each owned entry, the factor that turns its equation into a force at the form's last state.
void unknowns_row_scales(const WeakForm *form, double *scales);

// Collective: which local nodes belong to both fluid and solid. Release with free().
bool *interface_nodes(const Equations *equations);

// Collective: the cells within some layers of the interface, on either side. Release with free().
bool *interface_band(const Equations *equations, int n_layers);
