// How stretched and how skewed the imported cells are.
#include <math.h>

#include "src/base/log.h"
#include "src/case/problem_steps.h"
#include "src/mesh/import/cell_map.h"

// A scaled Jacobian. The parts of a regular tetrahedron have 0.7, and those of Gmsh's worst 0.1.
static const double NEARLY_FLAT = 0.03;

typedef struct {
  double shortest, longest; // edges
  double scaled_jacobian;   // the least at a corner: 1 for a box, 0 for a flat cell
} CellQuality;

static CellQuality cell_quality(const CoarseMesh *mesh, int32_t cell) {
  const int32_t *vertices = &mesh->cell_vertices[cell << mesh->dim];
  CellQuality quality = {INFINITY, 0, 1};
  for (int corner = 0; corner < 1 << mesh->dim; corner++) {
    double e[3][3] = {[2] = {0, 0, 1}};
    for (int d = 0; d < mesh->dim; d++) {
      const double *from = &mesh->vertices[3 * vertices[corner & ~(1 << d)]];
      const double *to = &mesh->vertices[3 * vertices[corner | 1 << d]];
      const double length = hypot(hypot(to[0] - from[0], to[1] - from[1]), to[2] - from[2]);
      for (int i = 0; i < 3; i++)
        e[d][i] = (to[i] - from[i]) / length;
      quality.shortest = fmin(quality.shortest, length);
      quality.longest = fmax(quality.longest, length);
    }
    const double determinant = e[0][0] * (e[1][1] * e[2][2] - e[1][2] * e[2][1]) -
                               e[0][1] * (e[1][0] * e[2][2] - e[1][2] * e[2][0]) +
                               e[0][2] * (e[1][0] * e[2][1] - e[1][1] * e[2][0]);
    quality.scaled_jacobian = fmin(quality.scaled_jacobian, determinant);
  }
  return quality;
}

typedef struct {
  CellQuality all;
  double aspect_ratio;
  int32_t most_stretched, most_skewed, n_nearly_flat;
} MeshQuality;

static MeshQuality mesh_quality(const CoarseMesh *mesh) {
  MeshQuality worst = {.all = {INFINITY, 0, INFINITY}};
  for (int32_t cell = 0; cell < mesh->n_cells; cell++) {
    const CellQuality quality = cell_quality(mesh, cell);
    worst.all.shortest = fmin(worst.all.shortest, quality.shortest);
    worst.all.longest = fmax(worst.all.longest, quality.longest);
    if (quality.longest / quality.shortest > worst.aspect_ratio) {
      worst.aspect_ratio = quality.longest / quality.shortest;
      worst.most_stretched = cell;
    }
    if (quality.scaled_jacobian < worst.all.scaled_jacobian) {
      worst.all.scaled_jacobian = quality.scaled_jacobian;
      worst.most_skewed = cell;
    }
    worst.n_nearly_flat += quality.scaled_jacobian < NEARLY_FLAT;
  }
  return worst;
}

static PointText place_of(const CoarseMesh *mesh, int32_t cell) {
  const CellMap map = cell_map_of(mesh, cell);
  return cell_center_text(&map);
}

void problem_print_quality(const Problem *problem, FILE *out) {
  const CoarseMesh *mesh = problem->mesh;
  const MeshQuality worst = mesh_quality(mesh);
  fprintf(out, "  edge lengths           %.3g to %.3g\n", worst.all.shortest, worst.all.longest);
  fprintf(out, "  largest aspect ratio   %.3g (cell %lld) at %s\n", worst.aspect_ratio,
          (long long)mesh->cell_ids[worst.most_stretched],
          place_of(mesh, worst.most_stretched).text);
  fprintf(out, "  least scaled Jacobian  %.3g (cell %lld; 1 is a box, 0 is flat) at %s\n",
          worst.all.scaled_jacobian, (long long)mesh->cell_ids[worst.most_skewed],
          place_of(mesh, worst.most_skewed).text);
}

void problem_warn_of_slivers(const Problem *problem) {
  const CoarseMesh *mesh = problem->mesh;
  const MeshQuality worst = mesh->middle_of ? mesh_quality(mesh) : (MeshQuality){0};
  if (worst.n_nearly_flat > 0)
    log_warning(
        "%s: after splitting, %d cells are nearly flat, which costs accuracy and iterations. "
        "The worst, with a scaled Jacobian of %.2g, is part of cell %lld at %s; optimise "
        "the mesh, or mesh it anew there",
        problem->input->mesh_file, worst.n_nearly_flat, worst.all.scaled_jacobian,
        (long long)mesh->cell_ids[worst.most_skewed], place_of(mesh, worst.most_skewed).text);
}
