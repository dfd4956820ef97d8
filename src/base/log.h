// Progress text and warnings. One rank has streams for them; the others, and quiet runs, have none.
#pragma once

#include <stdio.h>

void log_set_stream(FILE *stream);
FILE *log_stream(void);

// Appends the newline, and flushes so that a batch job's log is current.
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

// As log_line, after "note: ", unless this run has printed the same.
void log_note(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Forgets the notes and warnings so far, and names the stream for warnings; it may be NULL.
void log_restart_warnings(FILE *stream);

// For what a user must know to trust the results. Prints "warning: ", the text and a newline, and
// keeps the text for summary.json. A text that has been given before is ignored. Not collective,
// but only the first rank is heard: call it there or on all.
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

int log_n_warnings(void);
const char *log_warning_text(int index);
