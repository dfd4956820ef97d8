#include "src/mesh/connectivity.h"

#include <assert.h>
#include <inttypes.h>

#include "src/base/disjoint_sets.h"
#include "src/base/log.h"
#include "src/base/memory.h"
#include "src/base/p4est_package.h"
#include "src/mesh/import/key_table.h"

// The corners of a tree, or its edges. A side is one of them in one tree: tree * n + its number.
typedef struct {
  int n;
  const int (*ends)[2]; // a corner is both its ends
} JointKind;

// Where a connectivity keeps its corners, or its edges.
typedef struct {
  p4est_topidx_t *n, **of_side, **starts, **trees;
  int8_t **codes;
} JointTables;

// The vertices at the two ends.
typedef struct {
  int64_t of[2];
} Ends;

static Ends ends_of(const CoarseMesh *mesh, JointKind kind, int32_t side) {
  const int32_t *vertices = mesh->cell_vertices + (size_t)(side / kind.n) * N_VERTICES;
  return (Ends){{vertices[kind.ends[side % kind.n][0]], vertices[kind.ends[side % kind.n][1]]}};
}

// Equal for the sides that have the same vertices.
static int32_t *number_by_vertices(const CoarseMesh *mesh, JointKind kind) {
  int32_t *numbers = NEW(int32_t, mesh->n_cells * kind.n);
  KeyTable table = {.width = 2};
  for (int32_t side = 0; side < mesh->n_cells * kind.n; ++side) {
    Ends ends = ends_of(mesh, kind, side);
    key_sort(ends.of, 2);
    numbers[side] = key_table_add(&table, ends.of);
  }
  key_table_free(&table);
  return numbers;
}

static void warn_of_contact(const CoarseMesh *mesh, JointKind kind, const int32_t *numbers,
                            int32_t *joints) {
  int32_t *first_sides = NEW(int32_t, mesh->n_cells * kind.n);
  for (int32_t side = 0, n_seen = 0; side < mesh->n_cells * kind.n; ++side) {
    if (numbers[side] == n_seen)
      first_sides[n_seen++] = side;
    const int32_t first = first_sides[numbers[side]];
    if (sets_find(joints, first) == sets_find(joints, side))
      continue;
    log_warning("cells %" PRId64 " and %" PRId64
                " meet only in a corner or an edge, which does not join them; "
                "mesh a bridge between them if they are to hold each other",
                mesh->cell_ids[first / kind.n], mesh->cell_ids[side / kind.n]);
    break;
  }
  free(first_sides);
}

// Disjoint sets of sides, one for each joint.
static int32_t *find_joints(const CoarseMesh *mesh, JointKind kind) {
  int32_t *numbers = number_by_vertices(mesh, kind), *joints = sets_create(mesh->n_cells * kind.n);
  for (int32_t face = 0; face < mesh->n_cells * N_FACES; ++face) {
    const int32_t tree = face / N_FACES, other = mesh->neighbours[face];
    for (int32_t a = tree * kind.n; a < (tree + 1) * kind.n && other > tree; ++a)
      for (int32_t b = other * kind.n; b < (other + 1) * kind.n; ++b)
        if (numbers[a] == numbers[b])
          sets_join(joints, a, b);
  }
  warn_of_contact(mesh, kind, numbers, joints);
  free(numbers);
  return joints;
}

