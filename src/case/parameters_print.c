// The key reference, made from the declarations.
#include <stdlib.h>

#include "src/case/schema.h"

static const char *default_of(const Parameter *parameter) {
  if (parameter->fallback)
    return parameter->fallback;
  return parameter->required ? "required" : "none";
}

typedef struct {
  void (*section)(FILE *out, const char *kind, const char *name, const char *meaning);
  void (*model)(FILE *out, const char *selector, const Model *model);
  const char *before_keys;
  void (*key)(FILE *out, const Parameter *parameter, const char *range);
} Style;

static void print_keys(const Style *style, const Parameter *keys, FILE *out) {
  if (keys && keys->key)
    fputs(style->before_keys, out);
  for (const Parameter *parameter = keys; parameter && parameter->key; parameter++) {
    Text range = {0};
    parameter_describe_range(parameter, &range);
    style->key(out, parameter, range.chars);
    free(range.chars);
  }
}

// Models that share their keys come together, and then those keys.
static void print_sections(const Style *style, const Catalogue *catalogue, FILE *out) {
  Schema *schema = schema_create(catalogue);
  fprintf(out, "Units are given in SI; any consistent system works.\n");
  for (const SectionType *type = schema->types; type->is.kind; type++) {
    const bool needs_name = type->is.form == SECTION_NAMED && !type->is.name_optional;
    style->section(out, type->is.kind, needs_name ? " NAME" : "", type->is.meaning);
    print_keys(style, type->common_keys, out);
    for (int m = 0; m < type->n_models; m++) {
      style->model(out, type->selector->key, type->models[m]);
      if (m + 1 == type->n_models || type->models[m + 1]->keys != type->models[m]->keys)
        print_keys(style, type->models[m]->keys, out);
    }
  }
  schema_destroy(schema);
}

static void plain_section(FILE *out, const char *kind, const char *name, const char *meaning) {
  fprintf(out, "\n[%s%s]\n  %s\n", kind, name, meaning);
}

static void plain_model(FILE *out, const char *selector, const Model *model) {
  fprintf(out, " with %s = %s: %s\n", selector, model->name, model->meaning);
}

static void plain_key(FILE *out, const Parameter *parameter, const char *range) {
  fprintf(out, "  %-22s %s\n  %-22s default: %s; range: %s; unit: %s\n", parameter->key,
          parameter->meaning, "", default_of(parameter), range,
          parameter->unit ? parameter->unit : "none");
}

void parameters_print(const Catalogue *catalogue, FILE *out) {
  static const Style plain = {plain_section, plain_model, "", plain_key};
  print_sections(&plain, catalogue, out);
}

static void markdown_section(FILE *out, const char *kind, const char *name, const char *meaning) {
  fprintf(out, "\n## `[%s%s]`\n\n%s\n", kind, name, meaning);
}

static void markdown_model(FILE *out, const char *selector, const Model *model) {
  fprintf(out, "\n`%s = %s`: %s\n", selector, model->name, model->meaning);
}

static void markdown_key(FILE *out, const Parameter *parameter, const char *range) {
  fprintf(out, "| `%s` | %s | %s | %s | %s |\n", parameter->key, default_of(parameter), range,
          parameter->unit ? parameter->unit : "", parameter->meaning);
}

void parameters_print_markdown(const Catalogue *catalogue, FILE *out) {
  static const Style markdown = {
      markdown_section, markdown_model,
      "\n| Key | Default | Range | Unit | Meaning |\n|---|---|---|---|---|\n", markdown_key};
  fprintf(out, "# Keys of a case file\n\n");
  print_sections(&markdown, catalogue, out);
}
