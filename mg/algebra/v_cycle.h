// The V-cycle of local-smoothing multigrid. It sees a level only through this interface.
#pragma once

#include "mg/algebra/system.h"

typedef enum { PRE_SMOOTHING, POST_SMOOTHING } SmoothingPhase;

// An implementation has a CycleLevel as its first member.
typedef struct CycleLevel CycleLevel;

typedef struct {
  // The operator: r = b - A x, within the constraints; and on the coarsest level, x = A^-1 b.
  void (*find_residual)(const CycleLevel *level, Orientation orientation);
  void (*solve)(const CycleLevel *level, Orientation orientation);

  // The smoother improves x, and may overwrite r. Pre-smoothing starts from zero.
  void (*smooth)(const CycleLevel *level, Orientation orientation, SmoothingPhase phase);

  // The transfer: the coarser b += R r, and x += P (the coarser x).
  void (*restrict_residual)(const CycleLevel *level, Orientation orientation);
  void (*add_correction)(const CycleLevel *level, Orientation orientation);

  // Each active unknown belongs to one level: b = its part of r, and z += its part of x.
  void (*take_from_active)(const CycleLevel *level, const double *r);
  void (*add_to_active)(const CycleLevel *level, double *z);
} CycleLevelType;

struct CycleLevel {
  const CycleLevelType *type;
  const CycleLevel *coarser; // NULL on the coarsest
  double *b, *x, *r;
};

CycleLevel cycle_level_create(const CycleLevelType *type, const CycleLevel *coarser,
                              VectorShape shape);
void cycle_level_clear(CycleLevel *level);

// From this level down: its x from its b.
void v_cycle_run(const CycleLevel *level, Orientation orientation);

// What owns the levels has a VCycle as its first member, and updates and clears them.
typedef struct {
  Operator base;
  const CycleLevel *finest;
} VCycle;

// As system_adopt. The base needs only its fields, `update` and `clear`.
Operator *v_cycle_adopt(System *system, VCycle *cycle, const CycleLevel *finest, Operator base);
