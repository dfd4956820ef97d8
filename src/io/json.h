// Values for JSON files.
#pragma once

#include <stdio.h>

// In quotes and escaped. A byte that is not part of valid UTF-8 becomes U+FFFD. NULL gives null.
void json_write_string(FILE *stream, const char *string);

// With the digits that read back as the same number; null if it is not finite.
void json_write_number(FILE *stream, double value);
