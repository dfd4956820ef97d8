#include "src/base/disjoint_sets.h"

#include "src/base/memory.h"

int32_t *sets_create(int32_t n) {
  int32_t *sets = NEW(int32_t, n);
  for (int32_t i = 0; i < n; i++)
    sets[i] = i;
  return sets;
}

int32_t sets_find(int32_t *sets, int32_t member) {
  while (sets[member] != member) {
    sets[member] = sets[sets[member]];
    member = sets[member];
  }
  return member;
}

void sets_join(int32_t *sets, int32_t a, int32_t b) {
  const int32_t root = sets_find(sets, a);
  sets[root] = sets_find(sets, b);
}
