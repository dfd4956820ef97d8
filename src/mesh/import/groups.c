#include <inttypes.h>

#include "src/base/memory.h"
#include "src/mesh/import/build.h"
#include "src/mesh/import/cell_map.h"

// What a raw group amounts to.
typedef struct {
  IndexList cells, sides;
} Members;

// Takes over the list.
static MeshGroup make_group(const RawGroup *raw, IndexList *list) {
  MeshGroup group = {.name = raw->name ? string_copy(raw->name) : NULL,
                     .alias = raw->alias ? string_copy(raw->alias) : NULL,
                     .number = raw->number};
  group.members = RESIZE(int32_t, list->items, list->n);
  group.n_members = list->n;
  mesh_group_sort(&group);
  *list = (IndexList){0};
  return group;
}

static void add_face(const MeshBuild *build, int32_t face, IndexList *sides) {
  for (int i = 0; i < 2 && build->face_sides[face][i] >= 0; i++)
    index_list_add(sides, build->face_sides[face][i]);
}

// An element with nodes outside the cells bounds a region that was not saved, and is passed over.
static Status add_face_element(const MeshBuild *build, const RawElement *element, IndexList *sides,
                               Error *error) {
  int64_t key[4] = {NO_NODE, NO_NODE, NO_NODE, NO_NODE}; // a triangle matches no face
  for (int i = 0; i < element_n_nodes(element->shape, 1); i++) {
    key[i] = build->node_vertices[raw_mesh_corner(build->raw, element, i)];
    if (key[i] < 0)
      return STATUS_OK;
  }
  key_sort(key, build->face_keys.width);
  const int32_t face = key_table_find(&build->face_keys, key);
  if (face < 0)
    return FAIL(
        error, STATUS_BAD_INPUT,
        "boundary element %" PRId64 " at %s is not a face of any cell; correct its nodes, or save "
        "the region that it bounds",
        element->id,
        place_text(build->mesh->dim, build->raw->nodes[raw_mesh_corner(build->raw, element, 0)])
            .text);
  add_face(build, face, sides);
  return STATUS_OK;
}

static Status add_elements(const MeshBuild *build, const RawGroup *group, Members *members,
                           Error *error) {
  const IndexList *elements = &group->members[MEMBER_ELEMENT];
  for (int32_t i = 0; i < elements->n; i++) {
    const RawElement *element = &build->raw->elements[elements->items[i]];
    if (element->dim == build->mesh->dim)
      index_list_add(&members->cells, build->element_cells[elements->items[i]]);
    else if (element->dim == build->mesh->dim - 1)
      TRY(add_face_element(build, element, &members->sides, error));
  }
  return STATUS_OK;
}

static void add_cell_faces(const MeshBuild *build, const IndexList *faces, IndexList *sides) {
  for (int32_t i = 0; i < faces->n; i++) {
    const int32_t e = faces->items[i] / 6;
    if (build->element_cells[e] < 0)
      continue;
    int64_t key[4];
    for (int j = 0; j < build->face_keys.width; j++)
      key[j] = build->node_vertices[raw_mesh_corner(build->raw, &build->raw->elements[e],
                                                    face_corner(faces->items[i] % 6, j))];
    key_sort(key, build->face_keys.width);
    const int32_t face = key_table_find(&build->face_keys, key);
    if (face >= 0)
      add_face(build, face, sides);
  }
}

static bool *mark_vertices(const MeshBuild *build, const IndexList *nodes) {
  bool *marked = NEW(bool, build->mesh->n_vertices);
  for (int32_t i = 0; i < nodes->n; i++)
    if (build->node_vertices[nodes->items[i]] >= 0)
      marked[build->node_vertices[nodes->items[i]]] = true;
  return marked;
}

// A node set and a cell set of one name are either a region with all its nodes, or a boundary with
// the cells along it. Drops the cells of a boundary, and returns whether the nodes make one.
static bool settle_node_set(const MeshBuild *build, const RawGroup *group, Members *members) {
  if (group->members[MEMBER_NODE].n == 0 || members->sides.n > 0)
    return false;
  const CoarseMesh *mesh = build->mesh;
  bool *marked = mark_vertices(build, &group->members[MEMBER_NODE]);
  bool is_region = members->cells.n > 0;
  for (int32_t i = 0; i < members->cells.n; i++)
    for (int corner = 0; corner < 1 << mesh->dim; corner++)
      is_region &= marked[mesh->cell_vertices[(members->cells.items[i] << mesh->dim) + corner]];
  free(marked);
  if (!is_region)
    members->cells.n = 0;
  return !is_region;
}

