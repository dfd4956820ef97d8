// A case file, read and checked as far as that is possible without its mesh.
// In every formula x, y and z are coordinates of the undeformed domain.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "src/base/formula.h"
#include "src/case/laboratory.h"
#include "src/mesh/shape.h"

// Where a value was given, ready to start a message: "case.ini:12" or "--set fluid.density".
typedef const char *Origin;

typedef struct {
  int n;
  char **names;
  Origin origin;
} NameList;

typedef struct {
  int n;
  double *values;
  Origin origin;
} NumberList;

typedef struct {
  Formula *formula; // NULL if not given, which means zero
  Origin origin;
} FieldValue;

typedef struct {
  char *name;
  NameList boundaries;
  NumberList center, axis; // as given
  Shape shape;
} ShapeSection;

typedef struct {
  bool present;
  NameList regions; // none: every cell
  double density, kinematic_viscosity;
  FieldValue gravity; // force per unit mass
} FluidSection;

typedef enum { SOLID_SVK, SOLID_NEO_HOOKE } SolidModel;

// [solid], or several [solid NAME]
typedef struct {
  char *name; // empty for [solid]
  NameList regions;
  SolidModel model;
  double density, shear_modulus, lame_lambda; // from any two elastic constants
  double youngs_modulus, poisson_ratio;
  FieldValue gravity;
} SolidSection;

// On a solid's face `wall` means clamped; on a fluid's face `clamped` means wall and `free` means
// zero traction. `velocity` and `outflow` suit only the fluid, `displacement` only the solid.
typedef enum {
  BOUNDARY_VELOCITY,
  BOUNDARY_WALL,
  BOUNDARY_SLIP,     // no normal motion; the fluid's mesh stays in place
  BOUNDARY_SYMMETRY, // no normal motion; the fluid's mesh slides
  BOUNDARY_OUTFLOW,  // do-nothing: rho nu dv/dn - p n = 0
  BOUNDARY_TRACTION, // force per undeformed area
  BOUNDARY_PRESSURE, // on a solid sigma n = -value n; on a fluid rho nu dv/dn - p n = -value n
  BOUNDARY_CLAMPED,
  BOUNDARY_DISPLACEMENT,
  BOUNDARY_FREE,
} BoundaryType;

typedef struct {
  char *name;
  BoundaryType type;
  FieldValue value;
  FieldValue mesh_displacement; // moves a boundary of the fluid
} BoundarySection;

typedef struct {
  char *name;
  NumberList point;
} ProbeSection;

typedef struct {
  char *name;
  NameList boundaries;
} ForceSection;

// In zonal mode a zone's cells are levels + cycle * levels_per_cycle finer than the rest. A cell is
// in the zone if it is in one of its regions, or `where` is positive at one of its nodes, or it is
// within `grading` of its own diameters of one of its points or boundaries.
typedef struct {
  char *name;
  NameList regions, boundaries;
  NumberList points; // dim numbers a point
  FieldValue where;
  int levels, levels_per_cycle;
  double grading;
} ZoneSection;

// A line of [reference], such as A.ux = 2.268e-5 +- 1e-8 or A.uy.amplitude = 0.035
typedef struct {
  char *name;
  double value;
  double uncertainty; // absolute; 0 if not given
  Origin origin;
} Reference;

typedef enum { REFINE_UNIFORM, REFINE_ZONAL, REFINE_ADAPTIVE } RefinementMode;
typedef enum { ESTIMATOR_KELLY, ESTIMATOR_DWR } EstimatorType;
typedef enum { MARK_BULK, MARK_FIXED_FRACTION } MarkingType;

typedef struct {
  RefinementMode mode;
  int initial; // uniform refinements before the first cycle
  int cycles;
  int64_t max_unknowns;
  int max_level;
  EstimatorType estimator;
  NameList goals;
  double tolerance;              // relative
  NumberList absolute_tolerance; // none, one for all goals, or one a goal
  MarkingType marking;
  double refine_fraction, coarsen_fraction;
  int interval;      // in time: steps between changes of the mesh
  double max_growth; // in time: of the number of cells
} RefinementSection;

