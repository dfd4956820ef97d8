// A cursor in a mesh file. The first failure writes the message and moves the cursor to the end;
// every later read returns zero. So a reader checks `failed` once a loop, not once a number.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "src/base/error.h"

enum { MAX_NAME_LENGTH = 255 };

typedef struct {
  char text[MAX_NAME_LENGTH + 1];
} Name;

// Where a part of a joined text comes from.
typedef struct {
  size_t start;
  const char *path; // NULL for the outermost file
  long line;
  long outer_line; // of the outermost file, where it includes this one
} TextPiece;

typedef struct {
  char *text;
  int n_pieces;
  TextPiece *pieces;
} JoinedText;

typedef struct {
  const char *path;
  const JoinedText *joined;     // NULL if the text is one file
  const char *begin, *at, *end; // *end is '\0'
  bool binary;                  // places are bytes, not lines
  bool is_placeless;            // messages name no place at all
  bool failed;
  Error *error;
} Scanner;

Scanner scanner_create(const char *path, const char *text, size_t size, Error *error);

long count_line_ends(const char *from, const char *to);
long scan_line_number(const Scanner *scanner); // in the outermost file

void scan_fail(Scanner *scanner, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Fails with "expected WHAT, found ...".
void scan_expected(Scanner *scanner, const char *what);

// Only these three pass the end of a line.
void scan_skip_space(Scanner *scanner);
void scan_next_line(Scanner *scanner);
bool scan_find_line(Scanner *scanner, const char *start); // moves past `start`, or not at all

// These skip blanks first. Text matches in any letter case. `what` completes "expected ...".
char scan_peek(Scanner *scanner);
bool scan_at_line_end(Scanner *scanner);
bool scan_accept(Scanner *scanner, const char *text);
int64_t scan_integer(Scanner *scanner, const char *what);
double scan_real(Scanner *scanner, const char *what);

// Text in double quotes, or up to one of `stops` or the line's end, without blanks around it.
Name scan_name(Scanner *scanner, const char *stops);

// Refuses a count that is negative or that the rest of the file is too short to hold.
int64_t scan_check_count(Scanner *scanner, int64_t count, const char *what);
