#include "src/mesh/forest.h"

#include <string.h>

#include "src/base/memory.h"

enum { TRANSFER_TAG = 1704 };

Forest *forest_create(MPI_Comm comm, Connectivity *connectivity, int level) {
  Forest *forest = p4est_new_ext(comm, connectivity, 0, level, true, 0, NULL, NULL);
  forest_partition(forest, NULL, 0, NULL);
  return forest;
}

Forest *forest_copy(Forest *forest) {
  return p4est_copy(forest, false);
}

void forest_destroy(Forest *forest) {
  if (forest)
    p4est_destroy(forest);
}

static sc_array_t *quadrants_of(const Forest *forest, p4est_topidx_t tree) {
  return &p4est_tree_array_index(forest->trees, tree)->quadrants;
}

Cell *forest_cells(const Forest *forest) {
  Cell *cells = NEW(Cell, forest->local_num_quadrants), *cell = cells;
  for (p4est_topidx_t t = forest->first_local_tree; t <= forest->last_local_tree; ++t)
    for (size_t i = 0; i < quadrants_of(forest, t)->elem_count; ++i, ++cell) {
      const p4est_quadrant_t *quadrant = p4est_quadrant_array_index(quadrants_of(forest, t), i);
      *cell = (Cell){.tree = t, .level = quadrant->level};
      quadrant_corner(quadrant, cell->corner);
    }
  return cells;
}

int forest_finest_level(const Forest *forest) {
  int level = 0;
  for (p4est_topidx_t t = forest->first_local_tree; t <= forest->last_local_tree; ++t)
    level = SC_MAX(level, p4est_tree_array_index(forest->trees, t)->maxlevel);
  MPI_Allreduce(MPI_IN_PLACE, &level, 1, MPI_INT, MPI_MAX, forest->mpicomm);
  return level;
}

// p4est's callbacks see only the quadrant, so marks and weights travel in its spare integer.
static void label_quadrants(Forest *forest, const Mark *marks, const int *weights) {
  int c = 0;
  for (p4est_topidx_t t = forest->first_local_tree; t <= forest->last_local_tree; ++t)
    for (size_t i = 0; i < quadrants_of(forest, t)->elem_count; ++i, ++c)
      p4est_quadrant_array_index(quadrants_of(forest, t), i)->p.user_int =
          weights ? weights[c] : (int)(marks ? marks[c] : REFINE);
}

static int label_of(Forest *forest, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
  (void)forest, (void)tree;
  return quadrant->p.user_int;
}

static void label_as_kept(Forest *forest, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
  (void)forest, (void)tree;
  quadrant->p.user_int = KEEP;
}

static int is_refined(Forest *forest, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
  return label_of(forest, tree, quadrant) == REFINE;
}

static int is_merged(Forest *forest, p4est_topidx_t tree, p4est_quadrant_t *family[]) {
  for (int i = 0; i < N_CHILDREN; ++i)
    if (label_of(forest, tree, family[i]) != COARSEN)
      return false;
  return true;
}

void forest_adapt(Forest *forest, const Mark *marks) {
  label_quadrants(forest, marks, NULL);
  p4est_coarsen(forest, false, is_merged, label_as_kept);
  p4est_refine_ext(forest, false, DEEPEST_LEVEL, is_refined, label_as_kept, NULL);
  if (marks)
    p4est_balance(forest, P4EST_CONNECT_FULL, NULL);
}

static int is_on_level(Forest *forest, p4est_topidx_t tree, p4est_quadrant_t *family[]) {
  (void)tree;
  return family[0]->level == *(const int *)forest->user_pointer;
}

void forest_drop_level(Forest *forest, int finest) {
  forest->user_pointer = &finest;
  p4est_coarsen(forest, false, is_on_level, NULL);
  forest->user_pointer = NULL;
}

void forest_partition(Forest *forest, const int *weights, int width, double **data) {
  if (forest->mpisize == 1)
    return;
  const size_t n_starts = (size_t)forest->mpisize + 1;
  p4est_gloidx_t *starts = memcpy(NEW(p4est_gloidx_t, n_starts), forest->global_first_quadrant,
                                  n_starts * sizeof *starts);
  if (weights)
    label_quadrants(forest, NULL, weights);
  p4est_partition_ext(forest, true, weights ? label_of : NULL);
  if (data) {
    double *moved = NEW_ALIGNED(double, (size_t)forest->local_num_quadrants *(size_t)width);
    p4est_transfer_fixed(forest->global_first_quadrant, starts, forest->mpicomm, TRANSFER_TAG,
                         moved, *data, (size_t)width * sizeof(double));
    free(*data);
    *data = moved;
  }
  free(starts);
}
