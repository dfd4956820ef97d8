#include "src/base/memory_limits.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

// The n-th number of a file's first line. NaN if the file is missing or says "max".
static double number_in(const char *path, int n) {
  char line[256] = "", *start = line, *end = line;
  FILE *file = fopen(path, "r");
  if (!file)
    return NAN;
  const bool was_read = fgets(line, sizeof line, file);
  fclose(file);
  double number = NAN;
  for (int i = 0; i <= n; ++i) {
    start = end;
    number = strtod(start, &end);
  }
  return was_read && end > start ? number : NAN;
}

static bool lists_memory(const char *controllers) {
  for (const char *at = controllers; (at = strstr(at, "memory")); ++at)
    if (at > controllers && strchr(":,", at[-1]) && strchr(":,", at[strlen("memory")]))
      return true;
  return false;
}

// A line is ID:CONTROLLERS:GROUP. The limit may be the group's or an ancestor's, and a container
// sees its own group at the top.
static double limit_of_group(const char *root, char *line) {
  char *group = strchr(line, '/');
  const bool is_v2 = strncmp(line, "0::", 3) == 0;
  double limit = INFINITY;
  if (!group || (!is_v2 && !lists_memory(line)))
    return limit;
  for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
    *end = '\0';
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/sys/fs/cgroup%s%s/%s", root, is_v2 ? "" : "/memory", group,
             is_v2 ? "memory.max" : "memory.limit_in_bytes");
    limit = fmin(limit, number_in(path, 0));
  }
  return limit;
}

double memory_of_machine(const char *root) {
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  char line[PATH_MAX];
  snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
  FILE *groups = fopen(line, "r");
  if (!groups)
    return bytes;
  while (fgets(line, sizeof line, groups))
    bytes = fmin(bytes, limit_of_group(root, line));
  fclose(groups);
  return bytes;
}

// Libraries and MPI count against these limits. What they take is measured at the first call,
// before there is a mesh.
double memory_of_process(void) {
  // OpenBLAS maps this much at its first call, and tries again for ever if it cannot.
  static const double BLAS_BUFFER = 136e6;
  static struct {
    int resource, column; // of /proc/self/statm
    double taken;
  } limits[] = {{RLIMIT_AS, 0, 0}, {RLIMIT_DATA, 5, 0}};
  double bytes = INFINITY;
  for (size_t i = 0; i < sizeof limits / sizeof *limits; ++i) {
    struct rlimit limit;
    if (getrlimit(limits[i].resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
      continue;
    if (limits[i].taken == 0)
      limits[i].taken = BLAS_BUFFER + fmax(0, number_in("/proc/self/statm", limits[i].column)) *
                                          (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, fmax(0, (double)limit.rlim_cur - limits[i].taken));
  }
  return bytes;
}

double memory_of_rank(MPI_Comm comm) {
  MPI_Comm machine;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int n_sharing;
  MPI_Comm_size(machine, &n_sharing);
  MPI_Comm_free(&machine);
  return fmin(memory_of_machine("") / n_sharing, memory_of_process());
}

double memory_of_job(MPI_Comm comm) {
  double bytes = memory_of_rank(comm);
  MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, comm);
  return bytes;
}
