// The course of a formula in time at one point. Every search halves the interval wherever the
// formula's enclosure leaves the answer open, so it finds an event however short.
#pragma once

#include "src/base/formula.h"

enum { MAX_COURSE_COMPONENTS = 3 };

// Relative: jumps are placed to this, and nothing shorter is looked for.
static const double COURSE_RESOLUTION = 1e-13;

typedef struct {
  double of[MAX_COURSE_COMPONENTS];
} Sample;

typedef struct {
  const Formula *formula;
  const double *x;
  Sample negligible; // a component's changes up to this do not count
} Course;

Sample course_at(const Course *course, double time);

// The width of each component's range, from below and to within a factor of two.
Sample course_swing(const Course *course, Interval times);

// In what follows the times are positive.

// The first jump, among the switches of the given kinds, lies in `when`. False if there is none.
bool course_find_jump(const Course *course, Interval times, unsigned switching, Interval *when);

// Whether it is a straight line from each jump to the next.
bool course_is_straight(const Course *course, Interval times);

// Whether it jumps back after a jump. `earlier` is a jump just before these times, or zero.
bool course_jumps_back(const Course *course, Interval times, Sample earlier);
