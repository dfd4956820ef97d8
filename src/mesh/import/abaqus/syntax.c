#include "src/mesh/import/abaqus/syntax.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

bool name_is(const Name *name, const char *text) {
  return strcasecmp(name->text, text) == 0;
}

static bool abbreviates(const Name *name, const char *word, size_t least_length) {
  size_t n = 0;
  for (const char *c = name->text; *c; c++)
    if (*c != ' ' && *c != '\t' && tolower((unsigned char)*c) != word[n++])
      return false;
  return n >= least_length || !word[n];
}

bool heading_is(const Heading *heading, const char *keyword) {
  return abbreviates(&heading->keyword, keyword, 4);
}

bool heading_is_one_of(const Heading *heading, const char *const *keywords) {
  while (*keywords && !heading_is(heading, *keywords))
    keywords++;
  return *keywords;
}

static bool key_is(const Name *key, const char *parameter) {
  return abbreviates(key, parameter, 3);
}

bool find_heading(Scanner *scanner) {
  while (scan_find_line(scanner, "*")) {
    if (*scanner->at != '*')
      return true;
    scan_next_line(scanner);
  }
  return false;
}

void skip_comments(Scanner *scanner) {
  for (scan_skip_space(scanner); scan_accept(scanner, "**"); scan_skip_space(scanner))
    scan_next_line(scanner);
}

bool more_data(Scanner *scanner) {
  while (scan_accept(scanner, ","))
    continue;
  skip_comments(scanner);
  return scanner->at < scanner->end && scan_peek(scanner) != '*';
}

void finish_line(Scanner *scanner) {
  scan_accept(scanner, ",");
  if (!scan_at_line_end(scanner))
    scan_expected(scanner, "the end of the line");
}

int read_numbers(Scanner *scanner, int capacity, double *numbers) {
  int n = 0;
  for (; n < capacity && !scan_at_line_end(scanner); n++) {
    numbers[n] = scan_peek(scanner) == ',' ? 0 : scan_real(scanner, "a coordinate");
    if (!scan_at_line_end(scanner) && !scan_accept(scanner, ","))
      scan_expected(scanner, "a comma");
  }
  finish_line(scanner);
  return n;
}

Heading read_heading(Scanner *scanner) {
  Heading heading = {.keyword = scan_name(scanner, ",")};
  while (scan_accept(scanner, ",")) {
    Scanner ahead = *scanner; // a heading goes on after a final comma
    scan_skip_space(&ahead);
    if (isalpha((unsigned char)scan_peek(&ahead)))
      scanner->at = ahead.at;
    const Name key = scan_name(scanner, ",=");
    const Name value = scan_accept(scanner, "=") ? scan_name(scanner, ",") : (Name){{0}};
    const struct {
      const char *parameter;
      Name *value;
    } names[] = {{"type", &heading.type},     {"name", &heading.name},
                 {"nset", &heading.nset},     {"elset", &heading.elset},
                 {"part", &heading.part},     {"instance", &heading.instance},
                 {"system", &heading.system}, {"input", &heading.input}};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
      if (key_is(&key, names[i].parameter))
        *names[i].value = value;
    heading.generate |= abbreviates(&key, "generate", 1);
    heading.internal |= key_is(&key, "internal");
    heading.derived |= key_is(&key, "combine") || key_is(&key, "crop");
  }
  return heading;
}
