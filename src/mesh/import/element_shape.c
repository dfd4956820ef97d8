#include "src/mesh/import/element_shape.h"

// The vertices that each node of second order lies between, in one factor.
static const int LOWER[] = {0, 0, 1, 0, 1, 2, 0, 1, 2, 3}, UPPER[] = {0, 1, 1, 2, 2, 2, 3, 3, 3, 3};

const int *element_factors(ElementShape shape) {
  static const int FACTORS[][MAX_FACTORS] = {
      [ELEMENT_LINE] = {1},     [ELEMENT_QUAD] = {1, 1}, [ELEMENT_HEX] = {1, 1, 1},
      [ELEMENT_TRIANGLE] = {2}, [ELEMENT_TET] = {3},     [ELEMENT_PRISM] = {2, 1}};
  return FACTORS[shape];
}

int element_dim(ElementShape shape) {
  const int *factors = element_factors(shape);
  return factors[0] + factors[1] + factors[2];
}

static int factor_size(ElementShape shape, int order, int factor) {
  const int dim = element_factors(shape)[factor];
  return order == 1 ? dim + 1 : (dim + 1) * (dim + 2) / 2;
}

static int stride(ElementShape shape, int order, int factor) {
  int size = 1;
  for (int f = 0; f < factor; f++)
    size *= factor_size(shape, order, f);
  return size;
}

static int digit(ElementShape shape, int order, int node, int factor) {
  return node / stride(shape, order, factor) % factor_size(shape, order, factor);
}

static int node_at_vertex(int vertex) {
  return vertex * (vertex + 3) / 2;
}

int element_n_nodes(ElementShape shape, int order) {
  return stride(shape, order, MAX_FACTORS);
}

int element_vertex_digit(ElementShape shape, int vertex, int factor) {
  return digit(shape, 1, vertex, factor);
}

int element_vertex_node(ElementShape shape, int vertex) {
  int node = 0;
  for (int f = 0; f < MAX_FACTORS; f++)
    node += node_at_vertex(digit(shape, 1, vertex, f)) * stride(shape, 2, f);
  return node;
}

// A bit for each factor in which the node is no vertex.
static unsigned between(ElementShape shape, int node) {
  unsigned factors = 0;
  for (int f = 0; f < MAX_FACTORS; f++)
    factors |= (unsigned)(LOWER[digit(shape, 2, node, f)] != UPPER[digit(shape, 2, node, f)]) << f;
  return factors;
}

// The Boolean sum of the linear interpolations in those factors (Gordon and Hall, 1973). In each
// factor, a term keeps the node's place (0) or takes one of the two ends (1, 2).
static void blend(ElementMap *map, int node) {
  const unsigned factors = between(map->shape, node);
  double x[3] = {0};
  for (int term = 1; term < 27; term++) {
    double weight = -1;
    int source = 0;
    for (int f = 0, rest = term; f < MAX_FACTORS; f++, rest /= 3) {
      const int own = digit(map->shape, 2, node, f), end = rest % 3 == 1 ? LOWER[own] : UPPER[own];
      weight *= rest % 3 == 0 ? 1 : factors >> f & 1 ? -0.5 : 0;
      source += (rest % 3 == 0 ? own : node_at_vertex(end)) * stride(map->shape, 2, f);
    }
    for (int d = 0; d < 3 && weight != 0; d++)
      x[d] += weight * map->nodes[source][d];
  }
  for (int d = 0; d < 3; d++)
    map->nodes[node][d] = x[d];
}

void element_map_complete(ElementMap *map, const bool *given) {
  for (int n_factors = 1; n_factors <= MAX_FACTORS && map->order == 2; n_factors++)
    for (int node = 0; node < element_n_nodes(map->shape, 2); node++)
      if (!given[node] && __builtin_popcount(between(map->shape, node)) == n_factors)
        blend(map, node);
}

void element_map_evaluate(const ElementMap *map, const ElementPoint *point, double x[3]) {
  double bases[MAX_FACTORS][10];
  int sizes[MAX_FACTORS];
  for (int f = 0; f < MAX_FACTORS; f++) {
    const double *w = point->weights[f];
    sizes[f] = factor_size(map->shape, map->order, f);
    for (int k = 0; k < sizes[f]; k++)
      bases[f][k] = sizes[f] == 1          ? 1
                    : map->order == 1      ? w[k]
                    : LOWER[k] == UPPER[k] ? w[LOWER[k]] * (2 * w[LOWER[k]] - 1)
                                           : 4 * w[LOWER[k]] * w[UPPER[k]];
  }
  // From the first node, so that a coordinate that all nodes share stays exact.
  double offset[3] = {0};
  int node = 0;
  for (int k = 0; k < sizes[2]; k++)
    for (int j = 0; j < sizes[1]; j++)
      for (int i = 0; i < sizes[0]; i++, node++)
        for (int d = 0; d < 3; d++)
          offset[d] +=
              bases[0][i] * bases[1][j] * bases[2][k] * (map->nodes[node][d] - map->nodes[0][d]);
  for (int d = 0; d < 3; d++)
    x[d] = map->nodes[0][d] + offset[d];
}