// Fills p4est's tables of one kind. Like p4est, it leaves out the joints that faces describe.
static void list_joints(const CoarseMesh *mesh, JointKind kind, JointTables tables) {
  enum { LEAST_SIDES = 3 };
  const int32_t n_sides = mesh->n_cells * kind.n;
  int32_t *joints = find_joints(mesh, kind), *sizes = NEW(int32_t, n_sides);
  for (int32_t side = 0; side < n_sides; ++side)
    ++sizes[sets_find(joints, side)];
  p4est_topidx_t *of_side = *tables.of_side =
      P4EST_REALLOC(*tables.of_side, p4est_topidx_t, n_sides);
  p4est_topidx_t *starts = *tables.starts =
      P4EST_REALLOC(*tables.starts, p4est_topidx_t, n_sides / LEAST_SIDES + 1);
  p4est_topidx_t n = starts[0] = 0;
  for (int32_t side = 0; side < n_sides; ++side) {
    of_side[side] = sizes[side] >= LEAST_SIDES ? n++ : -1;
    if (of_side[side] >= 0)
      starts[n] = starts[n - 1] + sizes[side];
  }
  *tables.n = n;
  *tables.trees = P4EST_REALLOC(*tables.trees, p4est_topidx_t, starts[n]);
  *tables.codes = P4EST_REALLOC(*tables.codes, int8_t, starts[n]);
  for (int32_t side = 0; side < n_sides; ++side) {
    const int32_t root = sets_find(joints, side);
    of_side[side] = of_side[root];
    if (of_side[side] < 0)
      continue;
    const p4est_topidx_t entry = starts[of_side[side] + 1] - sizes[root]--;
    const Ends ends = ends_of(mesh, kind, side);
    (*tables.trees)[entry] = side / kind.n;
    (*tables.codes)[entry] = (int8_t)(side % kind.n + (ends.of[0] > ends.of[1] ? kind.n : 0));
  }
  free(joints);
  free(sizes);
}

static int32_t face_vertex(const CoarseMesh *mesh, int32_t face, int corner) {
  return mesh
      ->cell_vertices[face / N_FACES * N_VERTICES + p4est_face_corners[face % N_FACES][corner]];
}

// -1 if the face does not have that vertex.
static int corner_at(const CoarseMesh *mesh, int32_t face, int32_t vertex) {
  int corner = N_VERTICES / 2 - 1;
  while (corner >= 0 && face_vertex(mesh, face, corner) != vertex)
    --corner;
  return corner;
}

// The same face as the neighbour has it, or itself on the boundary.
static int32_t twin_of(const CoarseMesh *mesh, int32_t face) {
  const int32_t other = mesh->neighbours[face];
  for (int32_t twin = other * N_FACES; other >= 0 && twin < (other + 1) * N_FACES; ++twin) {
    bool is_same = true;
    for (int corner = 0; corner < N_VERTICES / 2; ++corner)
      is_same = is_same && corner_at(mesh, twin, face_vertex(mesh, face, corner)) >= 0;
    if (is_same)
      return twin;
  }
  return face;
}

// p4est_connectivity_complete() would find this too, but takes over a kilobyte for each tree. The
// orientation is where the face with the lower number has its first corner on the other.
static void connect_face(const CoarseMesh *mesh, int32_t face, Connectivity *connectivity) {
  const int32_t twin = twin_of(mesh, face);
  const bool is_lower = face % N_FACES <= twin % N_FACES;
  const int orientation =
      corner_at(mesh, is_lower ? twin : face, face_vertex(mesh, is_lower ? face : twin, 0));
  connectivity->tree_to_tree[face] = twin / N_FACES;
  connectivity->tree_to_face[face] = (int8_t)(twin % N_FACES + N_FACES * orientation);
}

Connectivity *connectivity_create(const CoarseMesh *mesh) {
  if (p4est_package_id < 0)
    p4est_package_swap(p4est_package_own());
  Connectivity *connectivity = connectivity_allocate(mesh->n_cells);
  for (int32_t face = 0; face < mesh->n_cells * N_FACES; ++face)
    connect_face(mesh, face, connectivity);
  static const int CORNERS[8][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {4, 4}, {5, 5}, {6, 6}, {7, 7}};
  list_joints(mesh, (JointKind){N_VERTICES, CORNERS},
              (JointTables){&connectivity->num_corners, &connectivity->tree_to_corner,
                            &connectivity->ctt_offset, &connectivity->corner_to_tree,
                            &connectivity->corner_to_corner});
#if DIM == 3
  list_joints(mesh, (JointKind){P8EST_EDGES, p8est_edge_corners},
              (JointTables){&connectivity->num_edges, &connectivity->tree_to_edge,
                            &connectivity->ett_offset, &connectivity->edge_to_tree,
                            &connectivity->edge_to_edge});
#endif
  assert(p4est_connectivity_is_valid(connectivity));
  return connectivity;
}

void connectivity_destroy(Connectivity *connectivity) {
  if (connectivity)
    p4est_connectivity_destroy(connectivity);
}
