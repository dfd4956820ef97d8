// The level below a large imported mesh. It has the same cells, but unknowns only at their
// vertices: a quarter as many in 2D and a seventh in 3D. Its matrix is assembled.
#pragma once

#include "mg/algebra/v_cycle.h"
#include "mg/coarse/matrix_solver.h"
#include "mg/coarse/vertex_space.h"

typedef struct {
  CycleLevel base;
  VertexSpace vertices;
  BlockMatrix *matrix;
  MatrixSolver *solver; // owns the matrix
} VertexLevel;

// All collective. The operator is the imported mesh's, and must be up to date for an update.
VertexLevel *vertex_level_create(const LevelOperator *op, bool keeps_solid);
Status vertex_level_update(VertexLevel *level, int n_fields, const double *cell_states,
                           Error *error);
void vertex_level_destroy(VertexLevel *level);
