// Allocation that does not return NULL. Sizes that come from users are checked against limits
// before they get here, so exhaustion ends the job with a message. Release with free().
#pragma once

#include <stddef.h>
#include <stdlib.h>

void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_aligned(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resized(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
char *string_copy(const char *text) __attribute__((returns_nonnull));

// NEW zeroes. NEW_ALIGNED suits vector types and leaves the pages untouched until they are used.
#define NEW(Type, count) ((Type *)memory_zeroed((size_t)(count), sizeof(Type)))
#define NEW_ALIGNED(Type, count) ((Type *)memory_aligned((size_t)(count), sizeof(Type)))
#define RESIZE(Type, block, count) ((Type *)memory_resized((block), (size_t)(count), sizeof(Type)))

// Says that the content of a range is not needed any more; a large one is given back to the system.
void memory_discard(char *start, size_t bytes);

// The largest resident size of this process so far.
double memory_peak_bytes(void);

// For a main program: the heap gets huge pages, and keeps those that are freed. Page faults would
// take a fifth of a study's time on a virtual machine, and make its ranks wait for each other.
void memory_keep_pages(void);
