#include "src/mesh/import/cell_map.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const int STRIDES[3] = {1, 3, 9};

// Bit d is set if the node lies midway in direction d.
static int middle_directions(int node) {
  return (node % 3 == 1) | (node / 3 % 3 == 1) << 1 | (node / 9 == 1) << 2;
}

// Transfinite interpolation: the means of the nodes on either side in each set of directions, added
// with alternating signs. It is exact for elements of 4, 8 and 20 nodes.
static void blend_node(CellMap *map, int node) {
  const int middle = middle_directions(node);
  double x[3] = {0};
  for (int directions = middle; directions; directions = (directions - 1) & middle)
    for (int sides = directions;; sides = (sides - 1) & directions) {
      int other = node;
      double weight = -1;
      for (int d = 0; d < 3; d++)
        if (directions >> d & 1) {
          other += sides >> d & 1 ? STRIDES[d] : -STRIDES[d];
          weight *= -0.5;
        }
      for (int d = 0; d < 3; d++)
        x[d] += weight * map->nodes[other][d];
      if (!sides)
        break;
    }
  memcpy(map->nodes[node], x, sizeof x);
}

void cell_map_complete(CellMap *map, const bool *given) {
  const int n_nodes = lattice_size(map->dim, 2);
  for (int middle = 1; middle < 1 << map->dim; middle++) // a set comes after its subsets
    for (int node = 0; node < n_nodes; node++)
      if (!given[node] && middle_directions(node) == middle)
        blend_node(map, node);
}

CellMap cell_map_of(const CoarseMesh *mesh, int32_t cell) {
  CellMap map = {.dim = mesh->dim};
  if (mesh->cell_nodes) {
    for (int node = 0; node < lattice_size(mesh->dim, 2); node++)
      memcpy(map.nodes[node], coarse_mesh_node(mesh, cell, node), sizeof *map.nodes);
    return map;
  }
  bool given[27] = {false};
  for (int corner = 0; corner < 1 << mesh->dim; corner++) {
    const size_t vertex = (size_t)mesh->cell_vertices[(cell << mesh->dim) + corner];
    memcpy(map.nodes[lattice_corner(2, corner)], &mesh->vertices[3 * vertex], sizeof *map.nodes);
    given[lattice_corner(2, corner)] = true;
  }
  cell_map_complete(&map, given);
  return map;
}

static double determinant(const double a[3], const double b[3], const double c[3]) {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
         a[2] * (b[0] * c[1] - b[1] * c[0]);
}

static void quadratic_basis(double t, double values[3], double slopes[3]) {
  values[0] = (1 - t) * (1 - 2 * t);
  values[1] = 4 * t * (1 - t);
  values[2] = t * (2 * t - 1);
  slopes[0] = 4 * t - 3;
  slopes[1] = 4 - 8 * t;
  slopes[2] = 4 * t - 1;
}

int cell_map_orientation(const CellMap *map) {
  const double flat = 1e-8; // the sine of an angle
  const int n_nodes = lattice_size(map->dim, 2);
  int sum = 0;
  for (int node = 0; node < n_nodes; node++) {
    double tangents[3][3] = {[2][2] = map->dim == 2 ? 1 : 0};
    double squares = 1;
    for (int d = 0; d < map->dim; d++) {
      const int position = node / STRIDES[d] % 3;
      double values[3], slopes[3], *tangent = tangents[d];
      quadratic_basis(0.5 * position, values, slopes);
      for (int i = 0; i < 3; i++)
        for (int c = 0; c < 3; c++)
          tangent[c] +=
              slopes[i] * (map->nodes[node + (i - position) * STRIDES[d]][c] - map->nodes[node][c]);
      squares *= tangent[0] * tangent[0] + tangent[1] * tangent[1] + tangent[2] * tangent[2];
    }
    const double jacobian = determinant(tangents[0], tangents[1], tangents[2]);
    if (fabs(jacobian) > flat * sqrt(squares))
      sum += jacobian > 0 ? 1 : -1;
  }
  return sum / n_nodes;
}

// The offset of a point from node 0, which keeps its digits far from the origin, and the tangents.
static void linearize(const CellMap *map, const double unit[3], double offset[3],
                      double tangents[3][3]) {
  double values[3][3] = {[2][0] = 1}, slopes[3][3] = {{0}};
  for (int d = 0; d < (map->dim == 2 ? 2 : 3); d++)
    quadratic_basis(unit[d], values[d], slopes[d]);
  memset(offset, 0, 3 * sizeof *offset);
  memset(tangents, 0, 3 * sizeof *tangents);
  for (int node = 0; node < lattice_size(map->dim, 2); node++) {
    const int i = node % 3, j = node / 3 % 3, k = node / 9;
    for (int c = 0; c < 3; c++) {
      const double x = map->nodes[node][c] - map->nodes[0][c];
      offset[c] += values[0][i] * values[1][j] * values[2][k] * x;
      tangents[0][c] += slopes[0][i] * values[1][j] * values[2][k] * x;
      tangents[1][c] += values[0][i] * slopes[1][j] * values[2][k] * x;
      tangents[2][c] += values[0][i] * values[1][j] * slopes[2][k] * x;
    }
  }
  if (map->dim == 2)
    tangents[2][2] = 1;
}

void cell_map_evaluate(const CellMap *map, const double unit[3], double x[3]) {
  double tangents[3][3];
  linearize(map, unit, x, tangents);
  for (int c = 0; c < 3; c++)
    x[c] += map->nodes[0][c];
}

// Newton's method, kept inside the unit cell: it can only come to rest if the point is there.
bool cell_map_contains(const CellMap *map, const double x[3]) {
  const double tolerance = 1e-9;
  double unit[3] = {0.5, 0.5, 0.5};
  for (int iteration = 0; iteration < 12; iteration++) {
    double miss[3], t[3][3];
    linearize(map, unit, miss, t);
    for (int c = 0; c < 3; c++)
      miss[c] = x[c] - map->nodes[0][c] - miss[c];
    const double jacobian = determinant(t[0], t[1], t[2]);
    if (!(jacobian > 0))
      return false;
    double wanted = 0, moved = 0;
    for (int d = 0; d < 3; d++) { // in 2D the third step is zero
      const double step = determinant(miss, t[(d + 1) % 3], t[(d + 2) % 3]) / jacobian;
      const double next = fmin(fmax(unit[d] + step, 0), 1);
      wanted += fabs(step);
      moved += fabs(next - unit[d]);
      unit[d] = next;
    }
    if (wanted < tolerance)
      return true;
    if (moved < 1e-3 * wanted)
      return false;
  }
  return false;
}

PointText place_text(int dim, const double x[3]) {
  PointText point;
  if (dim == 2)
    snprintf(point.text, sizeof point.text, "(%g, %g)", x[0], x[1]);
  else
    snprintf(point.text, sizeof point.text, "(%g, %g, %g)", x[0], x[1], x[2]);
  return point;
}

PointText cell_center_text(const CellMap *map) {
  return place_text(map->dim, map->nodes[lattice_size(map->dim, 2) / 2]);
}

PointText face_center_text(const CoarseMesh *mesh, int32_t cell, int face) {
  const CellMap map = cell_map_of(mesh, cell);
  const int center = lattice_size(mesh->dim, 2) / 2, stride = lattice_size(face / 2, 2);
  return place_text(mesh->dim, map.nodes[face % 2 ? center + stride : center - stride]);
}
