#include "src/mesh/import/scanner.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_blank(char c) {
  return c == ' ' || c == '\t' || c == '\r';
}

Scanner scanner_create(const char *path, const char *text, size_t size, Error *error) {
  return (Scanner){.path = path, .begin = text, .at = text, .end = text + size, .error = error};
}

long count_line_ends(const char *from, const char *to) {
  long n = 0;
  for (; from < to; from++)
    n += *from == '\n';
  return n;
}

// The piece at the cursor, with the cursor's line.
static TextPiece present_piece(const Scanner *scanner) {
  TextPiece piece = {.line = 1};
  for (int p = 0; scanner->joined && p < scanner->joined->n_pieces; p++)
    if (scanner->begin + scanner->joined->pieces[p].start <= scanner->at)
      piece = scanner->joined->pieces[p];
  piece.line += count_line_ends(scanner->begin + piece.start, scanner->at);
  return piece;
}

long scan_line_number(const Scanner *scanner) {
  const TextPiece piece = present_piece(scanner);
  return piece.path ? piece.outer_line : piece.line;
}

void scan_fail(Scanner *scanner, const char *format, ...) {
  if (scanner->failed)
    return;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(scanner->error->message, sizeof scanner->error->message, format, arguments);
  va_end(arguments);
  for (char *c = scanner->error->message; (c = strpbrk(c, "\r\n"));) // from text that it quotes
    *c = ' ';
  const TextPiece piece = present_piece(scanner);
  if (piece.path)
    error_prefix(scanner->error, "%s:%ld: ", piece.path, piece.line);
  if (scanner->is_placeless)
    error_prefix(scanner->error, "%s: ", scanner->path);
  else if (scanner->binary)
    error_prefix(scanner->error, "%s: byte %td: ", scanner->path, scanner->at - scanner->begin);
  else
    error_prefix(scanner->error, "%s:%ld: ", scanner->path, scan_line_number(scanner));
  scanner->failed = true;
  scanner->at = scanner->end;
}

void scan_expected(Scanner *scanner, const char *what) {
  int length = 0;
  while (length < 40 && isgraph((unsigned char)scanner->at[length]))
    length++;
  if (length > 0)
    scan_fail(scanner, "expected %s, found \"%.*s\"", what, length, scanner->at);
  else if (scanner->at == scanner->end)
    scan_fail(scanner, "expected %s, but the file ends; it may have been cut short", what);
  else
    scan_fail(scanner, "expected %s, found %s", what,
              scan_at_line_end(scanner) ? "the end of the line" : "data that is not text");
}

void scan_skip_space(Scanner *scanner) {
  while (is_blank(*scanner->at) || *scanner->at == '\n')
    scanner->at++;
}

void scan_next_line(Scanner *scanner) {
  const char *newline = memchr(scanner->at, '\n', (size_t)(scanner->end - scanner->at));
  scanner->at = newline ? newline + 1 : scanner->end;
}

bool scan_find_line(Scanner *scanner, const char *start) {
  const char *origin = scanner->at;
  for (; scanner->at < scanner->end; scan_next_line(scanner))
    if (scan_accept(scanner, start))
      return true;
  scanner->at = origin;
  return false;
}

char scan_peek(Scanner *scanner) {
  while (is_blank(*scanner->at))
    scanner->at++;
  return *scanner->at;
}

bool scan_at_line_end(Scanner *scanner) {
  return scan_peek(scanner) == '\n' || scanner->at == scanner->end;
}

bool scan_accept(Scanner *scanner, const char *text) {
  if (tolower((unsigned char)scan_peek(scanner)) != tolower((unsigned char)text[0]) ||
      strncasecmp(scanner->at, text, strlen(text)) != 0)
    return false;
  scanner->at += strlen(text);
  return true;
}

// Moves to `stop` if the number that was converted is the whole token.
static bool finish_number(Scanner *scanner, const char *stop, const char *what) {
  const bool delimited = stop == scanner->end || (*stop && strchr(" \t\r\n,()", *stop));
  if (stop == scanner->at || !delimited || isspace((unsigned char)*scanner->at)) {
    scan_expected(scanner, what);
    return false;
  }
  scanner->at = stop;
  return true;
}

int64_t scan_integer(Scanner *scanner, const char *what) {
  scan_peek(scanner);
  const bool negative = *scanner->at == '-';
  const char *digits = scanner->at + (negative || *scanner->at == '+'), *stop = digits;
  int64_t value = 0;
  // A digit that would overflow is left over, and so fails.
  for (; *stop >= '0' && *stop <= '9' && value < INT64_MAX / 10; stop++)
    value = 10 * value + (*stop - '0');
  if (!finish_number(scanner, stop == digits ? scanner->at : stop, what))
    return 0;
  return negative ? -value : value;
}

// Fortran writes 1.5D-03, and 1.5-103 where the exponent has three digits. `stop` is at the end of
// the mantissa, and moves past such an exponent.
static double with_fortran_exponent(const char *start, char **stop, double value) {
  const bool has_letter = **stop == 'D' || **stop == 'd';
  const char *exponent = *stop + has_letter;
  const size_t n_signs = *exponent == '+' || *exponent == '-';
  const size_t n_digits = strspn(exponent + n_signs, "0123456789");
  const size_t length = (size_t)(*stop - start);
  char text[128];
  if (n_digits == 0 || (!has_letter && (n_digits != 3 || !memchr(start, '.', length))) ||
      length + n_digits + 3 > sizeof text || strspn(start, "+-.0123456789") < length)
    return value;
  snprintf(text, sizeof text, "%.*se%.*s", (int)length, start, (int)(n_signs + n_digits), exponent);
  *stop += has_letter + n_signs + n_digits;
  return strtod(text, NULL);
}

double scan_real(Scanner *scanner, const char *what) {
  scan_peek(scanner);
  char *stop;
  double value = strtod(scanner->at, &stop);
  if (stop != scanner->at && *stop > ' ')
    value = with_fortran_exponent(scanner->at, &stop, value);
  return finish_number(scanner, stop, what) ? value : 0;
}

Name scan_name(Scanner *scanner, const char *stops) {
  Name name = {{0}};
  const bool quoted = scan_accept(scanner, "\"");
  const char *first = scanner->at;
  while (*scanner->at != '\n' && !strchr(quoted ? "\"" : stops, *scanner->at))
    scanner->at++;
  size_t length = (size_t)(scanner->at - first);
  while (length > 0 && is_blank(first[length - 1]))
    length--;
  if (quoted && !scan_accept(scanner, "\""))
    scan_expected(scanner, "a closing quote");
  else if (length > MAX_NAME_LENGTH)
    scan_fail(scanner, "a name is longer than the limit of %d bytes", MAX_NAME_LENGTH);
  else
    memcpy(name.text, first, length);
  return name;
}

int64_t scan_check_count(Scanner *scanner, int64_t count, const char *what) {
  if (count >= 0 && count <= scanner->end - scanner->at)
    return count;
  scan_fail(scanner, "%s is %" PRId64 ", which the file cannot hold; it is damaged or cut short",
            what, count);
  return 0;
}
