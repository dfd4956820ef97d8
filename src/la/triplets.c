#include "src/la/triplets.h"

#include <string.h>

#include "src/base/memory.h"

enum { TRIPLET_TAG = 1703, MESSAGE_LENGTH = 1 << 26 };

void triplets_reserve(Triplets *triplets, size_t capacity) {
  triplets->capacity = capacity;
  triplets->rows = RESIZE(GlobalIndex, triplets->rows, capacity);
  triplets->columns = RESIZE(GlobalIndex, triplets->columns, capacity);
  triplets->values = RESIZE(double, triplets->values, capacity);
}

void triplets_add(Triplets *triplets, GlobalIndex row, GlobalIndex column, double value) {
  if (triplets->n == triplets->capacity)
    triplets_reserve(triplets, 2 * triplets->capacity + 1024);
  triplets->rows[triplets->n] = row;
  triplets->columns[triplets->n] = column;
  triplets->values[triplets->n++] = value;
}

void triplets_clear(Triplets *triplets) {
  free(triplets->rows);
  free(triplets->columns);
  free(triplets->values);
  memset(triplets, 0, sizeof *triplets);
}

// In pieces, because MPI counts in int.
static void move_to_root(MPI_Comm comm, int sender, Triplets *triplets, size_t first, size_t n) {
  int rank;
  MPI_Comm_rank(comm, &rank);
  for (size_t at = first; at < first + n; at += MESSAGE_LENGTH) {
    const int count = (int)(first + n - at < MESSAGE_LENGTH ? first + n - at : MESSAGE_LENGTH);
    char *const arrays[] = {(char *)(triplets->rows + at), (char *)(triplets->columns + at),
                            (char *)(triplets->values + at)};
    for (int a = 0; a < 3; ++a)
      if (rank == sender)
        MPI_Send(arrays[a], count, MPI_INT64_T, 0, TRIPLET_TAG, comm);
      else
        MPI_Recv(arrays[a], count, MPI_INT64_T, sender, TRIPLET_TAG, comm, MPI_STATUS_IGNORE);
  }
}

void triplets_gather(MPI_Comm comm, Triplets *triplets) {
  int rank, n_ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &n_ranks);
  const uint64_t mine = triplets->n;
  uint64_t *counts = NEW(uint64_t, n_ranks), total = 0;
  MPI_Gather(&mine, 1, MPI_UINT64_T, counts, 1, MPI_UINT64_T, 0, comm);
  if (rank == 0) {
    for (int r = 0; r < n_ranks; ++r)
      total += counts[r];
    triplets_reserve(triplets, total);
    for (int r = 1; r < n_ranks; triplets->n += counts[r++])
      move_to_root(comm, r, triplets, triplets->n, counts[r]);
  } else {
    move_to_root(comm, rank, triplets, 0, triplets->n);
    triplets_clear(triplets);
  }
  free(counts);
}
