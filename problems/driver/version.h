// What `burgee --version` prints: all that a report of a fault or a timing needs about the build.
#pragma once

#include <stdio.h>

void version_print(FILE *out);
