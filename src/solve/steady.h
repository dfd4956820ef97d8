// A steady solve. If it fails from the given state, or ends in an unstable one, the loads rise from
// zero in steps, and a solid that buckles on the way is followed to its stable state. If the
// fluid's mesh folds on the way, the domain moves to the next model of mesh_ladder.h, for good.
#pragma once

#include "src/solve/nonlinear_solver.h"

// What the coarser meshes of a study have shown of its stability. Start from {0}.
typedef struct {
  int64_t n_solid_cells; // of the last mesh that was tested, and its ratio; see stability.h
  double ratio;
  int64_t n_first_cells; // the same of the mesh that later ones are compared with
  double first_ratio;
  bool is_settled; // finer meshes need no test
} StabilityRecord;

// Collective. The record may be NULL.
Status solve_steady(NonlinearSolver *nonlinear, LinearSolver *solver, double *state,
                    StabilityRecord *record, SolveReport *report, Error *error);
