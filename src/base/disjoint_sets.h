// Disjoint sets of the numbers below n, to find connected parts. Release them with free().
#pragma once

#include <stdint.h>

int32_t *sets_create(int32_t n);
int32_t sets_find(int32_t *sets, int32_t member);
void sets_join(int32_t *sets, int32_t a, int32_t b);
