#include "src/mesh/import/isolated.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "src/base/memory.h"

// An Exodus file has two arrays for a side set, and a few for itself.
enum { MAX_ARRAYS = 2 * MAX_GROUPS + 16, MAX_NUMBERS = 3 * MAX_ARRAY_LENGTH };

// What a sound file may need. The libraries' tables grow with its directory, which takes at most a
// few megabytes of it; caches and unpacking grow with the arrays.
static const double BASE_SECONDS = 2, BASE_BYTES = 128e6, DIRECTORY_BYTES = 16e6;
static const double SECONDS_PER_BYTE = 2e-6, BYTES_PER_BYTE = 64;
static const double SECONDS_PER_NUMBER = 1e-6, BYTES_PER_NUMBER = 32;

// A record is a StoredArray and its numbers. The last has this count, and a failure in its label.
enum { LAST_RECORD = -1 };

// Set in the child only.
static struct {
  int pipe;
  volatile double most_seconds, most_bytes;
} child;

static void send_bytes(const void *bytes, size_t n) {
  for (const char *at = bytes, *end = at + n; at < end;) {
    const ssize_t n_sent = write(child.pipe, at, (size_t)(end - at));
    if (n_sent < 0 && errno != EINTR)
      _exit(1);
    at += n_sent > 0 ? n_sent : 0;
  }
}

static bool receive_bytes(int pipe, void *bytes, size_t n) {
  for (char *at = bytes, *end = at + n; at < end;) {
    const ssize_t n_read = read(pipe, at, (size_t)(end - at));
    if (n_read == 0 || (n_read < 0 && errno != EINTR))
      return false;
    at += n_read > 0 ? n_read : 0;
  }
  return true;
}

void isolated_fail(const char *format, ...) {
  StoredArray last = {.numbers = {.n = LAST_RECORD}};
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(last.label.text, sizeof last.label.text, format, arguments);
  va_end(arguments);
  send_bytes(&last, sizeof last);
  _exit(0); // the exit handlers are the parent's
}

Numbers isolated_reserve(const char *name, double n) {
  if (n > MAX_ARRAY_LENGTH)
    isolated_fail("the array \"%.80s\" has more than the limit of %d numbers", name,
                  MAX_ARRAY_LENGTH);
  child.most_seconds += SECONDS_PER_NUMBER * n;
  child.most_bytes += BYTES_PER_NUMBER * n;
  const Numbers numbers = {(int64_t)n, calloc((size_t)n + 1, sizeof(double))};
  if (!numbers.values)
    isolated_fail("the array \"%.80s\" does not fit in memory; import a coarser mesh", name);
  return numbers;
}

void isolated_send(const StoredArray *array) {
  send_bytes(array, sizeof *array);
  send_bytes(array->numbers.values, (size_t)array->numbers.n * sizeof(double));
  free(array->numbers.values);
}

// A limit on the address space would not do: the heap has reserved gigabytes of it.
static void check_limits(int signal_number) {
  (void)signal_number;
  struct timespec used;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
  if ((double)used.tv_sec + 1e-9 * (double)used.tv_nsec > child.most_seconds ||
      memory_peak_bytes() > child.most_bytes)
    _exit(1);
}

// A crash prints nothing and leaves no core file.
static void silence_child(void) {
  static const int CRASHES[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL};
  for (size_t i = 0; i < sizeof CRASHES / sizeof *CRASHES; i++)
    signal(CRASHES[i], SIG_DFL);
  prctl(PR_SET_DUMPABLE, 0);
  const int nowhere = open("/dev/null", O_WRONLY);
  for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++)
    if (stream != child.pipe)
      dup2(nowhere, stream);
}

