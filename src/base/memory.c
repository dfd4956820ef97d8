#include "src/base/memory.h"

#include <math.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "src/base/memory_limits.h"

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

static void *checked(void *block, size_t count, size_t size) {
  if (block)
    return block;
  fprintf(stderr,
          "burgee: error: out of memory (%.3g GB more were needed); lower "
          "refinement.max_unknowns or use more nodes\n",
          1e-9 * (double)count * (double)size);
  int running;
  MPI_Initialized(&running);
  if (running)
    MPI_Abort(MPI_COMM_WORLD, 1);
  exit(1);
}

void memory_keep_pages(void) {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  // Only address space is taken, which the heap then grows into. A limit on that is left alone.
  if (memory_of_process() < INFINITY)
    return;
  const size_t bytes = (size_t)(memory_of_machine("") / 2 / (double)sysconf(_SC_NPROCESSORS_ONLN)) /
                       HUGE_PAGE * HUGE_PAGE;
  void *block = NULL;
  if (posix_memalign(&block, HUGE_PAGE, bytes) == 0)
    madvise(block, bytes, MADV_HUGEPAGE);
  free(block);
#endif
}

void *memory_zeroed(size_t count, size_t size) {
  return checked(calloc(count ? count : 1, size), count, size);
}

void *memory_aligned(size_t count, size_t size) {
  const size_t bytes = (count ? count : 1) * size;
  const size_t alignment = bytes >= 2 * (size_t)HUGE_PAGE ? HUGE_PAGE : CACHE_LINE;
  void *block = NULL;
  if (posix_memalign(&block, alignment, bytes) != 0)
    block = NULL;
#ifdef MADV_HUGEPAGE
  if (block && alignment == HUGE_PAGE) // far fewer page faults and TLB misses
    madvise(block, bytes, MADV_HUGEPAGE);
#endif
  return checked(block, count, size);
}

void *memory_resized(void *block, size_t count, size_t size) {
  return checked(realloc(block, (count ? count : 1) * size), count, size);
}

char *string_copy(const char *text) {
  const size_t size = strlen(text) + 1;
  return memcpy(NEW(char, size), text, size);
}

void memory_discard(char *start, size_t bytes) {
  const size_t skipped = HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
  if (bytes >= skipped + HUGE_PAGE)
    madvise(start + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_DONTNEED);
}

double memory_peak_bytes(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * (double)usage.ru_maxrss;
}
