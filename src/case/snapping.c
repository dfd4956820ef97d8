// Ties faces to their curved shapes and moves their nodes onto them.
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/case/problem_steps.h"
#include "src/mesh/import/cell_map.h"
#include "src/mesh/import/key_table.h"

static const double farthest = 0.05; // of the radius
enum { MAX_SWEEPS = 100 };

// The nodes on shapes, each known by the vertices that it lies between: in 3D a cell may touch a
// shape with only an edge.
typedef struct {
  KeyTable keys;
  double (*positions)[3];
} CurvedNodes;

static int lattice_digit(int node, int d) {
  return node / lattice_size(d, 2) % 3;
}

// False for the centre of a cell.
static bool node_key(const CoarseMesh *mesh, int32_t cell, int node, int64_t key[4]) {
  if (node == lattice_size(mesh->dim, 2) / 2)
    return false;
  int n = 0;
  for (int corner = 0; corner < 1 << mesh->dim; corner++) {
    bool around = true;
    for (int d = 0; d < mesh->dim; d++)
      around &= lattice_digit(node, d) != 2 * (1 - (corner >> d & 1));
    if (around)
      key[n++] = mesh->cell_vertices[(cell << mesh->dim) + corner];
  }
  key_sort(key, n);
  while (n < 4)
    key[n++] = -1;
  return true;
}

static Status tie_faces(Problem *problem, const ShapeSection *section, Error *error) {
  Selection faces;
  TRY(select_faces(problem, &section->boundaries, &faces, error));
  bool taken = false;
  for (int i = 0; i < faces.n; i++) {
    TreeFace *face = tree_face(problem, faces.members[i]);
    taken |= face->shape != NULL;
    face->shape = &section->shape;
  }
  free(faces.members);
  if (taken)
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: faces of [shape %s] already lie on another shape; list them in only one",
                section->boundaries.origin, section->name);
  return STATUS_OK;
}

static const ShapeSection *section_of(const Case *input, const Shape *shape) {
  const ShapeSection *section = input->shapes;
  while (&section->shape != shape)
    section++;
  return section;
}

// Raises `largest_move`, which is relative to the radius.
static Status project_face(const Problem *problem, int32_t face, CurvedNodes *nodes,
                           double *largest_move, Error *error) {
  const CoarseMesh *mesh = problem->mesh;
  const Shape *shape = tree_face(problem, face)->shape;
  const int32_t cell = face / (2 * mesh->dim);
  const int side = face % (2 * mesh->dim);
  const CellMap map = cell_map_of(mesh, cell);
  for (int node = 0; node < lattice_size(mesh->dim, 2); node++) {
    int64_t key[4];
    if (lattice_digit(node, side / 2) != 2 * (side % 2) || !node_key(mesh, cell, node, key) ||
        (!mesh->cell_nodes && key[1] >= 0))
      continue;
    const int32_t n_known = nodes->keys.n_keys, index = key_table_add(&nodes->keys, key);
    double *x = nodes->positions[index], nearest[3];
    if (index == n_known)
      memcpy(x, map.nodes[node], sizeof nearest);
    shape_project(shape, x, nearest);
    const double distance = hypot(hypot(x[0] - nearest[0], x[1] - nearest[1]), x[2] - nearest[2]);
    const bool is_from_the_file = !mesh->middle_of || (key[1] < 0 && !mesh->middle_of[key[0]]);
    if (!(distance <= (is_from_the_file ? farthest : 1) * shape->radius)) {
      const ShapeSection *section = section_of(problem->input, shape);
      return FAIL(error, STATUS_BAD_INPUT,
                  "%s: the node at %s is %.3g away from [shape %s], more than %g %% of its radius; "
                  "check its center, radius and boundaries, and mesh.scale",
                  section->boundaries.origin, place_text(mesh->dim, x).text, distance,
                  section->name, 100 * farthest);
    }
    memcpy(x, nearest, sizeof nearest);
    *largest_move = fmax(*largest_move, distance / shape->radius);
  }
  return STATUS_OK;
}

// Repeated projection takes a node that lies on two shapes to where they meet.
static Status project_nodes(const Problem *problem, CurvedNodes *nodes, Error *error) {
  double largest_move = 1;
  for (int sweep = 0; sweep < MAX_SWEEPS && largest_move > 1e-14; sweep++) {
    largest_move = 0;
    for (int32_t face = 0; face < problem_n_faces(problem); face++)
      if (tree_face(problem, face)->shape)
        TRY(project_face(problem, face, nodes, &largest_move, error));
  }
  return STATUS_OK;
}

