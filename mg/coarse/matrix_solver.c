#include "mg/coarse/matrix_solver.h"

#include <math.h>

#include "mg/algebra/v_cycle.h"
#include "src/base/memory.h"
#include "src/base/timer.h"
#include "src/la/block_ilu.h"
#include "src/la/fgmres.h"
#include "src/la/sparse_lu.h"

// Of vertices: a factorisation of this many takes a second or two.
static const GlobalIndex MOST_FACTORISED = DIM == 2 ? 120000 : 12000;

// An iteration costs about a twentieth of a cycle on the imported mesh.
static const double TOLERANCE = 0.05;
enum { MAX_ITERATIONS = 20 };

typedef struct MatrixLevel MatrixLevel;
struct MatrixLevel {
  CycleLevel base;
  VectorShape shape;
  BlockMatrix *matrix;
  SparseLu *factorisation; // the last level has this, and the others all that follows
  BlockIlu *ilu;
  Coarsening *coarsening;
  MatrixLevel *coarser;
};

// One side of S A M S^-1, for the row scales S and the cycle M.
typedef struct {
  LinearMap map;
  const MatrixSolver *solver;
} Side;

struct MatrixSolver {
  MatrixLevel *finest;
  Side matrix, preconditioner;
  Fgmres *fgmres;
  double *scales, *scaled_b;
};

static const MatrixLevel *matrix_level(const CycleLevel *level) {
  return (const MatrixLevel *)level;
}

static void find_residual(const CycleLevel *level, Orientation orientation) {
  timer_start(TIMER_LEVEL_OPERATORS);
  vector_copy(matrix_level(level)->shape, level->b, level->r);
  block_matrix_multiply_add(matrix_level(level)->matrix, orientation, -1, level->x, level->r);
  timer_stop();
}

static void solve(const CycleLevel *level, Orientation orientation) {
  sparse_lu_solve(matrix_level(level)->factorisation, orientation, level->b, level->x);
}

static void smooth(const CycleLevel *level, Orientation orientation, SmoothingPhase phase) {
  const MatrixLevel *self = matrix_level(level);
  if (phase == PRE_SMOOTHING) {
    vector_zero(self->shape, level->x);
    vector_copy(self->shape, level->b, level->r);
  } else {
    find_residual(level, orientation);
  }
  timer_start(TIMER_SMOOTHERS);
  block_ilu_solve(self->ilu, orientation, level->r);
  vector_add(self->shape, 1, level->r, level->x);
  timer_stop();
}

static void restrict_residual(const CycleLevel *level, Orientation orientation) {
  (void)orientation;
  const MatrixLevel *self = matrix_level(level);
  vector_zero(self->coarser->shape, level->coarser->b);
  coarsening_restrict(self->coarsening, level->r, level->coarser->b);
}

static void add_correction(const CycleLevel *level, Orientation orientation) {
  (void)orientation;
  coarsening_prolongate(matrix_level(level)->coarsening, level->coarser->x, level->x);
}

static const CycleLevelType MATRIX_LEVEL = {.find_residual = find_residual,
                                            .solve = solve,
                                            .smooth = smooth,
                                            .restrict_residual = restrict_residual,
                                            .add_correction = add_correction};

// A graph of many separate parts ceases to shrink.
static MatrixLevel *create_levels(BlockMatrix *matrix, const VertexKind *kinds,
                                  const BlockMatrix *finer) {
  const Ownership *vertices = &matrix->graph->ownership;
  const GlobalIndex total = ownership_total(vertices);
  const size_t n = (size_t)matrix->graph->n_owned * (size_t)matrix->width;
  MatrixLevel *level = NEW(MatrixLevel, 1);
  level->shape = (VectorShape){vertices->comm, n, n};
  level->matrix = matrix;
  if (finer &&
      (total <= MOST_FACTORISED || 2 * total > ownership_total(&finer->graph->ownership))) {
    level->factorisation = sparse_lu_create(vertices->comm, (int)n);
  } else {
    level->ilu = block_ilu_create(matrix);
    level->coarsening = coarsening_create(matrix, kinds);
    level->coarser = create_levels(coarsening_create_matrix(level->coarsening),
                                   level->coarsening->coarse_kinds, matrix);
  }
  level->base = cycle_level_create(&MATRIX_LEVEL, level->coarser ? &level->coarser->base : NULL,
                                   level->shape);
  return level;
}