// The faces that bound a region and have all their vertices in a node set. Faces inside a region
// are left out, or the nodes around a thin body would also name the faces across it.
static IndexList node_set_faces(const MeshBuild *build, const IndexList *nodes,
                                const IndexList *outline) {
  bool *marked = mark_vertices(build, nodes);
  const size_t width = (size_t)build->face_keys.width;
  IndexList sides = {0};
  for (int32_t i = 0; i < outline->n; i++) {
    bool covered = true;
    for (size_t j = 0; j < width; j++)
      covered &= marked[build->face_keys.keys[outline->items[i] * width + j]];
    if (covered)
      add_face(build, outline->items[i], &sides);
  }
  free(marked);
  return sides;
}

// The faces on the boundary, and those between cells that are not in the same regions.
static IndexList region_outlines(const MeshBuild *build) {
  const CoarseMesh *mesh = build->mesh;
  int32_t *combination = coarse_mesh_region_kinds(mesh);
  IndexList outline = {0};
  for (int32_t face = 0; face < build->face_keys.n_keys; face++) {
    const int32_t *sides = build->face_sides[face];
    if (sides[1] < 0 ||
        combination[sides[0] / (2 * mesh->dim)] != combination[sides[1] / (2 * mesh->dim)])
      index_list_add(&outline, face);
  }
  free(combination);
  return outline;
}

static void make_regions(const MeshBuild *build, Members *members) {
  const RawMesh *raw = build->raw;
  CoarseMesh *mesh = build->mesh;
  bool *grouped = NEW(bool, mesh->n_cells);
  IndexList spare = {0}, *region_zero = &spare;
  for (int32_t g = 0; g < raw->n_groups; g++) {
    for (int32_t i = 0; i < members[g].cells.n; i++)
      grouped[members[g].cells.items[i]] = true;
    if (raw->groups[g].number == 0 && raw->groups[g].dim == mesh->dim)
      region_zero = &members[g].cells;
  }
  for (int32_t cell = 0; cell < mesh->n_cells; cell++)
    if (!grouped[cell])
      index_list_add(region_zero, cell);
  free(grouped);

  mesh->regions = NEW(MeshGroup, raw->n_groups + 1);
  for (int32_t g = 0; g < raw->n_groups; g++)
    if (members[g].cells.n > 0)
      mesh->regions[mesh->n_regions++] = make_group(&raw->groups[g], &members[g].cells);
  if (spare.n > 0)
    mesh->regions[mesh->n_regions++] = make_group(&(RawGroup){.number = 0}, &spare);
}

static void make_boundaries(const MeshBuild *build, Members *members, const bool *from_nodes) {
  const RawMesh *raw = build->raw;
  CoarseMesh *mesh = build->mesh;
  const IndexList outline = region_outlines(build);
  mesh->boundaries = NEW(MeshGroup, raw->n_groups);
  for (int32_t g = 0; g < raw->n_groups; g++) {
    const RawGroup *group = &raw->groups[g];
    if (from_nodes[g])
      members[g].sides = node_set_faces(build, &group->members[MEMBER_NODE], &outline);
    if (members[g].sides.n > 0)
      mesh->boundaries[mesh->n_boundaries++] = make_group(group, &members[g].sides);
  }
  free(outline.items);
}

Status build_groups(MeshBuild *build, Error *error) {
  const RawMesh *raw = build->raw;
  Members *members = NEW(Members, raw->n_groups);
  bool *from_nodes = NEW(bool, raw->n_groups);
  Status status = STATUS_OK;
  for (int32_t g = 0; g < raw->n_groups && status == STATUS_OK; g++) {
    const RawGroup *group = &raw->groups[g];
    if (group->hidden)
      continue;
    status = add_elements(build, group, &members[g], error);
    add_cell_faces(build, &group->members[MEMBER_FACE], &members[g].sides);
    from_nodes[g] = settle_node_set(build, group, &members[g]);
  }
  if (status == STATUS_OK) {
    make_regions(build, members);
    make_boundaries(build, members, from_nodes);
  }
  for (int32_t g = 0; g < raw->n_groups; g++) {
    free(members[g].cells.items);
    free(members[g].sides.items);
  }
  free(members);
  free(from_nodes);
  return status;
}
