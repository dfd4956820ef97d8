// The shapes of a file's elements. Each is a product of simplices: a prism is a triangle times a
// line, and a hexahedron three lines. Vertices and nodes are numbered with the first factor
// fastest. Within a factor, the node of second order between its vertices i <= j is j (j + 1) / 2 +
// i:
//
//   0--1--2      5
//                3 4       and on a tetrahedron 6, 7, 8 below its top, 9
//                0 1 2
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
  ELEMENT_POINT,
  ELEMENT_LINE,
  ELEMENT_QUAD,
  ELEMENT_HEX,
  ELEMENT_TRIANGLE,
  ELEMENT_TET,
  ELEMENT_PRISM,
} ElementShape;

enum { MAX_FACTORS = 3, MAX_ELEMENT_VERTICES = 8, MAX_ELEMENT_NODES = 27 };

static inline bool element_is_cube(ElementShape shape) {
  return shape <= ELEMENT_HEX;
}

// The dimension of each factor; zero where there is none.
const int *element_factors(ElementShape shape);
int element_dim(ElementShape shape);
int element_n_nodes(ElementShape shape, int order);

// A vertex's number in one of the factors, and among the nodes of second order.
int element_vertex_digit(ElementShape shape, int vertex, int factor);
int element_vertex_node(ElementShape shape, int vertex);

// Barycentric coordinates in each factor.
typedef struct {
  double weights[MAX_FACTORS][4];
} ElementPoint;

typedef struct {
  ElementShape shape;
  int order;
  double nodes[MAX_ELEMENT_NODES][3];
} ElementMap;

// Blends the nodes that a serendipity element lacks from those around them.
void element_map_complete(ElementMap *map, const bool *given);
void element_map_evaluate(const ElementMap *map, const ElementPoint *point, double x[3]);