static void limit_child(double n_bytes) {
  const double directory = fmin(n_bytes, DIRECTORY_BYTES);
  child.most_seconds = BASE_SECONDS + SECONDS_PER_BYTE * directory;
  child.most_bytes = memory_peak_bytes() + BASE_BYTES + BYTES_PER_BYTE * directory + n_bytes;
  struct sigaction action = {.sa_handler = check_limits, .sa_flags = SA_RESTART};
  sigaction(SIGPROF, &action, NULL);
  sigaddset(&action.sa_mask, SIGPROF);
  sigprocmask(SIG_UNBLOCK, &action.sa_mask, NULL);
  const struct timeval tick = {.tv_usec = 10000};
  setitimer(ITIMER_PROF, &(struct itimerval){tick, tick}, NULL);
}

// False if the records break off. The child's memory may be corrupt, so nothing in them is trusted.
static bool receive_arrays(int pipe, StoredArrays *arrays, Name *failure) {
  StoredArray array;
  for (int64_t n_numbers = 0; receive_bytes(pipe, &array, sizeof array);) {
    const int64_t n = array.numbers.n;
    array.name.text[MAX_NAME_LENGTH] = array.label.text[MAX_NAME_LENGTH] = '\0';
    if (n == LAST_RECORD) {
      *failure = array.label;
      return true;
    }
    if (n < 0 || n > MAX_ARRAY_LENGTH || array.n_rows < (n > 0) || array.n_rows > n)
      return false;
    n_numbers += n;
    if (arrays->n == MAX_ARRAYS || n_numbers > MAX_NUMBERS) {
      snprintf(failure->text, sizeof failure->text,
               "the limit is %d arrays with %d numbers in all; import a coarser mesh, with fewer "
               "groups",
               MAX_ARRAYS, MAX_NUMBERS);
      return true;
    }
    array.numbers.values = NEW(double, n);
    if ((arrays->n & (arrays->n - 1)) == 0)
      arrays->items = RESIZE(StoredArray, arrays->items, 2 * arrays->n);
    arrays->items[arrays->n++] = array;
    if (!receive_bytes(pipe, array.numbers.values, (size_t)n * sizeof(double)))
      return false;
  }
  return false;
}

// An array begins with its name.
static int compare_names(const void *name, const void *array) {
  return strcmp(name, ((const StoredArray *)array)->name.text);
}

StoredArrays isolated_read(Scanner *scanner, const char *prefix, size_t n_bytes,
                           ArrayReader *reader, const void *request) {
  StoredArrays arrays = {0};
  int ends[2] = {-1, -1};
  const pid_t process = pipe(ends) == 0 ? fork() : -1;
  if (process == 0) {
    close(ends[0]);
    child.pipe = ends[1];
    silence_child();
    limit_child((double)n_bytes);
    reader(request);
    isolated_fail("%s", "");
  }
  if (process < 0)
    scan_fail(scanner,
              "%scannot start the process that reads it: %s; raise the job's limits, or convert "
              "the mesh to VTU",
              prefix, strerror(errno));
  close(ends[1]);
  Name failure = {{0}};
  if (process > 0 && !receive_arrays(ends[0], &arrays, &failure))
    scan_fail(scanner,
              "%sthe file is damaged: its library crashed on it, or took more time or memory than "
              "a sound file needs; write or copy it again",
              prefix);
  if (failure.text[0])
    scan_fail(scanner, "%s%s", prefix, failure.text);
  close(ends[0]); // which ends a child that has more to send
  while (process > 0 && waitpid(process, NULL, 0) < 0 && errno == EINTR)
    continue;
  if (scanner->failed)
    stored_arrays_free(&arrays);
  if (arrays.n > 0)
    qsort(arrays.items, (size_t)arrays.n, sizeof *arrays.items, compare_names);
  return arrays;
}

StoredArray *stored_array(const StoredArrays *arrays, const char *name) {
  return arrays->n
             ? bsearch(name, arrays->items, (size_t)arrays->n, sizeof *arrays->items, compare_names)
             : NULL;
}

void stored_arrays_free(StoredArrays *arrays) {
  for (int i = 0; i < arrays->n; i++)
    free(arrays->items[i].numbers.values);
  free(arrays->items);
  *arrays = (StoredArrays){0};
}
