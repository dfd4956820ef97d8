// From a path to a coarse mesh: load, detect the format, read, build.
#include <locale.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/mesh/import/build.h"
#include "src/mesh/import/formats.h"
#include "src/mesh/import/split.h"

static const struct {
  bool (*detect)(Scanner scanner);
  void (*read)(Scanner *scanner, RawMesh *raw);
} FORMATS[] = {
    {exodus_detect, exodus_read}, {vtu_detect, vtu_read},       {xdmf_detect, xdmf_read},
    {gmsh_detect, gmsh_read},     {gmsh_1_detect, gmsh_1_read}, {abaqus_detect, abaqus_read},
    {su2_detect, su2_read},       {fluent_detect, fluent_read}, {ucd_detect, ucd_read},
};

static const char *why_unknown(Scanner scanner) {
  if (scanner.at == scanner.end)
    return "the file is empty";
  if (scan_accept(&scanner, "\xff\xfe") || scan_accept(&scanner, "\xfe\xff"))
    return "the file is in UTF-16; save it as UTF-8";
  if (scan_find_line(&scanner, "Point(") || scan_find_line(&scanner, "Point (") ||
      scan_find_line(&scanner, "SetFactory"))
    return "this is a Gmsh geometry, not a mesh; mesh it with \"gmsh -2\" or \"gmsh -3\"";
  if (scan_accept(&scanner, "\x1f\x8b"))
    return "the file is compressed; unpack it with gunzip";
  return "this is not a Gmsh, Abaqus, VTU, XDMF, Exodus II, SU2, Fluent or AVS UCD mesh; export it "
         "as one of these. Convert legacy VTK or Medit with \"meshio convert FILE mesh.vtu\" "
         "(Debian: meshio-tools), and UNV or Nastran with \"gmsh FILE -save -o mesh.msh\"";
}

static Status parse(Scanner *scanner, RawMesh *raw, Error *error) {
  for (size_t i = 0; i < sizeof FORMATS / sizeof *FORMATS; i++)
    if (FORMATS[i].detect(*scanner)) {
      if (raw->facets && FORMATS[i].read != xdmf_read)
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s: only an XDMF mesh has its facets in another file; remove mesh.facets",
                    scanner->path);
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

static Status read_text(MeshFiles *files, const char *facets, const char *text, size_t size,
                        CoarseMesh **mesh, Error *error) {
  Scanner scanner = scanner_create(files->items[0].path, text, size, error);
  RawMesh raw = raw_mesh_create(&scanner);
  raw.files = files;
  raw.facets = facets;
  Status status = parse(&scanner, &raw, error);
  if (status == STATUS_OK)
    status = build_mesh(&raw, mesh, error);
  raw_mesh_free(&raw);
  return status;
}

Status coarse_mesh_read_files(const char *path, const char *facets, MeshFiles *files,
                              CoarseMesh **mesh, Error *error) {
  *files = mesh_files_create(path);
  *mesh = NULL;
  char *text = NULL;
  size_t size = 0;
  Status status = mesh_file_load(path, &text, &size, error);
  if (status == STATUS_OK) {
    // A program that links to us may have chosen a locale with a decimal comma.
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), previous = uselocale(plain);
    status = read_text(files, facets, text, size, mesh, error);
    uselocale(previous);
    if (plain)
      freelocale(plain);
  }
  free(text);
  return status;
}

Status coarse_mesh_read(const char *path, CoarseMesh **mesh, Error *error) {
  MeshFiles files;
  const Status status = coarse_mesh_read_files(path, NULL, &files, mesh, error);
  mesh_files_free(&files);
  return status;
}
