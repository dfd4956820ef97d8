#include "src/case/schema.h"

#include <assert.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/case/boundary_types.h"
#include "src/case/case.h"

typedef struct {
  int n;
  Parameter *keys;
} KeyList;

static void append_key(KeyList *list, Parameter key) {
  if (parameter_find(list->keys, key.key))
    return;
  list->keys = RESIZE(Parameter, list->keys, list->n + 2);
  list->keys[list->n++] = key;
  list->keys[list->n] = (Parameter){0};
}

// `offset` is that of an array of `room` Values.
static void append_own_keys(KeyList *list, const Model *model, size_t offset, int room) {
  (void)room;
  for (int k = 0; model->keys && model->keys[k].key; k++) {
    assert(k < room);
    Parameter key = model->keys[k];
    key.offset = offset + (size_t)k * sizeof(Value);
    append_key(list, key);
  }
}

const Model *const *schema_terms(const Schema *schema, const SectionType *type) {
  return type->is.table == BOUNDARY_TYPES ? schema->catalogue->face_terms
                                          : schema->catalogue->cell_terms;
}

bool term_adds_keys_to(const Model *term, const SectionType *type) {
  const char *section = ((const TermType *)term)->section;
  return section && strcmp(section, type->is.kind) == 0;
}

static bool is_selector(const Parameter *key) {
  return key->type == VALUE_CHOICE && !key->choices;
}

static Parameter *list_keys(const Schema *schema, const SectionType *type, int n_models,
                            const Model *const *models) {
  KeyList list = {.keys = NEW(Parameter, 1)};
  for (const Parameter *declared = type->is.parameters; declared->key; declared++) {
    Parameter key = *declared;
    if (is_selector(declared))
      key.choices = type->model_names;
    if (key.type != VALUE_OWN_KEYS)
      append_key(&list, key);
    for (int m = 0; m < n_models && key.type == VALUE_OWN_KEYS; m++)
      append_own_keys(&list, models[m], key.offset, MAX_OWN_KEYS);
  }
  const Model *const *terms = schema_terms(schema, type);
  for (int t = 0; terms[t]; t++) {
    assert(t < MAX_TERMS);
    if (term_adds_keys_to(terms[t], type))
      append_own_keys(&list, terms[t], type->is.terms_offset + (size_t)t * sizeof(TermValues),
                      MAX_TERM_KEYS);
  }
  return list.keys;
}

static void append_model(SectionType *type, const Model *model) {
  type->models = RESIZE(const Model *, type->models, type->n_models + 1);
  type->models[type->n_models++] = model;
}

static void list_models(const Catalogue *catalogue, SectionType *type) {
  const Model *const *laws = type->is.table == FLUID_LAWS   ? catalogue->fluid_laws
                             : type->is.table == SOLID_LAWS ? catalogue->solid_laws
                             : type->is.table == MESH_LAWS  ? catalogue->mesh_laws
                                                            : NULL;
  for (; laws && *laws; laws++)
    append_model(type, *laws);
  if (type->is.table != BOUNDARY_TYPES)
    return;
  for (const BoundaryType *basic = basic_boundary_types; basic->model.name; basic++)
    append_model(type, &basic->model);
  for (const Model *const *term = catalogue->face_terms; *term; term++)
    if (((const TermType *)*term)->boundary_type)
      append_model(type, &((const TermType *)*term)->boundary_type->model);
}

static SectionType complete_section(const Schema *schema, const SectionDeclaration *declared) {
  SectionType type = {.is = *declared, .output_row = -1};
  list_models(schema->catalogue, &type);
  const Parameter *selector = declared->parameters;
  while (selector->key && !is_selector(selector))
    selector++;
  type.model_names = NEW(const char *, type.n_models + 2);
  type.keys_with_model = NEW(Parameter *, type.n_models);
  for (int m = 0; m < type.n_models; m++) {
    type.model_names[m] = type.models[m]->name;
    type.keys_with_model[m] = list_keys(schema, &type, 1, &type.models[m]);
  }
  if (parameter_allows_auto(selector))
    type.model_names[type.n_models] = "auto";
  type.all_keys = list_keys(schema, &type, type.n_models, type.models);
  type.common_keys = list_keys(schema, &type, 0, NULL);
  type.selector = selector->key ? parameter_find(type.common_keys, selector->key) : NULL;
  return type;
}

static SectionType output_section(const Schema *schema, const SectionDeclaration *declared,
                                  int row) {
  assert(row < MAX_OUTPUT_TYPES);
  const Model *model = schema->catalogue->outputs[row];
  SectionType type = {.is = *declared, .output_row = row};
  type.is.kind = model->name;
  type.is.meaning = model->meaning;
  type.is.offset += (size_t)row * sizeof(QuantitySections);
  type.is.count_offset += (size_t)row * sizeof(QuantitySections);
  type.all_keys = list_keys(schema, &type, 1, &model);
  type.common_keys = list_keys(schema, &type, 1, &model);
  return type;
}

Schema *schema_create(const Catalogue *catalogue) {
  int n_declared = 0, n = 0;
  while (section_declarations[n_declared].kind)
    n_declared++;
  Schema *schema = NEW(Schema, 1);
  *schema = (Schema){catalogue, NEW(SectionType, n_declared + MAX_OUTPUT_TYPES)};
  for (const SectionDeclaration *declared = section_declarations; declared->kind; declared++) {
    if (declared->table != OUTPUTS)
      schema->types[n++] = complete_section(schema, declared);
    for (int row = 0; declared->table == OUTPUTS && catalogue->outputs[row]; row++)
      schema->types[n++] = output_section(schema, declared, row);
  }
  return schema;
}

void schema_destroy(Schema *schema) {
  if (!schema)
    return;
  for (SectionType *type = schema->types; type->is.kind; type++) {
    for (int m = 0; m < type->n_models; m++)
      free(type->keys_with_model[m]);
    free(type->keys_with_model);
    free(type->model_names);
    free(type->models);
    free(type->common_keys);
    free(type->all_keys);
  }
  free(schema->types);
  free(schema);
}

const SectionType *schema_find(const Schema *schema, const char *kind) {
  for (const SectionType *type = schema->types; type->is.kind; type++)
    if (string_equal_ignoring_case(kind, type->is.kind))
      return type;
  return NULL;
}

const Parameter *section_keys(const SectionType *type, const char *record) {
  const Instance *chosen =
      type->selector ? (const Instance *)(record + type->selector->offset) : NULL;
  return chosen && chosen->model ? type->keys_with_model[chosen->row] : type->common_keys;
}

Instance section_type_instance(const SectionType *type, const char *name) {
  int row = 0;
  while (row + 1 < type->n_models && strcmp(type->models[row]->name, name) != 0)
    row++;
  assert(strcmp(type->models[row]->name, name) == 0);
  return (Instance){.row = (unsigned)row, .model = type->models[row]};
}
