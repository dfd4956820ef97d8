// Formulas: a comma-separated list of expressions in x, y, z, t and named constants. The parser is
// our own since time steps need a formula's bounds over an interval, which libraries do not give.
#pragma once

#include <stdbool.h>

#include "src/base/error.h"

typedef struct {
  const char *name;
  double value;
} Constant;

typedef struct {
  double low, high;
} Interval;

typedef struct Formula Formula;

enum { MAX_FORMULA_LENGTH = 4900, MAX_CONSTANT_NAME_LENGTH = 64 };

// The message names the cause; the caller adds the place.
Status formula_create(const char *text, const Constant *constants, int n_constants,
                      Formula **formula, Error *error);
void formula_destroy(Formula *formula);

// Whether a constant may have this name.
Status formula_check_constant_name(const char *name, Error *error);

// Whether the text of a formula uses this name.
bool formula_text_mentions(const char *text, const char *name);

const char *formula_text(const Formula *formula); // as given to formula_create()
int formula_n_components(const Formula *formula);
bool formula_depends_on_space(const Formula *formula);
bool formula_depends_on_time(const Formula *formula);

// Writes one value per component. A value may be non-finite: the caller reports that.
// Two threads must not evaluate the same formula at once.
void formula_evaluate(const Formula *formula, const double x[3], double t, double *values);

// One interval per component that holds its values at x for all these times, up to rounding. It is
// tight if the component has t once, and otherwise may be too wide, the less so the shorter the
// time.
void formula_bound(const Formula *formula, const double x[3], Interval times, Interval *bounds);
