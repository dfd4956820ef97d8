// The files that a mesh is read from. A result folder keeps those after the first under numbered
// names in FIRST.parts, and where that folder exists they are looked for there. So a copy is whole
// and unedited, whatever paths the files use for each other.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "src/base/error.h"

typedef struct {
  char *path;
  char *name;   // as its parent gives it
  int parent;   // the file that names it, or -1
  bool is_copy; // the files that it names are in FIRST.parts
} MeshFile;

typedef struct {
  int n;
  MeshFile *items;
} MeshFiles;

MeshFiles mesh_files_create(const char *first);
void mesh_files_free(MeshFiles *files);

// The index of a file that `parent` names: beside the parent, or else beside the first file.
int mesh_files_find(MeshFiles *files, int parent, const char *name);

// The index of `path`, or without one that of FIRST_facets.xdmf; -1 if that does not exist.
int mesh_files_find_facets(MeshFiles *files, const char *path);

// Where a copy of the first file has its parts, and one of them. Release with free().
char *mesh_parts_folder(const char *first);
char *mesh_part_path(const char *first, const MeshFiles *files, int index);

// Fails unless this is a regular file within the limit of size.
Status mesh_file_check(const char *path, size_t *size, Error *error);

// The content without a byte-order mark, and a '\0' after it. Release it even after a failure.
Status mesh_file_load(const char *path, char **text, size_t *size, Error *error);
