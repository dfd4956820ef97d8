#include "mg/coarse/coarsening.h"

#include <string.h>

#include "src/base/memory.h"

enum { MAX_PARENTS = 8 }; // as many as the middle of eight hexahedra has

// A Galerkin product keeps the finer level's pressure Laplacian, which is too weak for larger
// cells.
static const double STABILISATION_GROWTH = 2;

// `sites` has the site of each local vertex that is coarse, and else NO_INDEX.
static int find_parents(const SparseMatrix *graph, const GlobalIndex *sites, int vertex, Site site,
                        int32_t parents[MAX_PARENTS]) {
  if (sites[vertex] != NO_INDEX) {
    parents[0] = vertex;
    return 1;
  }
  int n = 0;
  for (size_t k = graph->starts[vertex]; k < graph->starts[vertex + 1] && n < MAX_PARENTS; ++k)
    if (sites[graph->columns[k]] != NO_INDEX && sites[graph->columns[k]] <= site)
      parents[n++] = graph->columns[k];
  return n;
}

// Greedily, kind after kind. Two ranks may each choose one of two neighbours, which does no harm.
static GlobalIndex *choose_coarse(const SparseMatrix *graph, const VertexKind *kinds) {
  GlobalIndex *sites = indices_create(graph->n_local);
  for (int round = 0; round < 2 * N_SITES; ++round) {
    int32_t parents[MAX_PARENTS];
    for (int i = 0; i < graph->n_owned; ++i)
      if (kinds[i].site != NO_SITE &&
          kinds[i].is_from_a_split * N_SITES + (int)kinds[i].site == round &&
          find_parents(graph, sites, i, kinds[i].site, parents) == 0)
        sites[i] = kinds[i].site;
    exchange_fetch_indices(graph->exchange, 1, sites, sites + graph->n_owned);
  }
  return sites;
}

// MAX_PARENTS places for each local vertex, of which those left over have NO_INDEX.
static GlobalIndex *number_parents(const SparseMatrix *graph, const VertexKind *kinds,
                                   const GlobalIndex *sites, GlobalIndex first) {
  GlobalIndex *numbers = indices_create(graph->n_local);
  for (int i = 0; i < graph->n_owned; ++i)
    if (sites[i] != NO_INDEX || kinds[i].is_kept)
      numbers[i] = first++;
  exchange_fetch_indices(graph->exchange, 1, numbers, numbers + graph->n_owned);
  GlobalIndex *all = indices_create((int64_t)graph->n_local * MAX_PARENTS);
  for (int i = 0; i < graph->n_owned; ++i) {
    int32_t parents[MAX_PARENTS] = {i};
    const int n = kinds[i].is_kept ? 1 : find_parents(graph, sites, i, kinds[i].site, parents);
    for (int p = 0; p < n; ++p)
      all[(size_t)i * MAX_PARENTS + p] = numbers[parents[p]];
  }
  exchange_fetch_indices(graph->exchange, MAX_PARENTS, all,
                         all + (size_t)graph->n_owned * MAX_PARENTS);
  free(numbers);
  return all;
}

Coarsening *coarsening_create(const BlockMatrix *fine, const VertexKind *kinds) {
  const SparseMatrix *graph = fine->graph;
  Coarsening *self = NEW(Coarsening, 1);
  self->fine = fine;
  GlobalIndex *sites = choose_coarse(graph, kinds);
  self->coarse_kinds = NEW(VertexKind, graph->n_owned);
  for (int i = 0; i < graph->n_owned; ++i)
    if (sites[i] != NO_INDEX || kinds[i].is_kept)
      self->coarse_kinds[self->n_coarse++] = (VertexKind){
          .site = sites[i] != NO_INDEX ? kinds[i].site : NO_SITE, .is_kept = kinds[i].is_kept};
  Ownership coarse = ownership_create(graph->ownership.comm, self->n_coarse);
  GlobalIndex *parents = number_parents(graph, kinds, sites, ownership_first(&coarse));
  free(sites);
  self->starts = NEW(int, graph->n_local + 1);
  int n = 0;
  for (int i = 0; i < graph->n_local; self->starts[++i] = n)
    for (size_t k = (size_t)i * MAX_PARENTS; k < (size_t)(i + 1) * MAX_PARENTS; ++k)
      if (parents[k] != NO_INDEX)
        parents[n++] = parents[k];
  self->parents = RESIZE(GlobalIndex, parents, n);
  const int n_copies = self->starts[graph->n_owned];
  self->exchange = exchange_create(&coarse, n_copies, self->parents);
  self->copies = NEW(double, (size_t)n_copies *(size_t)fine->width);
  ownership_destroy(&coarse);
  return self;
}

