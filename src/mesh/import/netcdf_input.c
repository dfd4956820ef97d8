#include "src/mesh/import/netcdf_input.h"

#include <fnmatch.h>
#include <netcdf.h>
#include <netcdf_mem.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

// netCDF reads a classic header in blocks of 4 kB, also past the end of a small file.
enum { PADDING = 8192 };

typedef struct {
  const Scanner *scanner;
  const char *const *patterns, *label;
} Request;

typedef struct {
  int id;
  size_t n_bytes;
  char *padding;
} File;

typedef struct {
  int id, rank;
  char name[NC_MAX_NAME + 1];
  nc_type type;
  size_t last[2]; // the indices of its last value
} Variable;

static bool is_classic(const Scanner *scanner) {
  return scanner->end - scanner->begin >= 4 && memcmp(scanner->begin, "CDF", 3) == 0 &&
         scanner->begin[3] < ' ';
}

bool netcdf_detect(Scanner scanner) {
  return is_classic(&scanner) || strncmp(scanner.at, "\x89HDF\r\n\x1a\n", 8) == 0;
}

static void require(bool holds, const Variable *variable) {
  if (!holds)
    isolated_fail("the variable \"%.80s\" is damaged, cut short, never written, kept in another "
                  "file, or compressed by other means than gzip; export the mesh again",
                  variable->name);
}

// Empty if it is absent.
static Name read_attribute(const File *file, int variable, const char *attribute) {
  Name name = {{0}};
  nc_type type;
  size_t length;
  if (nc_inq_att(file->id, variable, attribute, &type, &length) != NC_NOERR)
    return name;
  char *text = type == NC_CHAR ? calloc(length + 1, 1) : NULL;
  const int status = text ? nc_get_att_text(file->id, variable, attribute, text)
                     : type == NC_STRING && length == 1
                         ? nc_get_att_string(file->id, variable, attribute, &text)
                         : NC_EBADTYPE;
  if (status == NC_NOERR && text)
    snprintf(name.text, sizeof name.text, "%s", text);
  free(text);
  return name;
}

// A variable that was never written would read as any number of fill values. One that is cut short
// ends in the padding, and changes with it.
static bool is_whole(const File *file, const Variable *variable) {
  uint64_t last[2] = {0}, fill = 0;
  for (int i = 0; i < 2; i++) {
    memset(file->padding, -i, PADDING);
    if (nc_get_var1(file->id, variable->id, variable->last, &last[i]) != NC_NOERR)
      return false;
  }
  nc_inq_var_fill(file->id, variable->id, NULL, &fill);
  return last[0] == last[1] && (fill == 0 || last[0] != fill);
}

static void read_values(const File *file, const Variable *variable, Numbers numbers) {
  if (variable->type != NC_CHAR) {
    require(nc_get_var_double(file->id, variable->id, numbers.values) == NC_NOERR, variable);
    return;
  }
  const unsigned char *codes = (unsigned char *)numbers.values;
  require(nc_get_var_text(file->id, variable->id, (char *)numbers.values) == NC_NOERR, variable);
  for (int64_t i = numbers.n - 1; i >= 0; i--)
    numbers.values[i] = codes[i];
}

static void send_variable(const File *file, Variable *variable, const char *label) {
  int dimensions[2], storage = NC_CONTIGUOUS;
  require(nc_inq_varndims(file->id, variable->id, &variable->rank) == NC_NOERR &&
              variable->rank >= 1 && variable->rank <= 2 &&
              nc_inq_var(file->id, variable->id, NULL, &variable->type, NULL, dimensions, NULL) ==
                  NC_NOERR,
          variable);
  double n = 1;
  for (int d = 0; d < variable->rank; d++) {
    require(nc_inq_dimlen(file->id, dimensions[d], &variable->last[d]) == NC_NOERR, variable);
    if (variable->last[d] == 0)
      return;
    n *= (double)variable->last[d]--;
  }
  nc_inq_var_chunking(file->id, variable->id, &storage, NULL);
  require(variable->type <= NC_UINT64 && n / MAX_DEFLATE_RATIO <= (double)file->n_bytes &&
              (storage == NC_CONTIGUOUS || storage == NC_CHUNKED || storage == NC_COMPACT) &&
              is_whole(file, variable),
          variable);
  StoredArray array = {.label = read_attribute(file, variable->id, label),
                       .n_rows = (int64_t)variable->last[0] + 1,
                       .numbers = isolated_reserve(variable->name, n)};
  snprintf(array.name.text, sizeof array.name.text, "%.255s", variable->name);
  read_values(file, variable, array.numbers);
  isolated_send(&array);
}

static bool matches(const char *const *patterns, const char *name) {
  while (*patterns && fnmatch(*patterns, name, 0) != 0)
    patterns++;
  return *patterns;
}

static void send_variables(const void *data) {
  const Request *request = data;
  File file = {.n_bytes = (size_t)(request->scanner->end - request->scanner->begin)};
  char *image = calloc(file.n_bytes + PADDING, 1);
  if (!image)
    isolated_fail("the file does not fit in memory; import a coarser mesh");
  file.padding = (char *)memcpy(image, request->scanner->begin, file.n_bytes) + file.n_bytes;
  setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, 0}); // so that no link leads to another file
  int n_variables = 0;
  if (nc_open_mem("mesh", NC_NOWRITE, file.n_bytes + (is_classic(request->scanner) ? PADDING : 0),
                  image, &file.id) != NC_NOERR ||
      nc_inq_nvars(file.id, &n_variables) != NC_NOERR)
    isolated_fail("netCDF cannot open the file; it is damaged, cut short or of another format");
  isolated_send(&(StoredArray){.name = {"/"}, .label = read_attribute(&file, NC_GLOBAL, "title")});
  for (int id = 0; id < n_variables; id++) {
    Variable variable = {.id = id};
    if (nc_inq_varname(file.id, id, variable.name) == NC_NOERR &&
        matches(request->patterns, variable.name))
      send_variable(&file, &variable, request->label);
  }
}

StoredArrays netcdf_read(Scanner *scanner, const char *const *patterns, const char *label) {
  return isolated_read(scanner, "", (size_t)(scanner->end - scanner->begin), send_variables,
                       &(Request){scanner, patterns, label});
}
