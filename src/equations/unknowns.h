// Which field each entry of a direction, or of a residual, belongs to.
#pragma once

#include "src/equations/equations.h"

// The field of each stored entry; none where the layout has room for an unknown that does not
// exist, such as a solid's pressure. Release with free().
FieldSet *unknowns_of_entries(const Domain *domain, const Layout *layout, const bool *solid_nodes);

// For each owned entry, the factor that turns its equation into a force at the form's last state.
void unknowns_row_scales(const WeakForm *form, double *scales);

// Collective: which local nodes belong to both fluid and solid. Release with free().
bool *interface_nodes(const Equations *equations);

// Collective: the cells within some layers of the interface, on either side. Release with free().
bool *interface_band(const Equations *equations, int n_layers);
