// A coarser level from a matrix's graph alone. The coarse vertices are an independent set, and each
// other vertex takes the mean of its coarse neighbours, its parents. On split simplices these are
// the file's own vertices, so the coarse space is P1 on the file's mesh.
#pragma once

#include "src/la/block_matrix.h"

// A vertex has parents only of its own site or an earlier one. So a stiff solid does not follow
// the fluid, nor a wall the interior. One without a site is kept, and no other's parent.
typedef enum {
  ON_A_SOLID,
  IN_A_SOLID,
  ON_THE_FLUID,
  IN_THE_FLUID,
  N_SITES,
  NO_SITE = N_SITES
} Site;

typedef struct {
  Site site;
  bool is_from_a_split; // made when the file's cells were split
  bool is_kept;         // on every level, as its own parent
} VertexKind;

typedef struct {
  const BlockMatrix *fine;
  int n_coarse;             // that this rank owns
  VertexKind *coarse_kinds; // of those
  int *starts;              // per local fine vertex, into the parents
  GlobalIndex *parents;
  Exchange *exchange; // a copy for each parent of an owned vertex
  double *copies;
} Coarsening;

// All collective. There is a kind for each owned vertex.
Coarsening *coarsening_create(const BlockMatrix *fine, const VertexKind *kinds);
void coarsening_destroy(Coarsening *coarsening);

// The pattern of P^T A P, and its values, with a stronger stabilisation of the pressure.
BlockMatrix *coarsening_create_matrix(const Coarsening *coarsening);
void coarsening_project(const Coarsening *coarsening, BlockMatrix *coarse);

// fine += P coarse, and coarse += P^T fine
void coarsening_prolongate(const Coarsening *coarsening, const double *coarse, double *fine);
void coarsening_restrict(const Coarsening *coarsening, const double *fine, double *coarse);
