// p4est logs, and counts its memory, under two global package numbers. burgee works under a quiet
// package of its own and never calls p4est_init, which may be called only once: that is for the
// program that embeds it.
#pragma once

typedef struct {
  int p4est, sc;
} PackageIds;

PackageIds p4est_package_own(void);

// Returns the ids that were in use.
PackageIds p4est_package_swap(PackageIds ids);
