#include "problems/library/settings.h"

#include <string.h>
#include <unistd.h>

#include "problems/driver/entry.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/case/case_text.h"

Status settings_begin(const char *path, Settings *settings, Error *error) {
  char *directory = path[0] == '/' ? NULL : getcwd(NULL, 0);
  Text absolute = {0};
  text_append(&absolute, "%s%s%s", directory ? directory : "", directory ? "/" : "", path);
  free(directory);
  *settings = (Settings){.path = absolute.chars, .schema = schema_create(entry_catalogue())};
  CaseText *text = NEW(CaseText, 1);
  text->schema = settings->schema;
  const Status status = case_text_read(text, path, error);
  case_text_destroy(text);
  return status;
}

void settings_clear(Settings *settings) {
  for (int i = 0; i < settings->n_overrides; ++i)
    free(settings->overrides[i]);
  free(settings->overrides);
  free(settings->path);
  schema_destroy(settings->schema);
  *settings = (Settings){0};
}

static Status check_override(const Schema *schema, const char *assignment, Error *error) {
  CaseText *text = NEW(CaseText, 1);
  text->schema = schema;
  const Status status = case_text_override(text, assignment, 1, error);
  case_text_destroy(text);
  return status;
}

// A sweep sets the same key again and again, and must not pile them up.
static void forget_key(Settings *settings, const char *key) {
  const size_t length = strlen(key);
  int n_kept = 0;
  for (int i = 0; i < settings->n_overrides; ++i) {
    char *assignment = settings->overrides[i];
    if (strncmp(assignment, key, length) == 0 && assignment[length] == '=')
      free(assignment);
    else
      settings->overrides[n_kept++] = assignment;
  }
  settings->n_overrides = n_kept;
}

Status settings_set(Settings *settings, const char *key, const char *value, Error *error) {
  if (strchr(key, '='))
    return FAIL(error, STATUS_BAD_INPUT, "the key '%.200s' has an '='; pass its value separately",
                key);
  Text assignment = {0};
  text_append(&assignment, "%s=%s", key, value);
  const Status status = check_override(settings->schema, assignment.chars, error);
  if (status != STATUS_OK) {
    free(assignment.chars);
    return status;
  }
  forget_key(settings, key);
  settings->overrides = RESIZE(char *, settings->overrides, settings->n_overrides + 1);
  settings->overrides[settings->n_overrides++] = assignment.chars;
  return STATUS_OK;
}
