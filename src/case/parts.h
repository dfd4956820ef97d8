// The connected parts of a mesh: fluid cells that faces join, and solid cells that faces join.
#pragma once

#include "src/case/problem_steps.h"

typedef struct {
  int n_cells;
  const int32_t *cells;
  bool is_fluid;
} Part;

typedef struct {
  int n;
  Part *parts; // in the order of their first cells
  int32_t *cells;
} Parts;

Parts parts_find(const Problem *problem);
void parts_release(Parts *parts);

static inline int part_n_faces(const Problem *problem, const Part *part) {
  return part->n_cells * 2 * problem->mesh->dim;
}

// The number in the mesh of the part's i-th face.
static inline int32_t part_face(const Problem *problem, const Part *part, int i) {
  const int n = 2 * problem->mesh->dim;
  return part->cells[i / n] * n + i % n;
}

// "the solid at (1, 2), in region lid,"; release with free().
char *part_name(const Problem *problem, const Part *part);

// A point of a face, and the outward normal there times the face's area. `at` holds the face's own
// coordinates, from 0 to 1. It knows the nodes of the mesh, and not the shapes.
void face_point_and_area(const CoarseMesh *mesh, int32_t face, const double at[2], double x[3],
                         double area[3]);

static inline double dot_3(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void cross_3(const double a[3], const double b[3], double product[3]) {
  for (int d = 0; d < 3; d++)
    product[d] = a[(d + 1) % 3] * b[(d + 2) % 3] - a[(d + 2) % 3] * b[(d + 1) % 3];
}