// The middles of a split cell's faces and body follow those of its edges, as on a curved cell: each
// moves by the mean of the moves of the middles that it is joined to, one dimension lower.
static void carry_middles(CoarseMesh *mesh, const CurvedNodes *nodes) {
  double(*moves)[4] = memory_zeroed((size_t)mesh->n_vertices, sizeof *moves); // and their number
  bool *is_on_shape = NEW(bool, mesh->n_vertices);
  for (int32_t v = 0; v < mesh->n_vertices; v++) {
    const int32_t index = key_table_find(&nodes->keys, (const int64_t[]){v, -1, -1, -1});
    is_on_shape[v] = index >= 0;
    for (int d = 0; d < 3 && is_on_shape[v]; d++)
      moves[v][d] = nodes->positions[index][d] - mesh->vertices[3 * v + d];
    moves[v][3] = is_on_shape[v] || mesh->middle_of[v] < 2;
  }
  for (int dim = 2; dim <= mesh->dim; dim++)
    for (int32_t corner = 0; corner < mesh->n_cells << mesh->dim; corner++)
      for (int axis = 0; axis < mesh->dim; axis++) {
        const int32_t to = mesh->cell_vertices[corner],
                      from = mesh->cell_vertices[corner ^ 1 << axis];
        if (mesh->middle_of[to] != dim || mesh->middle_of[from] != dim - 1 || is_on_shape[to])
          continue;
        for (int d = 0; d < 4; d++)
          moves[to][d] += moves[from][d] / moves[from][3];
      }
  for (int32_t v = 0; v < mesh->n_vertices; v++)
    for (int d = 0; d < 3 && !is_on_shape[v]; d++)
      mesh->vertices[3 * v + d] += moves[v][d] / moves[v][3];
  free(is_on_shape);
  free(moves);
}

static Status move_nodes(Problem *problem, const CurvedNodes *nodes, Error *error) {
  CoarseMesh *mesh = problem->mesh;
  if (mesh->middle_of && !mesh->cell_nodes)
    carry_middles(mesh, nodes);
  const int n_nodes = lattice_size(mesh->dim, 2);
  for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
    bool moved = mesh->middle_of != NULL;
    for (int node = 0; node < n_nodes; node++) {
      int64_t key[4];
      const int32_t index =
          node_key(mesh, cell, node, key) ? key_table_find(&nodes->keys, key) : -1;
      if (index < 0)
        continue;
      moved = true;
      if (key[1] < 0)
        memcpy(&mesh->vertices[3 * key[0]], nodes->positions[index], sizeof(double[3]));
      if (mesh->cell_nodes)
        memcpy(coarse_mesh_node(mesh, cell, node), nodes->positions[index], sizeof(double[3]));
    }
    if (!moved)
      continue;
    const CellMap map = cell_map_of(mesh, cell);
    if (cell_map_orientation(&map) != 1)
      return FAIL(error, STATUS_BAD_INPUT,
                  "%s: moving nodes onto their [shape] tangles cell %lld at %s; give the center "
                  "and radius that the mesh was made with, or mesh more finely there",
                  problem->input->path, (long long)mesh->cell_ids[cell],
                  cell_center_text(&map).text);
  }
  return STATUS_OK;
}

Status problem_follow_shapes(Problem *problem, Error *error) {
  for (int s = 0; s < problem->input->n_shapes; s++)
    TRY(tie_faces(problem, &problem->input->shapes[s], error));
  size_t n_curved = 0;
  for (int32_t face = 0; face < problem_n_faces(problem); face++)
    n_curved += tree_face(problem, face)->shape != NULL;
  if (n_curved == 0)
    return STATUS_OK;
  CurvedNodes nodes = {.keys = {.width = 4},
                       .positions = memory_zeroed(9 * n_curved, sizeof(double[3]))};
  Status status = project_nodes(problem, &nodes, error);
  if (status == STATUS_OK)
    status = move_nodes(problem, &nodes, error);
  key_table_free(&nodes.keys);
  free(nodes.positions);
  return status;
}
