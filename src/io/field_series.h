// Fields for ParaView and meshio: one HDF5 file per frame that all ranks write together, their
// index solution.xdmf, and last-frame.xdmf.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "src/base/error.h"

typedef enum { FIELD_ON_POINTS, FIELD_ON_CELLS } FieldLocation;

typedef struct {
  const char *name;
  FieldLocation location;
  int n_components; // 1, or dim: vectors are padded to three components in the file
  const double *values;
} OutputField;

// This rank's cells. Each has 3^dim points of its own, in lexicographic order, so that
// discontinuous fields stay unsmeared.
typedef struct {
  int dim;
  int n_cells;
  const double *points; // [n_cells][3^dim][dim]
  int n_fields;
  const OutputField *fields;
} Frame;

typedef struct FieldSeries FieldSeries;

// All collective. The series on disk is whole after every append, whenever the process dies.
FieldSeries *field_series_create(MPI_Comm comm, const char *directory);
Status field_series_append(FieldSeries *series, double time, const Frame *frame, Error *error);
void field_series_destroy(FieldSeries *series);

// Collective, on a new series. Takes over the frames on disk up to this time, and removes the rest.
// `has_frame` tells whether one of them is at that very time.
Status field_series_resume(FieldSeries *series, double time, bool *has_frame, Error *error);
