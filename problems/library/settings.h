// A case file and the keys that a caller has set: the arguments of problem_load.
#pragma once

#include "src/base/error.h"
#include "src/case/schema.h"

typedef struct {
  char *path; // absolute, as the caller may change its directory
  Schema *schema;
  int n_overrides;
  char **overrides; // "section.key=value", the latest for each key
} Settings;

// Checks the file's syntax and keys. Clear the settings whether or not this succeeds.
Status settings_begin(const char *path, Settings *settings, Error *error);
void settings_clear(Settings *settings);

// Changes nothing if it fails.
Status settings_set(Settings *settings, const char *key, const char *value, Error *error);
