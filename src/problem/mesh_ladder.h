// The models that mesh_motion.model = auto climbs in a steady run: harmonic, elastic, conformal.
#pragma once

#include "src/problem/domain.h"

// NULL if the case fixes the model, or if none is left.
const MeshLaw *mesh_ladder_next(const Domain *domain);

// Whether the domain has left the model that it began with.
bool mesh_ladder_is_climbed(const Domain *domain);

// For every mesh and level of the domain, from its next evaluation on.
void mesh_ladder_climb(Domain *domain);