typedef struct {
  char *linear; // a name in the table of linear solvers
  Origin linear_origin;
  double linear_tolerance; // 0: auto
  int max_linear_iterations;
  double newton_tolerance;
  int max_newton_steps;
  int smoothing_steps;
  int coarsest_level; // -1: auto
  bool check_jacobian;
  bool verbose; // a line for every Newton step
} SolverSection;

typedef enum {
  SCHEME_SHIFTED_CRANK_NICOLSON,
  SCHEME_CRANK_NICOLSON,
  SCHEME_THETA,
  SCHEME_BACKWARD_EULER,
  SCHEME_BDF2,
  SCHEME_GENERALISED_ALPHA,
} TimeScheme;

typedef enum { START_REST, START_STEADY } TimeStart;

typedef struct {
  bool present;
  double step, end;
  TimeScheme scheme;
  double theta, spectral_radius;
  TimeStart start;
  double tolerance;          // of a step's local error; 0 keeps the step fixed
  double min_step, max_step; // 0: auto
} TimeSection;

typedef enum {
  MOTION_AUTO,
  MOTION_HARMONIC,
  MOTION_STIFFENED,
  MOTION_ELASTIC,
  MOTION_CONFORMAL
} MotionModel;

typedef struct {
  MotionModel model; // never auto once the case is read
  double stiffening;
} MeshMotionSection;

typedef struct {
  int keep;          // 0 writes none
  double seconds;    // of wall time between checkpoints
  int steps;         // between checkpoints; 0 goes by the seconds alone
  double wall_limit; // 0: none
} CheckpointSection;

typedef enum { FIELDS_ALL, FIELDS_LAST, FIELDS_NONE } FieldOutput;

typedef struct {
  FieldOutput fields;
  double interval; // in time, between frames
  bool adjoints;
} OutputSection;

typedef struct CaseText CaseText; // the entries as written; private to the reader

typedef struct {
  char *path;
  unsigned format; // the version, less one
  char *include;   // the file that this one includes, or NULL
  char *mesh_file; // usable from the working directory
  double mesh_scale;
  int n_constants;
  Constant *constants;
  FluidSection fluid;
  int n_shapes, n_solids, n_boundaries, n_probes, n_forces, n_zones, n_references;
  ShapeSection *shapes;
  SolidSection *solids;
  BoundarySection *boundaries;
  ProbeSection *probes;
  ForceSection *forces;
  ZoneSection *zones;
  Reference *references;
  Origin references_dropped_by;        // the entry that made earlier references void, or NULL
  const char *references_dropped_from; // the file that gave them
  RefinementSection refinement;
  SolverSection solver;
  LaboratorySection laboratory;
  TimeSection time;
  MeshMotionSection mesh_motion;
  CheckpointSection checkpoint;
  OutputSection output;
  CaseText *text;
} Case;

// Each override reads "section.key=value". Not collective.
Status case_read(const char *path, const char *const *overrides, int n_overrides, Case **input,
                 Error *error);
void case_destroy(Case *input);

// Where a key was given; failing that its section; failing that the file. `name` is NULL for a
// section without one, and `key` is NULL to ask for the section.
Origin case_origin(const Case *input, const char *section, const char *name, const char *key);

// Whether refinement.goals and its tolerances count; otherwise they are ignored.
bool case_uses_goals(const Case *input);

// The lines that define the physical problem and its quantities, which a resumed run must share
// with its checkpoint. Release with free().
char *case_describe_physics(const Case *input);

// Writes DIRECTORY/case.ini with every value resolved, and a copy of the mesh beside it, so that it
// runs again as it is wherever the directory is moved. A case.ini there that was not written by
// this function is left alone, and the name is case.resolved.ini instead. Not collective.
Status case_write_resolved(const Case *input, const char *directory, Error *error);
