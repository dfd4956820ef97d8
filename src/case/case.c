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
  return (int *)((char *)input + type->is.count_offset);
}

static const char *chosen_name(const Section *section, const Parameter *selector) {
  const KeyEntry *choice = section_find(section, selector->key);
  return choice ? choice->value : selector->fallback;
}

Status section_drop_key(const Section *section, const Parameter *selector, KeyEntry *entry,
                        Error *error) {
  const KeyEntry *choice = section_find(section, selector->key);
  entry->unused = choice && choice->precedence > entry->precedence;
  if (entry->unused)
    return STATUS_OK;
  const SectionType *type = section->type;
  Text takers = {0};
  for (int m = 0; m < type->n_models; m++)
    if (parameter_find(type->keys_with_model[m], entry->key))
      text_append(&takers, "%s%s", takers.length ? " or " : " to ", type->models[m]->name);
  error_write(error, "%s: [%s] of %s %s takes no '%s'; remove it or change the %s%s", entry->origin,
              section->title, selector->key, chosen_name(section, selector), entry->key,
              selector->key, text_string(&takers));
  free(takers.chars);
  return STATUS_BAD_INPUT;
}

Status section_lacks_key(const Section *section, const Parameter *selector, const Parameter *key,
                         Error *error) {
  const KeyEntry *choice = selector ? section_find(section, selector->key) : NULL;
  if (choice)
    return FAIL(error, STATUS_BAD_INPUT, "%s: [%s] of %s %s needs the key '%s'. %s", choice->origin,
                section->title, selector->key, choice->value, key->key, key->meaning);
  return FAIL(error, STATUS_BAD_INPUT, "%s: [%s] needs the key '%s'. %s", section->origin,
              section->title, key->key, key->meaning);
}

static Status fill_value(Case *input, const Section *section, const Parameter *parameter,
                         char *record, Error *error) {
  const KeyEntry *entry = section_find(section, parameter->key);
  if (entry) {
    if (value_parse(input, parameter, entry, record, error) == STATUS_OK)
      return STATUS_OK;
    value_add_place(entry, error);
    return STATUS_BAD_INPUT;
  }
  if (parameter->fallback) {
    const KeyEntry fallback = {.value = (char *)parameter->fallback, .origin = input->path};
    return value_parse(input, parameter, &fallback, record, error);
  }
  if (!parameter->required)
    return STATUS_OK;
  const bool is_common = parameter_find(section->type->common_keys, parameter->key);
  return section_lacks_key(section, is_common ? NULL : section->type->selector, parameter, error);
}

static Status choose_model(Case *input, const Section *section, char *record, Error *error) {
  const SectionType *type = section->type;
  TRY(fill_value(input, section, type->selector, record, error));
  Instance *chosen = (Instance *)(record + type->selector->offset);
  chosen->model = (int)chosen->row < type->n_models ? type->models[chosen->row] : NULL;
  for (int e = 0; e < section->n_entries; e++) {
    KeyEntry *entry = &section->entries[e];
    if (!entry->unused && !parameter_find(section_keys(type, record), entry->key))
      TRY(section_drop_key(section, type->selector, entry, error));
  }
  return STATUS_OK;
}

static Status fill_record(Case *input, const Section *section, Error *error) {
  const SectionType *type = section->type;
  char *record = record_to_fill(input, type, section->index);
  if (type->is.form == SECTION_NAMED)
    *(char **)record = string_copy(section->name);
  if (type->is.form == SECTION_OPTIONAL)
    *(bool *)record = true;
  if (type->output_row >= 0)
    ((QuantitySection *)record)->output =
        (Instance){.row = (unsigned)type->output_row,
                   .model = input->schema->catalogue->outputs[type->output_row]};
  if (type->selector)
    TRY(choose_model(input, section, record, error));
  for (const Parameter *parameter = section_keys(type, record); parameter->key; parameter++)
    TRY(fill_value(input, section, parameter, record, error));
  return STATUS_OK;
}

static Status fill_sections(Case *input, const SectionType *type, Error *error) {
  const CaseText *text = input->text;
  int count = 0;
  for (int s = 0; s < text->n_sections; s++)
    count += text->sections[s].type == type;
  if (type->is.form == SECTION_NAMED) {
    const char *array = memory_zeroed((size_t)count, type->is.size);
    memcpy((char *)input + type->is.offset, &array, sizeof array);
    *record_count(input, type) = count;
  }
  if (type->is.form == SECTION_SINGLE && count == 0) {
    const Section left_out = {.type = type, .title = (char *)type->is.kind, .origin = input->path};
    return fill_record(input, &left_out, error);
  }
  for (int s = 0; s < text->n_sections; s++)
    if (text->sections[s].type == type)
      TRY(fill_record(input, &text->sections[s], error));
  return STATUS_OK;
}

Status case_read_all_but_references(Case *input, const Catalogue *catalogue, const char *path,
                                    const char *const *overrides, int n_overrides, Error *error) {
  input->path = string_copy(path);
  input->text = NEW(CaseText, 1);
  input->text->schema = input->schema = schema_create(catalogue);
  TRY(case_text_read(input->text, path, error));
  for (int i = 0; i < n_overrides; i++)
    TRY(case_text_override(input->text, overrides[i], i + 1, error));
  TRY(constants_evaluate(input, error));
  for (const SectionType *type = input->schema->types; type->is.kind; type++)
    TRY(fill_sections(input, type, error));
  input->solver.linear_origin = case_origin(input, "solver", NULL, "linear");
  return case_check_rules(input, error);
}

Status case_read(const Catalogue *catalogue, const char *path, const char *const *overrides,
                 int n_overrides, Case **input, Error *error) {
  *input = NEW(Case, 1);
  Status status =
      case_read_all_but_references(*input, catalogue, path, overrides, n_overrides, error);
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
  for (const SectionType *type = input->schema->types; type->is.kind; type++) {
    const bool named = type->is.form == SECTION_NAMED;
    const int count = named ? *record_count(input, type) : 1;
    for (int i = 0; i < count; i++) {
      char *record = record_to_fill(input, type, i);
      for (const Parameter *parameter = section_keys(type, record); parameter->key; parameter++)
        value_release(parameter, record);
      if (named)
        free(*(char **)record);
    }
    if (named) {
      char *array;
      memcpy(&array, (char *)input + type->is.offset, sizeof array);
      free(array);
    }
  }
  for (int i = 0; i < input->n_references; i++)
    free(input->references[i].name);
  free(input->references);
  free(input->constants);
  free(input->path);
  case_text_destroy(input->text);
  schema_destroy(input->schema);
  free(input);
}

Origin case_origin(const Case *input, const char *section, const char *name, const char *key) {
  const Section *found = case_text_find(input->text, section, name);
  const KeyEntry *entry = key ? section_find(found, key) : NULL;
  if (entry)
    return entry->origin;
  return found ? found->origin : input->path;
}

const FieldValue **case_list_data(const Case *input, int *n) {
  const FieldValue **data = NEW(const FieldValue *, 1);
  *n = 0;
  for (Setting at = {0}; case_next_setting(input, &at);)
    if (at.parameter->type == VALUE_FIELD && at.section->type->is.effect != REFERENCES_HOLD) {
      data = RESIZE(const FieldValue *, data, *n + 1);
      data[(*n)++] = FIELD_OF(const FieldValue, at.record, at.parameter);
    }
  return data;
}

bool case_uses_goals(const Case *input) {
  return input->refinement.mode == REFINE_ADAPTIVE && input->refinement.estimator == ESTIMATOR_DWR;
}
