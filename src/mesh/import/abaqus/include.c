// *INCLUDE, and INPUT= on a heading: the files are joined into one text before anything is read.
#include <string.h>
#include <sys/stat.h>

#include "src/base/memory.h"
#include "src/mesh/import/abaqus/model.h"

enum { MAX_INCLUDES = 1000, MAX_INCLUDE_DEPTH = 32 };

// Other headings with INPUT= name data that are of no use here, in files that may be absent.
static const char *const WITH_INPUT[] = {"include", "node",    "element", "nset",
                                         "elset",   "surface", NULL};

typedef struct {
  RawMesh *raw;
  size_t length, capacity, n_bytes_read;
  int n_includes;
  long outer_line;
} Joining;

static void append(Joining *joining, const char *from, const char *to, int file, long line) {
  JoinedText *joined = &joining->raw->joined;
  const size_t size = (size_t)(to - from);
  if (joining->length + size + 2 > joining->capacity) {
    joining->capacity = joining->length + joining->length / 2 + size + 2;
    joined->text = RESIZE(char, joined->text, joining->capacity);
  }
  joined->pieces = RESIZE(TextPiece, joined->pieces, joined->n_pieces + 1);
  joined->pieces[joined->n_pieces++] =
      (TextPiece){.start = joining->length,
                  .path = file ? joining->raw->files->items[file].path : NULL,
                  .line = line,
                  .outer_line = joining->outer_line};
  memcpy(joined->text + joining->length, from, size);
  joining->length += size;
  if (size > 0 && to[-1] != '\n')
    joined->text[joining->length++] = '\n';
  joined->text[joining->length] = '\0';
}

static bool is_among_its_parents(const MeshFiles *files, int file) {
  struct stat own, other;
  if (stat(files->items[file].path, &own) != 0)
    return false;
  for (int f = files->items[file].parent; f >= 0; f = files->items[f].parent)
    if (stat(files->items[f].path, &other) == 0 && own.st_dev == other.st_dev &&
        own.st_ino == other.st_ino)
      return true;
  return false;
}

static void join(Joining *joining, Scanner *scanner, int file, int depth);

static void include(Joining *joining, Scanner *scanner, int parent, const char *name, int depth) {
  MeshFiles *files = joining->raw->files;
  const int file = mesh_files_find(files, parent, name);
  const char *path = files->items[file].path;
  char *text = NULL;
  size_t size = 0;
  Error error;
  if (is_among_its_parents(files, file)) {
    scan_fail(scanner, "%s includes itself; remove this line", path);
  } else if (++joining->n_includes > MAX_INCLUDES || depth > MAX_INCLUDE_DEPTH) {
    scan_fail(scanner, "the limit is %d included files, %d deep; join some", MAX_INCLUDES,
              MAX_INCLUDE_DEPTH);
  } else if (mesh_file_check(path, &size, &error) == STATUS_OK &&
             (joining->n_bytes_read += size) > MAX_FILE_BYTES) {
    scan_fail(scanner, "the included files are larger than the limit of %d MiB in all",
              MAX_FILE_BYTES >> 20);
  } else if (mesh_file_load(path, &text, &size, &error) != STATUS_OK) {
    scan_fail(scanner, "%s", error.message);
  } else {
    Scanner inner = scanner_create(path, text, size, &error);
    join(joining, &inner, file, depth);
    if (inner.failed)
      scan_fail(scanner, "%s", error.message);
  }
  free(text);
}

static void join(Joining *joining, Scanner *scanner, int file, int depth) {
  const char *rest = scanner->begin;
  long line = 1;
  while (find_heading(scanner)) {
    const char *star = scanner->at - 1;
    const Heading heading = read_heading(scanner);
    const bool is_include = heading_is(&heading, "include");
    if (is_include && !heading.input.text[0])
      scan_fail(scanner, "*INCLUDE names no file; add INPUT=FILE");
    if (scanner->failed || !heading.input.text[0] || !heading_is_one_of(&heading, WITH_INPUT))
      continue;
    append(joining, rest, is_include ? star : scanner->at, file, line);
    line += count_line_ends(rest, scanner->at);
    if (file == 0)
      joining->outer_line = line;
    rest = scanner->at;
    include(joining, scanner, file, heading.input.text, depth + 1);
  }
  if (!scanner->failed && joining->n_includes > 0)
    append(joining, rest, scanner->end, file, line);
}

void abaqus_join_files(Scanner *scanner, RawMesh *raw) {
  Joining joining = {.raw = raw};
  join(&joining, scanner, 0, 0);
  if (scanner->failed)
    return;
  if (joining.n_includes > 0) {
    scanner->joined = &raw->joined;
    scanner->begin = raw->joined.text;
    scanner->end = scanner->begin + joining.length;
  }
  scanner->at = scanner->begin;
}
