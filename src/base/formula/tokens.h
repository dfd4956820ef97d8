// The words of a formula.
#pragma once

#include <stddef.h>

#include "src/base/error.h"

// The length of the name, number, operator or single other character that starts the text.
size_t token_length(const char *text);

Status check_decimal_commas(const char *text, Error *error);
