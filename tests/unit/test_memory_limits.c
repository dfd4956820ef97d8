#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <sys/stat.h>

#include "src/base/memory_limits.h"
#include "tests/unit/scratch.h"

static void write_file(const char *root, const char *name, const char *text) {
  ScratchText path = scratch_path(root, name);
  for (char *slash = path.text; (slash = strchr(slash + 1, '/')); *slash = '/') {
    *slash = '\0';
    mkdir(path.text, 0777);
  }
  FILE *file = fopen(path.text, "w");
  assert_non_null(file);
  fputs(text, file);
  fclose(file);
}

static void version_2_takes_the_least_of_the_ancestors(void **state) {
  const double physical = memory_of_machine(*state);
  write_file(*state, "proc/self/cgroup", "0::/slurm/job 7/step\n");
  write_file(*state, "sys/fs/cgroup/slurm/job 7/step/memory.max", "max\n");
  assert_true(physical > 1e8 && memory_of_machine(*state) == physical);
  write_file(*state, "sys/fs/cgroup/slurm/memory.max", "9000000\n");
  write_file(*state, "sys/fs/cgroup/slurm/job 7/memory.max", "7000000\n");
  write_file(*state, "sys/fs/cgroup/slurm/job 8/memory.max", "1000\n");
  assert_true(memory_of_machine(*state) == 7e6);
}

static void version_1_reads_the_memory_controller(void **state) {
  const double physical = memory_of_machine(*state);
  write_file(*state, "proc/self/cgroup", "5:cpu,cpuacct:/other\n4:hugetlb,memory:/job\n0::/\n");
  write_file(*state, "sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  write_file(*state, "sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n");
  assert_true(memory_of_machine(*state) == physical);
  write_file(*state, "sys/fs/cgroup/memory/job/memory.limit_in_bytes", "5000000\n");
  assert_true(memory_of_machine(*state) == 5e6);
}

static void a_container_has_its_limit_at_the_top(void **state) {
  write_file(*state, "proc/self/cgroup", "4:memory:/docker/abc\n");
  write_file(*state, "sys/fs/cgroup/memory/memory.limit_in_bytes", "3000000\n");
  assert_true(memory_of_machine(*state) == 3e6);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {
      SCRATCH_TEST(version_2_takes_the_least_of_the_ancestors),
      SCRATCH_TEST(version_1_reads_the_memory_controller),
      SCRATCH_TEST(a_container_has_its_limit_at_the_top),
  };
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed;
}
