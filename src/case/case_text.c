#include "src/case/case_text.h"

#include <string.h>

#include "src/base/memory.h"
#include "src/base/text_file.h"

Section *case_text_find(const CaseText *text, const char *kind, const char *name) {
  for (int s = 0; s < text->n_sections; s++)
    if (strcmp(text->sections[s].type->is.kind, kind) == 0 &&
        strcmp(text->sections[s].name, name ? name : "") == 0)
      return &text->sections[s];
  return NULL;
}

KeyEntry *section_find_even_unused(const Section *section, const char *key) {
  for (int e = 0; section && e < section->n_entries; e++)
    if (strcmp(section->entries[e].key, key) == 0)
      return &section->entries[e];
  return NULL;
}

KeyEntry *section_find(const Section *section, const char *key) {
  KeyEntry *entry = section_find_even_unused(section, key);
  return entry && !entry->unused ? entry : NULL;
}

static Advice suggest_section(const Schema *schema, const char *kind) {
  Suggestion suggestion = {.word = kind};
  for (const SectionType *type = schema->types; type->is.kind; type++)
    suggestion_offer(&suggestion, type->is.kind);
  return suggestion_finish(&suggestion, "The sections are");
}

Status case_text_open_section(CaseText *text, const char *kind, const char *name, Origin origin,
                              Section **section, Error *error) {
  const SectionType *type = schema_find(text->schema, kind);
  if (!type)
    return FAIL(error, STATUS_BAD_INPUT, "%s: unknown section [%.80s]. %s", origin, kind,
                suggest_section(text->schema, kind).text);
  if (*name && type->is.form != SECTION_NAMED)
    return FAIL(error, STATUS_BAD_INPUT, "%s: [%s] takes no name; remove '%.80s'", origin,
                type->is.kind, name);
  if (!*name && type->is.form == SECTION_NAMED && !type->is.name_optional)
    return FAIL(error, STATUS_BAD_INPUT, "%s: this section needs a name, as in [%s NAME]", origin,
                type->is.kind);
  if (strpbrk(name, "[]\n\r") || !string_is_utf8(name))
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: a section's name must be one line of UTF-8 without square brackets", origin);
  *section = case_text_find(text, type->is.kind, name);
  if (*section)
    return STATUS_OK;
  if (text->n_sections == MAX_SECTIONS)
    return FAIL(error, STATUS_BAD_INPUT, "%s: more than the limit of %d sections", origin,
                MAX_SECTIONS);
  int index = 0;
  for (int s = 0; s < text->n_sections; s++)
    index += text->sections[s].type == type;
  Text title = {0};
  text_append(&title, "%s%s%s", type->is.kind, *name ? " " : "", name);
  const Section added = {.schema = text->schema,
                         .type = type,
                         .name = string_copy(name),
                         .title = title.chars,
                         .origin = string_copy(origin),
                         .index = index};
  text->sections = RESIZE(Section, text->sections, text->n_sections + 1);
  *section = &text->sections[text->n_sections++];
  **section = added;
  return STATUS_OK;
}

static Status refuse_key(const Section *section, const char *key, Origin origin, Error *error) {
  Suggestion suggestion = {.word = key};
  for (const Parameter *parameter = section->type->all_keys; parameter->key; parameter++)
    suggestion_offer(&suggestion, parameter->key);
  const Advice advice = suggestion_finish(&suggestion, "Its keys are");
  Text owners = {0};
  for (const SectionType *type = section->schema->types; type->is.kind; type++)
    if (parameter_find(type->all_keys, key))
      text_append(&owners, "%s[%s]", owners.length ? " or " : "; it belongs in ", type->is.kind);
  error_write(error, "%s: unknown key '%.80s' in [%s]%s. %s", origin, key, section->title,
              text_string(&owners), advice.text);
  free(owners.chars);
  return STATUS_BAD_INPUT;
}

