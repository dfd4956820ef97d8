// From a path to a coarse mesh: load, detect the format, read, build.
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "src/base/memory.h"
#include "src/mesh/import/build.h"
#include "src/mesh/import/formats.h"
#include "src/mesh/import/split.h"

static const struct {
  bool (*detect)(Scanner scanner);
  void (*read)(Scanner *scanner, RawMesh *raw);
} FORMATS[] = {
    {gmsh_detect, gmsh_read},
    {abaqus_detect, abaqus_read},
    {ucd_detect, ucd_read},
};

static Status load_file(const char *path, char **text, size_t *size, Error *error) {
  struct stat info;
  if (stat(path, &info) != 0)
    return FAIL(error, STATUS_BAD_INPUT, "%s: cannot open the mesh: %s", path, strerror(errno));
  if (!S_ISREG(info.st_mode))
    return FAIL(error, STATUS_BAD_INPUT, "%s: the mesh is not a regular file", path);
  if (info.st_size > MAX_FILE_BYTES)
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: the file is larger than the limit of %d MiB; import a coarser mesh and let "
                "[refinement] refine it",
                path, MAX_FILE_BYTES >> 20);
  FILE *file = fopen(path, "rb");
  if (!file)
    return FAIL(error, STATUS_BAD_INPUT, "%s: cannot open the mesh: %s", path, strerror(errno));
  *size = (size_t)info.st_size;
  *text = NEW(char, *size + 1);
  const bool whole = fread(*text, 1, *size, file) == *size;
  fclose(file);
  return whole ? STATUS_OK : FAIL(error, STATUS_FAILURE, "%s: cannot read the whole file", path);
}

static const char *why_unknown(Scanner scanner) {
  if (scanner.at == scanner.end)
    return "the file is empty";
  if (scan_accept(&scanner, "\xff\xfe") || scan_accept(&scanner, "\xfe\xff"))
    return "the file is in UTF-16; save it as UTF-8";
  if (scan_find_line(&scanner, "Point") || scan_find_line(&scanner, "SetFactory"))
    return "this is a Gmsh geometry, not a mesh; mesh it with \"gmsh -2\" or \"gmsh -3\"";
  return "this is not a Gmsh (2.2 or 4.1), Abaqus or AVS UCD mesh; convert it with \"gmsh -save "
         "-format msh41\"";
}

static Status parse(Scanner *scanner, RawMesh *raw, Error *error) {
  for (size_t i = 0; i < sizeof FORMATS / sizeof *FORMATS; i++)
    if (FORMATS[i].detect(*scanner)) {
      FORMATS[i].read(scanner, raw);
      raw_mesh_resolve_nodes(raw);
      raw_mesh_split(raw);
      return scanner->failed ? STATUS_BAD_INPUT : STATUS_OK;
    }
  return FAIL(error, STATUS_BAD_INPUT, "%s: %s", scanner->path, why_unknown(*scanner));
}

static Status run_build_steps(MeshBuild *build, Error *error) {
  TRY(build_cells(build, error));
  TRY(build_faces(build, error));
  TRY(check_contacts(build->mesh, error));
  return build_groups(build, error);
}

static Status build_mesh(const RawMesh *raw, CoarseMesh **mesh, Error *error) {
  MeshBuild build = {.raw = raw, .mesh = NEW(CoarseMesh, 1)};
  memcpy(build.mesh->caveats, raw->caveats, sizeof raw->caveats);
  const Status status = run_build_steps(&build, error);
  free(build.element_cells);
  free(build.node_vertices);
  free(build.face_sides);
  key_table_free(&build.face_keys);
  if (status == STATUS_OK) {
    *mesh = build.mesh;
  } else {
    coarse_mesh_destroy(build.mesh);
    error_prefix(error, "%s: ", raw->scanner->path);
  }
  return status;
}

static Status read_text(const char *path, const char *text, size_t size, CoarseMesh **mesh,
                        Error *error) {
  const char *begin = strncmp(text, "\xef\xbb\xbf", 3) == 0 ? text + 3 : text;
  Scanner scanner = {.path = path, .begin = begin, .at = begin, .end = text + size, .error = error};
  RawMesh raw = raw_mesh_create(&scanner);
  Status status = parse(&scanner, &raw, error);
  if (status == STATUS_OK)
    status = build_mesh(&raw, mesh, error);
  raw_mesh_free(&raw);
  return status;
}

Status coarse_mesh_read(const char *path, CoarseMesh **mesh, Error *error) {
  *mesh = NULL;
  char *text = NULL;
  size_t size = 0;
  Status status = load_file(path, &text, &size, error);
  if (status == STATUS_OK) {
    // A program that links to us may have chosen a locale with a decimal comma.
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), previous = uselocale(plain);
    status = read_text(path, text, size, mesh, error);
    uselocale(previous);
    if (plain)
      freelocale(plain);
  }
  free(text);
  return status;
}
