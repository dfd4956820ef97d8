// The declaration of every section and key. It feeds the reader, `burgee params` and the resolved
// case: a new key is a row in parameters.c and a field in case.h.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include "src/base/text.h"

// Each names the type of the field that it fills.
typedef enum {
  VALUE_NUMBER,  // double
  VALUE_INTEGER, // int
  VALUE_COUNT,   // int64_t
  VALUE_SWITCH,  // bool
  VALUE_CHOICE,  // an enum, in the order of `choices`
  VALUE_WORD,    // char *, in lower case
  VALUE_PATH,    // char *, usable from the working directory
  VALUE_NAMES,   // NameList
  VALUE_NUMBERS, // NumberList
  VALUE_FIELD,   // FieldValue
} ValueType;

typedef struct {
  double min, max; // both zero: any finite number
  bool excludes_min, excludes_max;
} Range;

typedef struct {
  const char *key;
  ValueType type;
  bool required;
  size_t offset;        // in the section's struct
  const char *fallback; // the default, as a user would write it; NULL if there is none
  Range range;
  double automatic;           // what "auto" stores; allowed where it is the default
  const char *const *choices; // ends with NULL
  const char *unit;           // in SI; NULL if it has none
  const char *meaning;
} Parameter;

typedef enum {
  SECTION_SINGLE,    // a struct in Case; absent, its defaults hold
  SECTION_OPTIONAL,  // a struct in Case that starts with `bool present`
  SECTION_NAMED,     // an array in Case of structs that start with `char *name`
  SECTION_FREE_KEYS, // the user chooses the keys; each holds a number
} SectionForm;

// What a change of the section, by an override or an including file, does to earlier [reference]
// values.
typedef enum {
  REFERENCES_HOLD,
  REFERENCES_VOID_IF_CHANGED,
  REFERENCES_VOID_IF_CHANGED_OR_ADDED,
} ReferenceEffect;

typedef struct {
  const char *kind;
  SectionForm form;
  size_t offset;             // in Case, of the struct or of the pointer to the array
  size_t count_offset, size; // of an array: its length in Case, and the size of an element
  bool name_optional;
  ReferenceEffect effect;
  const Parameter *parameters; // ends with a NULL key
  const char *meaning;
} SectionType;

extern const Parameter laboratory_keys[];
extern const SectionType section_types[]; // ends with a NULL kind

// These ignore letter case, and give NULL for an unknown name.
const SectionType *section_type_find(const char *kind);
const Parameter *parameter_find(const SectionType *type, const char *key);

bool parameter_allows_auto(const Parameter *parameter);

// Appends the values that it takes, such as "> 0" or "all, last, none".
void parameter_describe_range(const Parameter *parameter, Text *text);

// Every key with its default, range, unit and meaning.
void parameters_print(FILE *out);
void parameters_print_markdown(FILE *out);