void coarsening_destroy(Coarsening *coarsening) {
  if (!coarsening)
    return;
  exchange_destroy(coarsening->exchange);
  free(coarsening->coarse_kinds);
  free(coarsening->starts);
  free(coarsening->parents);
  free(coarsening->copies);
  free(coarsening);
}

static double parent_weight(const Coarsening *coarsening, int vertex) {
  return 1.0 / (coarsening->starts[vertex + 1] - coarsening->starts[vertex]);
}

typedef struct {
  int n, capacity;
  GlobalIndex *columns;
  double (*blocks)[MAX_BLOCK_SIZE];
} CoarseRow;

static double *block_in_row(CoarseRow *row, GlobalIndex column) {
  for (int k = 0; k < row->n; ++k)
    if (row->columns[k] == column)
      return row->blocks[k];
  if (row->n == row->capacity) {
    row->capacity = 2 * row->capacity + 16;
    row->columns = RESIZE(GlobalIndex, row->columns, row->capacity);
    row->blocks = memory_resized(row->blocks, (size_t)row->capacity, sizeof *row->blocks);
  }
  row->columns[row->n] = column;
  return memset(row->blocks[row->n++], 0, sizeof *row->blocks);
}

// A row of A P, times the weight of the vertex's parents. Only its columns, if that is all it
// needs.
static void find_row(const Coarsening *coarsening, int vertex, bool with_values, CoarseRow *row) {
  const SparseMatrix *graph = coarsening->fine->graph;
  const int size = with_values ? coarsening->fine->width * coarsening->fine->width : 0;
  row->n = 0;
  for (size_t k = graph->starts[vertex]; k < graph->starts[vertex + 1]; ++k) {
    const int32_t column = graph->columns[k];
    const double weight = parent_weight(coarsening, vertex) * parent_weight(coarsening, column);
    const double *block = block_matrix_at(coarsening->fine, k);
    for (int p = coarsening->starts[column]; p < coarsening->starts[column + 1]; ++p) {
      double *sum = block_in_row(row, coarsening->parents[p]);
      for (int m = 0; m < size; ++m)
        sum[m] += weight * block[m];
    }
  }
}

BlockMatrix *coarsening_create_matrix(const Coarsening *coarsening) {
  const SparseMatrix *graph = coarsening->fine->graph;
  Triplets pattern = {0};
  CoarseRow row = {0};
  for (int i = 0; i < graph->n_owned; ++i) {
    find_row(coarsening, i, false, &row);
    for (int p = coarsening->starts[i]; p < coarsening->starts[i + 1]; ++p)
      for (int k = 0; k < row.n; ++k)
        triplets_add(&pattern, coarsening->parents[p], row.columns[k], 0);
  }
  free(row.columns);
  free(row.blocks);
  return block_matrix_create(graph->ownership.comm, coarsening->fine->width, coarsening->n_coarse,
                             &pattern);
}

void coarsening_project(const Coarsening *coarsening, BlockMatrix *coarse) {
  CoarseRow row = {0};
  block_matrix_zero(coarse);
  for (int i = 0; i < coarsening->fine->graph->n_owned; ++i) {
    find_row(coarsening, i, true, &row);
    for (int k = 0; k < row.n && coarse->width > DIM; ++k)
      row.blocks[k][coarse->width * coarse->width - 1] *= STABILISATION_GROWTH;
    for (int p = coarsening->starts[i]; p < coarsening->starts[i + 1]; ++p)
      for (int k = 0; k < row.n; ++k)
        block_matrix_add(coarse, coarsening->parents[p], row.columns[k], row.blocks[k]);
  }
  block_matrix_finish(coarse);
  free(row.columns);
  free(row.blocks);
}

void coarsening_prolongate(const Coarsening *coarsening, const double *coarse, double *fine) {
  const int width = coarsening->fine->width;
  exchange_fetch(coarsening->exchange, width, coarse, coarsening->copies);
  for (int i = 0; i < coarsening->fine->graph->n_owned; ++i)
    for (int p = coarsening->starts[i]; p < coarsening->starts[i + 1]; ++p)
      for (int d = 0; d < width; ++d)
        fine[(size_t)i * width + d] +=
            parent_weight(coarsening, i) * coarsening->copies[(size_t)p * width + d];
}

void coarsening_restrict(const Coarsening *coarsening, const double *fine, double *coarse) {
  const int width = coarsening->fine->width;
  for (int i = 0; i < coarsening->fine->graph->n_owned; ++i)
    for (int p = coarsening->starts[i]; p < coarsening->starts[i + 1]; ++p)
      for (int d = 0; d < width; ++d)
        coarsening->copies[(size_t)p * width + d] =
            parent_weight(coarsening, i) * fine[(size_t)i * width + d];
  exchange_add_back(coarsening->exchange, width, coarsening->copies, coarse);
}
