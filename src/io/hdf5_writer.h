// An HDF5 file that all ranks write together. Private to src/io; every function is collective.
// A failure is only noted until the end, so that every rank still makes the same calls.
#pragma once

#include <hdf5.h>
#include <stdbool.h>

#include "src/base/error.h"
#include "src/base/hdf5_access.h"

// Runs a statement while HDF5 prints no errors, and then gives the embedding program its own
// setting back. The statement must not return.
#define WITH_HDF5_QUIET(statement)                                                                 \
  H5E_BEGIN_TRY {                                                                                  \
    statement;                                                                                     \
  }                                                                                                \
  H5E_END_TRY

typedef struct {
  MPI_Comm comm;
  const char *path;
  hid_t file;
  bool failed;
} Hdf5Writer;

// This rank's rows of a dataset, and how many there are in all.
typedef struct {
  int64_t first, count, total;
} RowRange;

// Fails unless the disk has room for n_bytes. A successful begin needs a finish. A failure of
// either may leave a partial file.
Status hdf5_begin(MPI_Comm comm, const char *path, int64_t n_bytes, Hdf5Writer *writer,
                  Error *error);
Status hdf5_finish(Hdf5Writer *writer, Error *error);

void hdf5_create_group(Hdf5Writer *writer, const char *name);

// `type` is HDF5's description of what the untyped pointer holds.
void hdf5_write_attribute(Hdf5Writer *writer, const char *name, hid_t type, const void *value);
void hdf5_write_rows(Hdf5Writer *writer, const char *path, hid_t type, RowRange rows, int n_columns,
                     const void *values);
