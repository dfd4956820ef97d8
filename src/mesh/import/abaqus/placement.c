#include "src/mesh/import/abaqus/placement.h"

#include <math.h>
#include <string.h>

#include "src/mesh/import/abaqus/syntax.h"

const Placement IN_PLACE = {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

void placement_apply(const Placement *placement, double x[3]) {
  const double local[3] = {x[0], x[1], x[2]};
  for (int c = 0; c < 3; c++) {
    x[c] = placement->origin[c];
    for (int d = 0; d < 3; d++)
      x[c] += local[d] * placement->axes[d][c];
  }
}

static void cross(const double a[3], const double b[3], double product[3]) {
  for (int c = 0; c < 3; c++)
    product[c] = a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3];
}

static void subtract(const double a[3], double b[3]) {
  for (int c = 0; c < 3; c++)
    b[c] -= a[c];
}

static void normalise(Scanner *scanner, double axis[3]) {
  const double length = hypot(hypot(axis[0], axis[1]), axis[2]);
  if (!(length > 0 && isfinite(length)))
    scan_fail(scanner, "these points do not define an axis; they coincide or lie on one line");
  for (int c = 0; c < 3; c++)
    axis[c] /= length;
}

// The origin and a point on the x axis; on a second line, a point in the x-y plane. Without that
// the z axis stays as it is.
Placement read_system(Scanner *scanner) {
  Placement system = IN_PLACE;
  double line[6] = {0}, *x_axis = line + 3, in_plane[3] = {0};
  const int n = more_data(scanner) ? read_numbers(scanner, 6, line) : 0;
  memcpy(system.origin, line, sizeof system.origin);
  if (n <= 3)
    return system;
  subtract(system.origin, x_axis);
  Scanner ahead = *scanner; // so that a failure names the line with the points
  if (more_data(&ahead)) {
    scanner->at = ahead.at;
    read_numbers(scanner, 3, in_plane);
    subtract(system.origin, in_plane);
    cross(x_axis, in_plane, system.axes[2]);
    normalise(scanner, system.axes[2]);
  }
  cross(system.axes[2], x_axis, system.axes[1]);
  normalise(scanner, system.axes[1]);
  cross(system.axes[1], system.axes[2], system.axes[0]);
  return system;
}

// Rodrigues' formula.
static void rotate(const double axis[3], double angle, double x[3]) {
  const double along = axis[0] * x[0] + axis[1] * x[1] + axis[2] * x[2];
  double across[3];
  cross(axis, x, across);
  for (int c = 0; c < 3; c++)
    x[c] = along * axis[c] + cos(angle) * (x[c] - along * axis[c]) + sin(angle) * across[c];
}

// A translation; on a second line, two points on an axis and the degrees to turn about it then.
Placement read_instance_placement(Scanner *scanner) {
  Placement placement = IN_PLACE;
  if (more_data(scanner))
    read_numbers(scanner, 3, placement.origin);
  double line[7] = {0}, *axis = line + 3;
  if (more_data(scanner) && read_numbers(scanner, 7, line) < 7)
    scan_fail(scanner, "a rotation needs two points on its axis and an angle: seven numbers");
  if (line[6] == 0)
    return placement;
  const double angle = line[6] * M_PI / 180;
  subtract(line, axis);
  normalise(scanner, axis);
  subtract(line, placement.origin);
  rotate(axis, angle, placement.origin);
  for (int d = 0; d < 3; d++) {
    placement.origin[d] += line[d];
    rotate(axis, angle, placement.axes[d]);
  }
  return placement;
}
