#include "src/base/log.h"

#include <stdarg.h>
#include <string.h>

#include "src/base/memory.h"

static FILE *current;

static struct {
  FILE *stream;
  int n;
  char **texts;
} warnings;

void log_set_stream(FILE *stream) {
  current = stream;
}

FILE *log_stream(void) {
  return current;
}

void log_line(const char *format, ...) {
  if (!current)
    return;
  va_list arguments;
  va_start(arguments, format);
  vfprintf(current, format, arguments);
  va_end(arguments);
  fputc('\n', current);
  fflush(current);
}

void log_restart_warnings(FILE *stream) {
  while (warnings.n > 0)
    free(warnings.texts[--warnings.n]);
  free(warnings.texts);
  warnings.texts = NULL;
  warnings.stream = stream;
}

void log_warning(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *text = NEW(char, size);
  va_start(arguments, format);
  vsnprintf(text, size, format, arguments);
  va_end(arguments);
  for (int i = 0; i < warnings.n; ++i)
    if (strcmp(warnings.texts[i], text) == 0) {
      free(text);
      return;
    }
  warnings.texts = RESIZE(char *, warnings.texts, warnings.n + 1);
  warnings.texts[warnings.n++] = text;
  if (warnings.stream) {
    fprintf(warnings.stream, "warning: %s\n", text);
    fflush(warnings.stream);
  }
}

int log_n_warnings(void) {
  return warnings.n;
}

const char *log_warning_text(int index) {
  return warnings.texts[index];
}
