// A block on the vertices of its level: the Galerkin product P^T A P, stabilised. Equal orders need
// a pressure Laplacian, and convection some diffusion along the flow.
#pragma once

#include "mg/coarse/vertex_space.h"
#include "src/la/block_matrix.h"

// Both collective. The cell states are those that the level's operator was updated with.
BlockMatrix *vertex_matrix_create(const VertexSpace *vertices);
void vertex_matrix_assemble(const VertexSpace *vertices, int n_fields, const double *cell_states,
                            BlockMatrix *matrix);
