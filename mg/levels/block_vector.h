// Moves between a level's system and the vectors of one of the solver's own level operators.
#pragma once

#include "mg/algebra/system.h"
#include "mg/levels/level_operator.h"

static inline Block block_of_unknowns(FieldSet kinds) {
  return kinds == FLUID   ? BLOCK_FLUID
         : kinds == SOLID ? BLOCK_SOLID
         : kinds == MESH  ? BLOCK_MESH
                          : BLOCK_MOMENTUM;
}

// `kinds` is MESH, or any set of the others. Their entries go to the block's nodes and cells; the
// others become zero. Collective, as is its transpose, which adds factor times the block's entries
// to x.
void block_vector_take(const System *system, const LevelOperator *op, FieldSet kinds, double *x,
                       double *in_block);
void block_vector_give(const System *system, const LevelOperator *op, FieldSet kinds, double factor,
                       const double *in_block, double *x);
