// One solver's run in a comparison, with what it cost.
#pragma once

#include "problems/driver/entry.h"

// A cycle or a time step. Times are those of the slowest rank.
typedef struct {
  Progress progress;       // without its pointers
  double *values, *errors; // per quantity
  double setup_seconds, solve_seconds;
  double megabytes; // the peak of all ranks above the start of the run; NaN if it is not known
} TrialRow;

typedef struct {
  Observer observer;
  MPI_Comm comm;
  char *name; // as it was given: solver[:key=value]...
  Problem *problem;
  int n_rows;
  TrialRow *rows;
  Status status;
  Error error;
  double setup_so_far, solve_so_far, bytes_at_start;
} Trial;

// All collective. Reads the case with the solver and its keys set, and checks it.
// Clear the trial whether or not this succeeds.
Status trial_prepare(MPI_Comm comm, const char *name, const char *case_path, int n_overrides,
                     const char *const *overrides, Trial *trial, Error *error);
void trial_clear(Trial *trial);

// Quietly, and without files. The outcome is the trial's status.
void trial_run(Trial *trial);
