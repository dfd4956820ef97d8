// A case as written: sections of keys and values, before any value is interpreted.
#pragma once

#include "src/case/case.h"
#include "src/case/schema.h"

enum { MAX_CASE_BYTES = 1 << 20, MAX_SECTIONS = 1000, MAX_SECTION_ENTRIES = 500 };

// A case is laid in layers: 0 is the innermost included file, each file that includes it comes one
// higher, and all overrides share the top one.
enum { MAX_CASE_FILES = 16, OVERRIDE_LAYER = MAX_CASE_FILES };

typedef struct {
  char *key; // spelt as declared, unless the user chooses the keys
  char *value;
  char *origin;
  // An entry may make void those of lower precedence. It is the layer of its file, or
  // OVERRIDE_LAYER plus its position among the overrides.
  int precedence;
  unsigned layers; // a bit for each layer that has this key, whatever a later one made of it
  bool unused;     // emptied or made void by a later layer
} KeyEntry;

static inline int entry_layer(const KeyEntry *entry) {
  return entry->precedence < OVERRIDE_LAYER ? entry->precedence : OVERRIDE_LAYER;
}

static inline bool entry_is_in_layer(const KeyEntry *entry, int layer) {
  return entry->layers >> layer & 1U;
}

struct Section {
  const Schema *schema;
  const SectionType *type;
  char *name;  // empty if it has none
  char *title; // "boundary inlet"
  char *origin;
  int index; // among the sections of its type
  int n_entries;
  KeyEntry *entries;
};

struct CaseText {
  const Schema *schema;
  int n_sections;
  Section *sections;
  int n_files;
  char *files[MAX_CASE_FILES]; // the path of each layer
};

// These add to `text`, which starts with only its schema and must be destroyed also after a
// failure.
Status case_text_read(CaseText *text, const char *path, Error *error);
Status case_text_read_one_file(CaseText *text, const char *path, Error *error); // not its include
Status case_text_override(CaseText *text, const char *assignment, int position, Error *error);
void case_text_destroy(CaseText *text);

// Finds or adds a section. The pointer holds until the next one is added.
Status case_text_open_section(CaseText *text, const char *kind, const char *name, Origin origin,
                              Section **section, Error *error);

// Adds an entry, or replaces one of lower precedence. An empty value leaves it unused.
Status section_set(Section *section, const char *key, const char *value, Origin origin,
                   int precedence, Error *error);

bool is_include(const Section *section, const char *key);

// These give NULL for what is absent or unused.
Section *case_text_find(const CaseText *text, const char *kind, const char *name);
KeyEntry *section_find(const Section *section, const char *key);

KeyEntry *section_find_even_unused(const Section *section, const char *key);
