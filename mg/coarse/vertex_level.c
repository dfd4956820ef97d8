#include "mg/coarse/vertex_level.h"

#include "mg/coarse/vertex_matrix.h"
#include "src/base/memory.h"

static void solve(const CycleLevel *level, Orientation orientation) {
  sparse_lu_solve(((const VertexLevel *)level)->factorisation, orientation, level->b, level->x);
}

// No active unknown belongs to this level.
static void take_nothing(const CycleLevel *level, const double *r) {
  (void)r;
  vector_zero(((const VertexLevel *)level)->vertices.shape, level->b);
}

// NOLINTNEXTLINE(readability-non-const-parameter): CycleLevelType sets the signature
static void add_nothing(const CycleLevel *level, double *z) {
  (void)level, (void)z;
}

static const CycleLevelType VERTEX_LEVEL = {
    .solve = solve, .take_from_active = take_nothing, .add_to_active = add_nothing};

VertexLevel *vertex_level_create(const LevelOperator *op) {
  VertexLevel *level = NEW(VertexLevel, 1);
  level->vertices = vertex_space_create(op);
  const VectorShape shape = level->vertices.shape;
  level->base = cycle_level_create(&VERTEX_LEVEL, NULL, shape);
  level->factorisation = sparse_lu_create(shape.comm, (int)shape.n_owned);
  return level;
}

Status vertex_level_update(VertexLevel *level, int n_fields, const double *cell_states,
                           Error *error) {
  Triplets matrix = vertex_matrix_assemble(&level->vertices, n_fields, cell_states);
  return sparse_lu_factorise(level->factorisation, &matrix, error);
}

void vertex_level_destroy(VertexLevel *level) {
  if (!level)
    return;
  sparse_lu_destroy(level->factorisation);
  cycle_level_clear(&level->base);
  vertex_space_clear(&level->vertices);
  free(level);
}
