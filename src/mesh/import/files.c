#include "src/mesh/import/files.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/mesh/import/raw_mesh.h"

static const char *base_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

static char *path_beside(const char *neighbour, const char *name) {
  Text path = {0};
  text_append(&path, "%.*s%s", *name == '/' ? 0 : (int)(base_name(neighbour) - neighbour),
              neighbour, name);
  return path.chars;
}

char *mesh_parts_folder(const char *first) {
  Text path = {0};
  text_append(&path, "%s.parts", first);
  return path.chars;
}

char *mesh_part_path(const char *first, const MeshFiles *files, int index) {
  Text path = {0};
  char *folder = mesh_parts_folder(first);
  text_append(&path, "%s/%d-%.200s", folder, index, base_name(files->items[index].name));
  free(folder);
  return path.chars;
}

// Takes over `path`.
static int add_file(MeshFiles *files, int parent, const char *name, char *path, bool is_copy) {
  files->items = RESIZE(MeshFile, files->items, files->n + 1);
  MeshFile *file = &files->items[files->n];
  *file = (MeshFile){.path = path, .name = string_copy(name), .parent = parent, .is_copy = is_copy};
  if (is_copy && parent >= 0) {
    free(path);
    file->path = mesh_part_path(files->items[0].path, files, files->n);
  }
  return files->n++;
}

static void drop_last(MeshFiles *files) {
  files->n--;
  free(files->items[files->n].path);
  free(files->items[files->n].name);
}

MeshFiles mesh_files_create(const char *first) {
  MeshFiles files = {0};
  char *folder = mesh_parts_folder(first);
  add_file(&files, -1, first, string_copy(first), access(folder, F_OK) == 0);
  free(folder);
  return files;
}

void mesh_files_free(MeshFiles *files) {
  while (files->n > 0)
    drop_last(files);
  free(files->items);
  files->items = NULL;
}

static char *locate(const MeshFiles *files, int parent, const char *name) {
  char *forward = string_copy(name);
  for (char *c = forward; (c = strchr(c, '\\'));) // as Windows writes paths
    *c = '/';
  char *path = path_beside(files->items[parent].path, forward);
  char *other = path_beside(files->items[0].path, forward);
  const bool is_other = access(path, F_OK) != 0 && access(other, F_OK) == 0;
  free(is_other ? path : other);
  free(forward);
  return is_other ? other : path;
}

int mesh_files_find(MeshFiles *files, int parent, const char *name) {
  for (int i = 1; i < files->n; i++)
    if (files->items[i].parent == parent && strcmp(files->items[i].name, name) == 0)
      return i;
  return add_file(files, parent, name, locate(files, parent, name), files->items[parent].is_copy);
}

int mesh_files_find_facets(MeshFiles *files, const char *path) {
  static const char NAME[] = "facets.xdmf";
  if (path)
    return add_file(files, 0, NAME, string_copy(path), false);
  const char *first = files->items[0].path, *dot = strrchr(base_name(first), '.');
  Text beside = {0};
  text_append(&beside, "%.*s_facets%s", (int)(dot ? (size_t)(dot - first) : strlen(first)), first,
              dot ? dot : ".xdmf");
  const int index = add_file(files, 0, NAME, beside.chars, files->items[0].is_copy);
  if (access(files->items[index].path, F_OK) == 0)
    return index;
  drop_last(files);
  return -1;
}

Status mesh_file_check(const char *path, size_t *size, Error *error) {
  struct stat info;
  if (stat(path, &info) != 0 || access(path, R_OK) != 0)
    return FAIL(error, STATUS_BAD_INPUT, "%s: cannot open the mesh: %s", path, strerror(errno));
  if (!S_ISREG(info.st_mode))
    return FAIL(error, STATUS_BAD_INPUT, "%s: the mesh is not a regular file", path);
  if (info.st_size > MAX_FILE_BYTES)
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: the file is larger than the limit of %d MiB; import a coarser mesh and let "
                "[refinement] refine it",
                path, MAX_FILE_BYTES >> 20);
  *size = (size_t)info.st_size;
  return STATUS_OK;
}

Status mesh_file_load(const char *path, char **text, size_t *size, Error *error) {
  *text = NULL;
  TRY(mesh_file_check(path, size, error));
  FILE *file = fopen(path, "rb");
  if (!file)
    return FAIL(error, STATUS_BAD_INPUT, "%s: cannot open the mesh: %s", path, strerror(errno));
  *text = NEW(char, *size + 1);
  const bool whole = fread(*text, 1, *size, file) == *size;
  fclose(file);
  if (*size >= 3 && memcmp(*text, "\xef\xbb\xbf", 3) == 0) {
    *size -= 3;
    memmove(*text, *text + 3, *size + 1);
  }
  if (!memchr(*text, '\n', *size) && strlen(*text) == *size) // lines may end in CR alone
    for (char *c = *text; (c = strchr(c, '\r'));)
      *c = '\n';
  return whole ? STATUS_OK : FAIL(error, STATUS_FAILURE, "%s: cannot read the whole file", path);
}
