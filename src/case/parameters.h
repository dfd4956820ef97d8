// The declaration of every section. A new key is a row in parameters.c and a field in case.h,
// unless a law, a term or an output owns it.
#pragma once

#include "src/case/catalogue.h"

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

// The table that a section chooses its model from. Each output is a kind of section instead.
typedef enum { NO_MODELS, FLUID_LAWS, SOLID_LAWS, MESH_LAWS, BOUNDARY_TYPES, OUTPUTS } ModelTable;

typedef struct {
  const char *kind;
  size_t offset;             // in Case, of the struct or of the pointer to the array
  size_t count_offset, size; // of an array: its length in Case, and the size of an element
  size_t terms_offset;       // in the struct, of the values of the keys that terms add
  bool name_optional;
  SectionForm form;
  ReferenceEffect effect;
  ModelTable table;
  const Parameter *parameters; // ends with a NULL key
  const char *meaning;
} SectionDeclaration;

extern const Parameter laboratory_keys[];
extern const SectionDeclaration section_declarations[]; // ends with a NULL kind
