#include "src/fe/face_flux.h"

#include "src/fe/quadrature.h"
#include "src/mesh/lagrange.h"

// A jump is followed to a millionth of an edge, but to 1/32 of a face, where each level doubles the
// work. The first levels are taken unseen, to find what falls between the points of one rule.
enum { N_TANGENTS = DIM - 1, LEAST_DEPTH = DIM == 2 ? 2 : 0, MAX_DEPTH = DIM == 2 ? 20 : 5 };

// Between Simpson's rule and Gauss's, relative to the whole face. Gauss's own error is far smaller.
static const double AGREEMENT = 1e-6;

typedef struct {
  double x[N_FACE_POINTS][3]; // the nodes, from `origin`
  double origin[3], orientation;
  const Formula *formula;
  double time;
} Face;

typedef struct {
  double corner[2], size;
  int depth;
} Piece;

static FaceFlux density_at(const Face *face, const double s[2]) {
  double values[2][3] = {{0}, {1, 1, 1}}, slopes[2][3] = {{0}};
  double x[3] = {0}, tangents[2][3] = {{0}, {0, 0, DIM == 2}}, g[3] = {0};
  for (int t = 0; t < N_TANGENTS; ++t)
    lagrange_1d(s[t], values[t], slopes[t]);
  for (int i = 0; i < N_FACE_POINTS; ++i)
    for (int d = 0; d < DIM; ++d) {
      x[d] += values[0][i % 3] * values[1][i / 3] * face->x[i][d];
      tangents[0][d] += slopes[0][i % 3] * values[1][i / 3] * face->x[i][d];
      tangents[1][d] += values[0][i % 3] * slopes[1][i / 3] * face->x[i][d];
    }
  for (int d = 0; d < DIM; ++d)
    x[d] += face->origin[d];
  formula_evaluate(face->formula, x, face->time, g);
  double net = 0, area_squared = 0, speed_squared = 0;
  for (int d = 0; d < DIM; ++d) {
    const double area = tangents[0][(d + 1) % 3] * tangents[1][(d + 2) % 3] -
                        tangents[0][(d + 2) % 3] * tangents[1][(d + 1) % 3];
    net += face->orientation * area * g[d];
    area_squared += area * area;
    speed_squared += g[d] * g[d];
  }
  return (FaceFlux){net, sqrt(area_squared * speed_squared)};
}

// Simpson's rule has the piece's ends, and so sees a jump beyond the outer Gauss points.
static FaceFlux apply_rule(const Face *face, Piece piece, bool is_gauss) {
  FaceFlux sum = {0};
  for (int q = 0; q < N_FACE_POINTS; ++q) {
    double s[2] = {0}, weight = 1;
    for (int t = 0; t < N_TANGENTS; ++t) {
      const int digit = node_digit(q, t);
      s[t] = piece.corner[t] + piece.size * (is_gauss ? gauss_point_1d(digit) : 0.5 * digit);
      weight *= piece.size * (is_gauss ? gauss_weight_1d(digit) : (digit == 1 ? 4 : 1) / 6.0);
    }
    const FaceFlux density = density_at(face, s);
    sum.net += weight * density.net;
    sum.gross += weight * density.gross;
  }
  return sum;
}

static FaceFlux integrate(const Face *face) {
  Piece stack[1 + MAX_DEPTH * ((1 << N_TANGENTS) - 1)] = {{.size = 1}};
  FaceFlux sum = {0};
  double scale = 0;
  for (int n = 1; n > 0;) {
    const Piece piece = stack[--n];
    const FaceFlux gauss = apply_rule(face, piece, true), simpson = apply_rule(face, piece, false);
    scale = fmax(scale, fmax(gauss.gross, simpson.gross));
    const bool differ = fabs(gauss.net - simpson.net) > AGREEMENT * scale;
    if (piece.depth == MAX_DEPTH || (piece.depth >= LEAST_DEPTH && !differ)) {
      sum.net += gauss.net;
      sum.gross += gauss.gross;
      continue;
    }
    const double half = piece.size / 2;
    for (int child = 0; child < 1 << N_TANGENTS; ++child)
      stack[n++] =
          (Piece){{piece.corner[0] + half * (child & 1), piece.corner[1] + half * (child >> 1)},
                  half,
                  piece.depth + 1};
  }
  return sum;
}

FaceFlux face_flux(const Space *space, int cell, int face, const Formula *formula, double time) {
  double x[DIM][N_NODES];
  space_cell_values(space, cell, (const double *)space->points, DIM, DIM, x);
  // The face's own axes are the cell's others in their order, which is left-handed across y.
  Face on = {.orientation = (face % 2 ? 1 : -1) * (face / 2 == 1 ? -1 : 1),
             .formula = formula,
             .time = time};
  for (int d = 0; d < DIM; ++d)
    for (int node = 0, i = 0; node < N_NODES; ++node)
      if (node_is_on_face(node, face)) {
        on.origin[d] = i == 0 ? x[d][node] : on.origin[d];
        on.x[i++][d] = x[d][node] - on.origin[d];
      }
  return integrate(&on);
}
