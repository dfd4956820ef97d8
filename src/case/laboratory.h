// [laboratory]: the options of the literature's solvers, further convergence checks, and exports.
#pragma once

#include <stdbool.h>

typedef enum {
  INNER_MULTIGRID,
  INNER_KRYLOV,
  INNER_EXACT,
  INNER_VERTEX_PATCHES,
  INNER_SAME
} InnerSolver;
typedef enum { COMMUTATOR_SCALED, COMMUTATOR_UNSCALED, COMMUTATOR_WEIGHTED } Commutator;
typedef enum { SCHWARZ_ILU, SCHWARZ_EXACT } SchwarzSolver;
typedef enum { RELAXATION_AITKEN, RELAXATION_FIXED } Relaxation;

typedef enum {
  CHECKED_SOLID,
  CHECKED_VELOCITY,
  CHECKED_PRESSURE,
  CHECKED_INTERFACE,
  N_CHECKED_FIELDS
} CheckedField;

typedef enum { RESIDUAL_2, RESIDUAL_MAX, INCREMENT_2, INCREMENT_MAX, N_CHECKED_NORMS } CheckedNorm;

typedef struct {
  InnerSolver inner; // never INNER_SAME
  InnerSolver inner_fluid, inner_pressure, inner_solid, inner_mesh;
  double inner_tolerance;
  int inner_iterations;
  double alpha_p; // 0: auto
  Commutator commutator;
  int bgs_sweeps;
  double bgs_damping;
  SchwarzSolver schwarz_solver;
  int schwarz_subdomains; // 0: auto
  int schwarz_band;       // 0: the whole domain
  double schwarz_damping;
  Relaxation relaxation;
  double relaxation_factor;
  double coupling_tolerance; // never 0 once the case is read
  int max_coupling_iterations;
  double tolerances[N_CHECKED_FIELDS][N_CHECKED_NORMS]; // 0: not checked
  double linear_tolerance_beta;
  bool export_system;
  int export_error_iterations; // 0: no export
  int export_at, export_newton_step;
} LaboratorySection;
