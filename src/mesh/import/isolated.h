// Arrays from a library that trusts its files, as HDF5 and netCDF do. A damaged one makes them
// crash, loop or fill the memory, so they read in a child process with limits on time and memory.
#pragma once

#include "src/mesh/import/arrays.h"

typedef struct {
  Name name, label;
  int64_t n_rows; // its first extent
  Numbers numbers;
} StoredArray;

typedef struct {
  int n;
  StoredArray *items; // sorted by name
} StoredArrays;

// Runs in the child. It must not call MPI, and need not release anything.
typedef void ArrayReader(const void *request);

// `n_bytes` is the file's size. `prefix` goes before a message. Empty after a failure.
StoredArrays isolated_read(Scanner *scanner, const char *prefix, size_t n_bytes,
                           ArrayReader *reader, const void *request);
StoredArray *stored_array(const StoredArrays *arrays, const char *name); // NULL if absent
void stored_arrays_free(StoredArrays *arrays);

// For the reader: zeroed room for an array, which raises the limits; handing over the array, which
// releases that room; and giving up.
Numbers isolated_reserve(const char *name, double n);
void isolated_send(const StoredArray *array);
_Noreturn void isolated_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