Status section_set(Section *section, const char *key, const char *value, Origin origin,
                   int precedence, Error *error) {
  if (section->type->is.form != SECTION_FREE_KEYS) {
    const Parameter *parameter = parameter_find(section->type->all_keys, key);
    if (!parameter)
      return refuse_key(section, key, origin, error);
    key = parameter->key;
  }
  KeyEntry *entry = section_find_even_unused(section, key);
  if (entry && entry->precedence == precedence)
    return FAIL(error, STATUS_BAD_INPUT, "%s: '%s' is given twice in [%s], first at %s; remove one",
                origin, key, section->title, entry->origin);
  if (!entry && section->n_entries == MAX_SECTION_ENTRIES)
    return FAIL(error, STATUS_BAD_INPUT, "%s: more than the limit of %d keys in [%s]", origin,
                MAX_SECTION_ENTRIES, section->title);
  if (!entry) {
    section->entries = RESIZE(KeyEntry, section->entries, section->n_entries + 1);
    entry = &section->entries[section->n_entries++];
    *entry = (KeyEntry){.key = string_copy(key)};
  }
  free(entry->value);
  free(entry->origin);
  entry->value = string_trimmed(value, strlen(value));
  string_unquote(entry->value);
  entry->origin = string_copy(origin);
  entry->precedence = precedence;
  entry->layers |= 1U << entry_layer(entry);
  entry->unused = !*entry->value;
  return STATUS_OK;
}

bool is_include(const Section *section, const char *key) {
  return strcmp(section->type->is.kind, "case") == 0 && string_equal_ignoring_case(key, "include");
}

// An override finds its section in any letter case, and "solid" finds the only [solid NAME].
static Status open_overridden_section(CaseText *text, const char *kind, const char *name,
                                      Origin origin, Section **section, Error *error) {
  const SectionType *type = schema_find(text->schema, kind);
  int n_matches = 0;
  if (type && !case_text_find(text, type->is.kind, name))
    for (int s = 0; s < text->n_sections; s++)
      if (text->sections[s].type == type &&
          (*name ? string_equal_ignoring_case(name, text->sections[s].name)
                 : type->is.name_optional)) {
        *section = &text->sections[s];
        n_matches++;
      }
  if (n_matches > 1)
    return FAIL(error, STATUS_BAD_INPUT, "%s: several sections fit; name one, as in \"%s.KEY=...\"",
                origin, (*section)->title);
  return n_matches ? STATUS_OK : case_text_open_section(text, kind, name, origin, section, error);
}

// `target` reads "kind.key" or "kind name.key". Keys have dots only in unnamed sections.
static Status override_target(CaseText *text, const char *target, const char *value, int position,
                              Error *error) {
  const size_t kind_length = strcspn(target, " \t.");
  char *kind = string_trimmed(target, kind_length);
  const SectionType *type = schema_find(text->schema, kind);
  const char *dot =
      type && type->is.form == SECTION_NAMED ? strrchr(target, '.') : strchr(target, '.');
  const char *name_start = target + kind_length + (dot > target + kind_length);
  char *name = string_trimmed(name_start, (size_t)(dot - name_start));
  char *key = string_trimmed(dot + 1, strlen(dot + 1));
  string_unquote(name);
  Text origin = {0};
  text_append(&origin, "--set %.200s", target);
  Section *section = NULL;
  Status status = open_overridden_section(text, kind, name, origin.chars, &section, error);
  if (status == STATUS_OK && is_include(section, key))
    status = FAIL(error, STATUS_BAD_INPUT,
                  "%s: only a file can include another; write it under [case] in the case file",
                  origin.chars);
  if (status == STATUS_OK)
    status = section_set(section, key, value, origin.chars, OVERRIDE_LAYER + position, error);
  free(kind);
  free(name);
  free(key);
  free(origin.chars);
  return status;
}

Status case_text_override(CaseText *text, const char *assignment, int position, Error *error) {
  const size_t length = strcspn(assignment, "=");
  if (!assignment[length] || !memchr(assignment, '.', length) || strpbrk(assignment, "\n\r"))
    return FAIL(error, STATUS_BAD_INPUT,
                "--set %.200s: expected section.key=value on one line, as in fluid.density=1000 or "
                "\"boundary inlet.type=wall\"",
                assignment);
  char *target = string_trimmed(assignment, length);
  const Status status = override_target(text, target, assignment + length + 1, position, error);
  free(target);
  return status;
}

void case_text_destroy(CaseText *text) {
  if (!text)
    return;
  for (int s = 0; s < text->n_sections; s++) {
    Section *section = &text->sections[s];
    for (int e = 0; e < section->n_entries; e++) {
      free(section->entries[e].key);
      free(section->entries[e].value);
      free(section->entries[e].origin);
    }
    free(section->entries);
    free(section->name);
    free(section->title);
    free(section->origin);
  }
  free(text->sections);
  for (int f = 0; f < text->n_files; f++)
    free(text->files[f]);
  free(text);
}
