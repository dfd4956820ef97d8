#include "src/case/parameter_rows.h"

// clang-format off
#define BLOCK_SOLVER(field) CHOICE(LaboratorySection, field), .fallback = "same", \
  ONE_OF("multigrid", "krylov", "exact", "vertex-patches", "same")

#define CHECK(name, field, norm, its_unit, what) \
  {ROW(name, VALUE_NUMBER, LaboratorySection, tolerances[field][norm], double), .fallback = "0", \
   FROM_TO(0, INFINITY), .unit = (its_unit), .meaning = "Newton's bound on the " what "; 0 for none."}

#define CHECKS(name, field, residual_unit, increment_unit) \
  CHECK(name "_residual_2", field, RESIDUAL_2, residual_unit, "2-norm of the " name " residual"), \
  CHECK(name "_residual_max", field, RESIDUAL_MAX, residual_unit, "largest " name " residual"), \
  CHECK(name "_increment_2", field, INCREMENT_2, increment_unit, "2-norm of the " name " increment"), \
  CHECK(name "_increment_max", field, INCREMENT_MAX, increment_unit, "largest " name " increment")

const Parameter laboratory_keys[] = {
  {CHOICE(LaboratorySection, inner), .fallback = "multigrid",
   ONE_OF("multigrid", "krylov", "exact", "vertex-patches"),
   .meaning = "How blocks are inverted: by a V-cycle, by FGMRES around one, or by factorisation. "
              "vertex-patches is the V-cycle on the augmented Lagrangian of janssen-wick."},
  {BLOCK_SOLVER(inner_fluid),
   .meaning = "Overrides inner for the block that holds the fluid's velocity."},
  {BLOCK_SOLVER(inner_pressure),
   .meaning = "Overrides inner for the commutator's pressure Poisson problems."},
  {BLOCK_SOLVER(inner_solid), .meaning = "Overrides inner for the solid."},
  {BLOCK_SOLVER(inner_mesh), .meaning = "Overrides inner for the mesh motion."},
  {NUMBER(LaboratorySection, inner_tolerance), .fallback = "1e-3", BETWEEN(0, 1),
   .meaning = "The residual reduction at which an inner Krylov iteration stops."},
  {INTEGER(LaboratorySection, inner_iterations), .fallback = "30", FROM_TO(1, 10000),
   .meaning = "An inner Krylov iteration also stops after this many iterations."},
  {NUMBER(LaboratorySection, alpha_p), .fallback = "auto", .automatic = 0, POSITIVE,
   .unit = "1/(Pa s)",
   .meaning = "janssen-wick: the pressure penalty; auto follows the flow's scales and time step."},
  {CHOICE(LaboratorySection, commutator), .fallback = "weighted",
   ONE_OF("scaled", "unscaled", "weighted"),
   .meaning = "heil-p1, heil-p2: scaled by the velocity mass matrix's diagonal, not at all, or as "
              "scaled with heavier cells at walls."},
  {INTEGER(LaboratorySection, bgs_sweeps), .fallback = "1", FROM_TO(1, 20),
   .meaning = "bgs-mg, mg-bgs: sweeps of block Gauss-Seidel, in all or in each smoothing."},
  {NUMBER(LaboratorySection, bgs_damping), .fallback = "1", BETWEEN(0, 2),
   .meaning = "bgs-mg, mg-bgs: the factor on each sweep."},
  {CHOICE(LaboratorySection, schwarz_solver), .fallback = "ilu", ONE_OF("ilu", "exact"),
   .meaning = "hybrid-: ILU(0) or a full factorisation on each subdomain."},
  {INTEGER(LaboratorySection, schwarz_subdomains), .fallback = "auto", .automatic = 0,
   FROM_TO(1, 100000), .meaning = "hybrid-: how many subdomains; auto is one per rank, and at least 4."},
  {INTEGER(LaboratorySection, schwarz_band), .fallback = "0", FROM_TO(0, 100),
   .meaning = "hybrid-: the subdomains cover this many layers of cells on each side of the "
              "interface; 0 for all cells."},
  {NUMBER(LaboratorySection, schwarz_damping), .fallback = "1", BETWEEN(0, 2),
   .meaning = "hybrid-: the factor on both Schwarz steps."},
  {CHOICE(LaboratorySection, relaxation), .fallback = "aitken", ONE_OF("aitken", "fixed"),
   .meaning = "segregated: how the solid's displacement is relaxed."},
  {NUMBER(LaboratorySection, relaxation_factor), .fallback = "0.5", BETWEEN(0, 2),
   .meaning = "segregated: the fixed factor, or Aitken's first."},
  {NUMBER(LaboratorySection, coupling_tolerance), .fallback = "auto", .automatic = 0, BETWEEN(0, 1),
   .meaning = "segregated: it stops when a round changes no field by more than this share; auto is "
              "the value of solver.newton_tolerance."},
  {INTEGER(LaboratorySection, max_coupling_iterations), .fallback = "200", FROM_TO(1, 100000),
   .meaning = "segregated: at most this many rounds of mesh, fluid and solid in a solve."},
  CHECKS("solid", CHECKED_SOLID, "N", "m"),
  CHECKS("velocity", CHECKED_VELOCITY, "N", "m/s"),
  CHECKS("pressure", CHECKED_PRESSURE, "m^3/s", "Pa"),
  CHECKS("interface", CHECKED_INTERFACE, "N", "m"),
  {NUMBER(LaboratorySection, linear_tolerance_beta), .fallback = "0", FROM_TO(0, INFINITY),
   .unit = "N",
   .meaning = "Loosens the linear tolerance by max(1, beta / norm of Newton's residual)."},
  {SWITCH(LaboratorySection, export_system), .fallback = "false",
   .meaning = "Write one Jacobian, its right-hand side and its blocks in Matrix Market form."},
  {INTEGER(LaboratorySection, export_error_iterations), .fallback = "0", FROM_TO(0, 1000),
   .meaning = "Write the error field of one linear solve after 0, 1, ... this many iterations."},
  {INTEGER(LaboratorySection, export_at), .fallback = "auto", .automatic = -1,
   FROM_TO(0, 1000000000),
   .meaning = "The cycle or time step whose linear system is exported; auto is the first."},
  {INTEGER(LaboratorySection, export_newton_step), .fallback = "1", FROM_TO(1, 10000),
   .meaning = "The Newton step whose linear system is exported."},
  {0}};
// clang-format on