static void destroy_levels(MatrixLevel *level) {
  if (!level)
    return;
  destroy_levels(level->coarser);
  sparse_lu_destroy(level->factorisation);
  block_ilu_destroy(level->ilu);
  coarsening_destroy(level->coarsening);
  block_matrix_destroy(level->matrix);
  cycle_level_clear(&level->base);
  free(level);
}

// NOLINTNEXTLINE(readability-non-const-parameter): LinearMap sets the signature
static void apply_matrix(LinearMap *self, Orientation orientation, double *x, double *y) {
  const MatrixSolver *solver = ((const Side *)self)->solver;
  timer_start(TIMER_LEVEL_OPERATORS);
  vector_zero(solver->finest->shape, y);
  block_matrix_multiply_add(solver->finest->matrix, orientation, 1, x, y);
  for (size_t i = 0; i < solver->finest->shape.n_owned; ++i)
    y[i] *= solver->scales[i];
  timer_stop();
}

// NOLINTNEXTLINE(readability-non-const-parameter): LinearMap sets the signature
static void apply_cycle(LinearMap *self, Orientation orientation, double *r, double *z) {
  const MatrixSolver *solver = ((const Side *)self)->solver;
  const MatrixLevel *finest = solver->finest;
  for (size_t i = 0; i < finest->shape.n_owned; ++i)
    finest->base.b[i] = r[i] / solver->scales[i];
  v_cycle_run(&finest->base, orientation);
  vector_copy(finest->shape, finest->base.x, z);
}

MatrixSolver *matrix_solver_create(BlockMatrix *matrix, const VertexKind *kinds) {
  MatrixSolver *solver = NEW(MatrixSolver, 1);
  MatrixLevel *finest = create_levels(matrix, kinds, NULL);
  *solver = (MatrixSolver){.finest = finest,
                           .matrix = {{apply_matrix}, solver},
                           .preconditioner = {{apply_cycle}, solver},
                           .fgmres = fgmres_create(finest->shape),
                           .scales = vector_create(finest->shape),
                           .scaled_b = vector_create(finest->shape)};
  return solver;
}

void matrix_solver_destroy(MatrixSolver *solver) {
  if (!solver)
    return;
  destroy_levels(solver->finest);
  fgmres_destroy(solver->fgmres);
  free(solver->scales);
  free(solver->scaled_b);
  free(solver);
}

// With these, the residual's norm is that of an energy, whatever the units and materials.
static void find_scales(const BlockMatrix *matrix, double *scales) {
  const int width = matrix->width;
  for (int i = 0; i < matrix->graph->n_owned; ++i) {
    const double *block = block_matrix_at(matrix, block_matrix_find(matrix, i, i));
    for (int d = 0; d < width; ++d)
      *scales++ = block[d * width + d] != 0 ? 1 / sqrt(fabs(block[d * width + d])) : 1;
  }
}

Status matrix_solver_update(MatrixSolver *solver, Error *error) {
  const MatrixLevel *level = solver->finest;
  find_scales(level->matrix, solver->scales);
  for (; level->coarser; level = level->coarser) {
    block_ilu_factorise(level->ilu);
    coarsening_project(level->coarsening, level->coarser->matrix);
  }
  Triplets triplets = block_matrix_triplets(level->matrix);
  return sparse_lu_factorise(level->factorisation, &triplets, error);
}

void matrix_solver_solve(MatrixSolver *solver, Orientation orientation, const double *b,
                         double *x) {
  for (size_t i = 0; i < solver->finest->shape.n_owned; ++i)
    solver->scaled_b[i] = b[i] * solver->scales[i];
  const KrylovTask task = {.matrix = &solver->matrix.map,
                           .preconditioner = &solver->preconditioner.map,
                           .orientation = orientation,
                           .tolerance = TOLERANCE,
                           .max_iterations = MAX_ITERATIONS};
  fgmres_solve(solver->fgmres, task, solver->scaled_b, x);
}
