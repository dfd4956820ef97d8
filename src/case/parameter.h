// The declaration of a key, and the values that keys take. It feeds the reader, `burgee params` and
// the resolved case.
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "src/base/formula.h"
#include "src/base/text.h"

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

typedef union {
  double number;
  int integer;
  int64_t count;
  bool is_on;
  unsigned choice; // in the order of `choices`
  char *word;      // in lower case
  char *path;      // usable from the working directory
  NameList names;
  NumberList numbers;
  FieldValue field;
} Value;

// Each of the first ten names the member of Value, or the field of that type, that it fills.
typedef enum {
  VALUE_NUMBER,
  VALUE_INTEGER,
  VALUE_COUNT,
  VALUE_SWITCH,
  VALUE_CHOICE,
  VALUE_WORD,
  VALUE_PATH,
  VALUE_NAMES,
  VALUE_NUMBERS,
  VALUE_FIELD,
  VALUE_OWN_KEYS, // no key: where a section lists the keys of its model
} ValueType;

typedef struct {
  double min, max; // both zero: any finite number
  bool excludes_min, excludes_max;
} Range;

// Of a formula or a list of numbers.
typedef enum { ANY_COMPONENTS, ONE_COMPONENT, COMPONENT_PER_AXIS } Components;

typedef struct {
  const char *key;
  ValueType type;
  bool required;
  bool is_implied;      // at its default, a checkpoint leaves it out, as those of format 1 do
  bool may_change;      // when a run resumes, so a checkpoint leaves it out
  size_t offset;        // in the section's struct; a model's keys leave it out
  const char *fallback; // the default, as a user would write it; NULL if there is none
  Range range;
  Components components;
  double automatic;           // what "auto" stores; allowed where it is the default
  const char *const *choices; // ends with NULL
  const char *unit;           // in SI; NULL if it has none
  const char *meaning;
} Parameter;

#define ONE_OF(...) .choices = ((const char *const[]){__VA_ARGS__, NULL})
#define POSITIVE .range = {0, INFINITY, .excludes_min = true}
#define BETWEEN(min, max) .range = {(min), (max), .excludes_min = true, .excludes_max = true}
#define FROM_TO(min, max) .range = {(min), (max), false, false}
#define A_SCALAR .components = ONE_COMPONENT
#define A_VECTOR .components = COMPONENT_PER_AXIS

// In a list that ends with a NULL key. It ignores letter case, and gives NULL for an unknown name.
const Parameter *parameter_find(const Parameter *keys, const char *key);

bool parameter_allows_auto(const Parameter *parameter);

// Appends the values that it takes, such as "> 0" or "all, last, none".
void parameter_describe_range(const Parameter *parameter, Text *text);
