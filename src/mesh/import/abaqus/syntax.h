// The lines of an Abaqus input file: headings, data and comments.
#pragma once

#include "src/mesh/import/scanner.h"

// A line such as *Element, type=CPS4, elset=fluid
typedef struct {
  Name keyword, type, name, nset, elset, part, instance, system;
  Name input; // the file that has the data
  bool generate, internal;
  bool derived; // a surface that is combined or cropped from others
} Heading;

// Moves past the * of the next heading; false at the end.
bool find_heading(Scanner *scanner);
Heading read_heading(Scanner *scanner);

// As Abaqus does, this ignores letter case and blanks, and accepts a keyword that is cut short.
// `keyword` has no blanks.
bool heading_is(const Heading *heading, const char *keyword);
bool heading_is_one_of(const Heading *heading, const char *const *keywords); // up to a NULL

bool name_is(const Name *name, const char *text);

void skip_comments(Scanner *scanner);

// Moves to the next value, and returns false if a heading or the end comes first.
bool more_data(Scanner *scanner);

// Reads the rest of a line, at most `capacity` numbers, and returns how many. An empty field is
// zero.
int read_numbers(Scanner *scanner, int capacity, double *numbers);
void finish_line(Scanner *scanner);
