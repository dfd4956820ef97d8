// The sections and keys that a case may have: the declared ones, completed from a catalogue.
#pragma once

#include <stdio.h>

#include "src/case/parameters.h"

// Each list of keys ends with a NULL key.
typedef struct {
  SectionDeclaration is;
  int output_row;            // in the catalogue; -1 unless it is an output's section
  Parameter *all_keys;       // what it takes with one model or another
  Parameter *common_keys;    // what it takes with any
  const Parameter *selector; // the key that chooses the model, or NULL
  int n_models;
  const Model **models;
  const char **model_names;
  Parameter **keys_with_model;
} SectionType;

typedef struct Schema {
  const Catalogue *catalogue;
  SectionType *types; // ends with a NULL kind
} Schema;

Schema *schema_create(const Catalogue *catalogue);
void schema_destroy(Schema *schema);

// It ignores letter case, and gives NULL for an unknown kind.
const SectionType *schema_find(const Schema *schema, const char *kind);

// The keys of a section's struct, with the model that it has chosen.
const Parameter *section_keys(const SectionType *type, const char *record);

// The model of this name, which must exist, with no key given.
Instance section_type_instance(const SectionType *type, const char *name);

// The terms that may add keys to this kind of section.
const Model *const *schema_terms(const Schema *schema, const SectionType *type);
bool term_adds_keys_to(const Model *term, const SectionType *type);

// Every key with its default, range, unit and meaning.
void parameters_print(const Catalogue *catalogue, FILE *out);
void parameters_print_markdown(const Catalogue *catalogue, FILE *out);
