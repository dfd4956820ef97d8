// The names of frames and checkpoints, shared by the code that writes and that removes them.
#pragma once

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SERIES_INDEX_NAME "solution.xdmf"
#define LAST_FRAME_NAME "last-frame.xdmf"
#define FRAME_PREFIX "solution-"
#define CHECKPOINT_PREFIX "checkpoint-"
#define CHECKPOINT_DRAFT_NAME "checkpoint.part"
#define FRAME_SUFFIX ".h5"

enum { FRAME_DIGITS = 5 };

typedef struct {
  char text[32];
} FrameName;

static inline FrameName numbered_name(const char *prefix, int number) {
  FrameName name;
  snprintf(name.text, sizeof name.text, "%s%0*d" FRAME_SUFFIX, prefix, FRAME_DIGITS, number);
  return name;
}

static inline FrameName frame_name(int index) {
  return numbered_name(FRAME_PREFIX, index);
}

// -1 if it is not such a name.
static inline int number_in_name(const char *prefix, const char *name) {
  if (strncmp(name, prefix, strlen(prefix)) != 0)
    return -1;
  const char *number = name + strlen(prefix);
  const size_t n_digits = strspn(number, "0123456789");
  const bool fits = n_digits >= FRAME_DIGITS && n_digits <= 9;
  return fits && strcmp(number + n_digits, FRAME_SUFFIX) == 0 ? (int)strtol(number, NULL, 10) : -1;
}
