// Fills a Case from its text, as the declarations in parameters.c direct.
#include "src/case/case.h"

#include <string.h>

#include "src/base/memory.h"
#include "src/case/case_steps.h"
#include "src/case/values.h"

static char *record_to_fill(Case *input, const SectionType *type, int index) {
  return (char *)case_record(input, type, index);
}

static int *record_count(Case *input, const SectionType *type) {
  return (int *)((char *)input + type->count_offset);
}

// `section` is NULL if the case leaves it out.
static Status fill_record(Case *input, const SectionType *type, const Section *section,
                          Error *error) {
  char *record = record_to_fill(input, type, section ? section->index : 0);
  if (section && type->form == SECTION_NAMED)
    *(char **)record = string_copy(section->name);
  if (type->form == SECTION_OPTIONAL)
    *(bool *)record = true;
  for (const Parameter *parameter = type->parameters; parameter->key; parameter++) {
    const Entry *entry = section_find(section, parameter->key);
    if (entry) {
      if (value_parse(input, parameter, entry, record, error) != STATUS_OK) {
        value_add_place(entry, error);
        return STATUS_BAD_INPUT;
      }
    } else if (parameter->fallback) {
      const Entry fallback = {.value = (char *)parameter->fallback, .origin = input->path};
      TRY(value_parse(input, parameter, &fallback, record, error));
    } else if (parameter->required) {
      return FAIL(error, STATUS_BAD_INPUT, "%s: [%s] needs the key '%s'. %s",
                  section ? section->origin : input->path, section ? section->title : type->kind,
                  parameter->key, parameter->meaning);
    }
  }
  return STATUS_OK;
}

static Status fill_sections(Case *input, const SectionType *type, Error *error) {
  const CaseText *text = input->text;
  int count = 0;
  for (int s = 0; s < text->n_sections; s++)
    count += text->sections[s].type == type;
  if (type->form == SECTION_NAMED) {
    const char *array = memory_zeroed((size_t)count, type->size);
    memcpy((char *)input + type->offset, &array, sizeof array);
    *record_count(input, type) = count;
  }
  if (type->form == SECTION_SINGLE && count == 0)
    return fill_record(input, type, NULL, error);
  for (int s = 0; s < text->n_sections; s++)
    if (text->sections[s].type == type)
      TRY(fill_record(input, type, &text->sections[s], error));
  return STATUS_OK;
}

Status case_read_all_but_references(Case *input, const char *path, const char *const *overrides,
                                    int n_overrides, Error *error) {
  input->path = string_copy(path);
  input->text = NEW(CaseText, 1);
  TRY(case_text_read(input->text, path, error));
  for (int i = 0; i < n_overrides; i++)
    TRY(case_text_override(input->text, overrides[i], i + 1, error));
  TRY(constants_evaluate(input, error));
  for (const SectionType *type = section_types; type->kind; type++)
    TRY(fill_sections(input, type, error));
  input->solver.linear_origin = case_origin(input, "solver", NULL, "linear");
  return case_check_rules(input, error);
}

Status case_read(const char *path, const char *const *overrides, int n_overrides, Case **input,
                 Error *error) {
  *input = NEW(Case, 1);
  Status status = case_read_all_but_references(*input, path, overrides, n_overrides, error);
  if (status == STATUS_OK)
    status = references_read(*input, error);
  if (status != STATUS_OK) {
    case_destroy(*input);
    *input = NULL;
  }
  return status;
}

void case_destroy(Case *input) {
  if (!input)
    return;
  for (const SectionType *type = section_types; type->kind; type++) {
    const bool named = type->form == SECTION_NAMED;
    const int count = named ? *record_count(input, type) : 1;
    for (int i = 0; i < count; i++) {
      char *record = record_to_fill(input, type, i);
      for (const Parameter *parameter = type->parameters; parameter->key; parameter++)
        value_release(parameter, record);
      if (named)
        free(*(char **)record);
    }
    if (named) {
      char *array;
      memcpy(&array, (char *)input + type->offset, sizeof array);
      free(array);
    }
  }
  for (int i = 0; i < input->n_references; i++)
    free(input->references[i].name);
  free(input->references);
  free(input->constants);
  free(input->path);
  case_text_destroy(input->text);
  free(input);
}

Origin case_origin(const Case *input, const char *section, const char *name, const char *key) {
  const Section *found = case_text_find(input->text, section, name);
  const Entry *entry = key ? section_find(found, key) : NULL;
  if (entry)
    return entry->origin;
  return found ? found->origin : input->path;
}

bool case_uses_goals(const Case *input) {
  return input->refinement.mode == REFINE_ADAPTIVE && input->refinement.estimator == ESTIMATOR_DWR;
}
