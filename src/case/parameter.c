#include "src/case/parameter.h"

#include <string.h>

const Parameter *parameter_find(const Parameter *keys, const char *key) {
  for (const Parameter *parameter = keys; parameter->key; parameter++)
    if (string_equal_ignoring_case(key, parameter->key))
      return parameter;
  return NULL;
}

bool parameter_allows_auto(const Parameter *parameter) {
  return parameter->fallback && strcmp(parameter->fallback, "auto") == 0;
}

void parameter_describe_range(const Parameter *parameter, Text *text) {
  static const char *const type_names[] = {
      [VALUE_NUMBER] = "a number",
      [VALUE_INTEGER] = "a whole number",
      [VALUE_COUNT] = "a whole number",
      [VALUE_SWITCH] = "true, false",
      [VALUE_CHOICE] = "",
      [VALUE_WORD] = "a name",
      [VALUE_PATH] = "a path",
      [VALUE_NAMES] = "a list of names",
      [VALUE_NUMBERS] = "a list of numbers",
      [VALUE_FIELD] = "a formula in x, y, z, t",
  };
  text_append(text, "%s%s",
              parameter_allows_auto(parameter) && !parameter->choices ? "auto, or " : "",
              type_names[parameter->type]);
  for (int i = 0; parameter->choices && parameter->choices[i]; i++)
    text_append(text, "%s%s", i ? ", " : "", parameter->choices[i]);
  const Range range = parameter->range;
  if (range.min == range.max)
    return;
  if (isfinite(range.max) && !range.excludes_min && !range.excludes_max) {
    text_append(text, " from %g to %g", range.min, range.max);
    return;
  }
  text_append(text, " %s %g", range.excludes_min ? ">" : ">=", range.min);
  if (isfinite(range.max))
    text_append(text, " and %s %g", range.excludes_max ? "<" : "<=", range.max);
}
