// The formulas of a case that depend on time, each with the points at which this mesh reads it.
// Every function but the last is collective.
#pragma once

#include "src/base/formula/course.h"
#include "src/fe/space.h"
#include "src/problem/domain.h"

typedef struct {
  const FieldValue *field;
  int order; // the derivative that acts as a force: 0 for a load, 1 a velocity, 2 a displacement
  int n_points;
  double (*points)[3];
  int n_watched; // the first points, which stand for all
  Sample swing;  // of each component, at the point where it is largest
} Datum;

typedef struct {
  const Domain *domain;
  int n;
  Datum *data;
  double horizon; // the swings are those from t = 0 to this
} TimeData;

TimeData time_data_create(const Domain *domain, const Space *space);
void time_data_clear(TimeData *data);

// Brings the swings to a little beyond this time. A large event much later then hides no small one
// now, and the foot of a pulse is measured by its top.
void time_data_measure(TimeData *data, double time);

// At a watched point. Changes up to this share of the swing do not count in it.
Course datum_course(const Datum *datum, int point, double share);
