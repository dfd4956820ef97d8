#include "src/base/log.h"

#include <stdarg.h>
#include <string.h>

#include "src/base/memory.h"

static FILE *current;

typedef struct {
  int n;
  char **texts;
} Said;

static FILE *warning_stream;
static Said warnings, notes;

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

static void forget(Said *said) {
  while (said->n > 0)
    free(said->texts[--said->n]);
  free(said->texts);
  said->texts = NULL;
}

void log_restart_warnings(FILE *stream) {
  forget(&warnings);
  forget(&notes);
  warning_stream = stream;
}

__attribute__((format(printf, 4, 0))) static void
say_once(Said *said, FILE *stream, const char *kind, const char *format, va_list arguments) {
  va_list copy;
  va_copy(copy, arguments);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, copy) + 1;
  va_end(copy);
  char *text = NEW(char, size);
  vsnprintf(text, size, format, arguments);
  for (int i = 0; i < said->n; ++i)
    if (strcmp(said->texts[i], text) == 0) {
      free(text);
      return;
    }
  said->texts = RESIZE(char *, said->texts, said->n + 1);
  said->texts[said->n++] = text;
  if (stream) {
    fprintf(stream, "%s: %s\n", kind, text);
    fflush(stream);
  }
}

void log_note(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say_once(&notes, current, "note", format, arguments);
  va_end(arguments);
}

void log_warning(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say_once(&warnings, warning_stream, "warning", format, arguments);
  va_end(arguments);
}

int log_n_warnings(void) {
  return warnings.n;
}

const char *log_warning_text(int index) {
  return warnings.texts[index];
}
