// Exact solves on each cell's unknowns: Vanka's smoother for a flow, Schwarz's for a solid.
// S = sum over the cells of W A_cell^-1, where W divides by the number of patches at each node.
#include "mg/smoothers/line_patches.h"
#include "mg/smoothers/patch_matrices.h"
#include "mg/smoothers/smoother.h"
#include "src/base/memory.h"
#include "src/la/dense_batch.h"

// In a flow the eigenvalues of S A are complex, so every step has the same factor.
static const double VANKA_DAMPING = 0.8;

// A solid is positive definite, so a wide polynomial is safe. The range is that of its rough modes,
// after the division by SOLID_EXCESS.
static const double SOLID_LOWEST = 0.3 / SOLID_EXCESS, SOLID_HIGHEST = 1.75;

typedef struct {
  Smoother base;
  const LevelOperator *op;
  PatchMatrices *matrices;
  LinePatches *lines; // take the place of their cells' own patches
  double *weights;    // W, per node
  // Assembly fills this with [batch][row][column] in single precision. The packed inverses, with W
  // and the constraints in them, then overwrite it from the front.
  char *storage;
} PatchSmoother;

KERNEL static void invert_batch(const PatchSmoother *smoother, const Batch *batch,
                                const Single *matrix, Real *work, char *packed) {
  const LevelOperator *op = smoother->op;
  const int n = op->op.layout.n_cell_unknowns;
  for (int k = 0; k < n * n; ++k)
    work[k] = real_from_single(matrix[k]);
  for (int l = 0; l < batch->n_cells; ++l)
    patch_matrix_constrain(op, batch->cells[l], (double *)work + l);
  line_patches_add_cells(smoother->lines, batch, work);
  dense_invert(n, work);
  for (int l = 0; l < batch->n_cells; ++l)
    constraints_project_matrix(op->constraints, &op->op.layout, batch->cells[l], LANES,
                               (double *)work + l);
  Real damping;
  for (int l = 0; l < LANES; ++l)
    damping[l] = line_patches_hold(smoother->lines, batch->cells[l])
                     ? 0
                     : patch_damping(op, batch->cells[l]);
  Real factors[MAX_CELL_UNKNOWNS];
  for (int row = 0; row < n; ++row)
    factors[row] = row < DIM * N_NODES
                       ? damping * gather_lanes(smoother->weights, batch->nodes[row % N_NODES], 1)
                       : damping * pressure_damping(op);
  dense_pack(n, work, factors, packed);
}

static void update(Smoother *self) {
  const PatchSmoother *smoother = (const PatchSmoother *)self;
  const CellOperator *op = &smoother->op->op;
  const int n = op->layout.n_cell_unknowns;
  const size_t size = (size_t)n * (size_t)n, bytes = dense_packed_bytes(n),
               n_batches = (size_t)op->n_batches;
  Single *matrices = (Single *)smoother->storage;
  patch_matrices_assemble(smoother->matrices, matrices);
  Real *work = NEW_ALIGNED(Real, size);
  for (int b = 0; b < op->n_batches; ++b)
    if (level_operator_smooths(smoother->op, b))
      invert_batch(smoother, &op->batches[b], matrices + b * size, work,
                   smoother->storage + b * bytes);
  free(work);
  memory_discard(smoother->storage + n_batches * bytes,
                 n_batches * (size * sizeof(Single) - bytes));
  line_patches_factorise(smoother->lines);
}

static void correct(const Smoother *self, Orientation orientation, double factor, double *r,
                    double *x) {
  const PatchSmoother *smoother = (const PatchSmoother *)self;
  const CellOperator *op = &smoother->op->op;
  const int n = op->layout.n_cell_unknowns;
  layout_update_ghosts(&op->layout, r);
  layout_zero_ghosts(&op->layout, x);
  for (int b = 0; b < op->n_batches; ++b) {
    if (!level_operator_smooths(smoother->op, b))
      continue;
    Real values[MAX_CELL_UNKNOWNS];
    batch_gather(&op->batches[b], &op->layout, r, values);
    dense_packed_multiply(n, orientation, smoother->storage + b * dense_packed_bytes(n), values);
    batch_scatter(&op->batches[b], &op->layout, factor, values, x);
  }
  line_patches_correct(smoother->lines, orientation, factor, smoother->weights, r, x);
  layout_add_ghosts_back(&op->layout, x);
}

static void destroy(Smoother *self) {
  PatchSmoother *smoother = (PatchSmoother *)self;
  patch_matrices_destroy(smoother->matrices);
  line_patches_destroy(smoother->lines);
  free(smoother->weights);
  free(smoother->storage);
  free(smoother);
}

static double *overlap_weights(const LevelOperator *op, const LinePatches *lines) {
  const Space *space = op->space;
  double *weights = NEW(double, space->n_nodes);
  for (int c = 0; c < space->n_cells; ++c)
    for (int i = 0; i < N_NODES; ++i)
      weights[space->nodes[c][i]] += space->cells[c].level == op->level->level;
  line_patches_discount(lines, weights);
  space_share_sum(space, 1, weights);
  for (int i = 0; i < space->n_nodes; ++i)
    weights[i] = 1 / SC_MAX(weights[i], 1);
  return weights;
}

Smoother *patch_smoother_create(const LevelOperator *op) {
  const size_t n = (size_t)op->op.layout.n_cell_unknowns;
  LinePatches *lines = line_patches_create(op);
  PatchSmoother *smoother = NEW(PatchSmoother, 1);
  *smoother =
      (PatchSmoother){.base = {.lowest = 1 / VANKA_DAMPING,
                               .highest = 1 / VANKA_DAMPING,
                               .update = update,
                               .correct = correct,
                               .destroy = destroy},
                      .op = op,
                      .matrices = patch_matrices_create(op),
                      .lines = lines,
                      .weights = overlap_weights(op, lines),
                      .storage = (char *)NEW_ALIGNED(Single, n * n * (size_t)op->op.n_batches)};
  if (op->block == BLOCK_SOLID) {
    smoother->base.lowest = SOLID_LOWEST;
    smoother->base.highest = SOLID_HIGHEST;
  }
  return &smoother->base;
}
