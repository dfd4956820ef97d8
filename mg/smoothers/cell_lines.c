#include "mg/smoothers/cell_lines.h"

#include "src/base/memory.h"

// Cell patches cope with the first aspect ratio. Once a mesh has more, its lines reach down to the
// second, so that they end among cells that need none.
static const double MOST_FOR_CELLS = 6, LEAST_IN_LINES = 2.5;

// Sides that differ by less than this share are equal, so that rounding does not pick the axis.
static const double SAME_LENGTH = 1e-6;

enum { NO_AXIS = -1 };

static int face_middle(int axis, int side) {
  return CENTER_NODE + (2 * side - 1) * node_stride(axis);
}

// The axis along which the cell is thinnest, if it is stretched by more than the ratio.
static int thin_axis(const Geometry *geometry, const Cell *cell, double ratio) {
  double lengths[DIM], longest = 0;
  int axis = 0;
  for (int d = 0; d < DIM; ++d) {
    double ends[2][DIM];
    for (int side = 0; side < 2; ++side)
      geometry_node(geometry, cell, face_middle(d, side), ends[side]);
    lengths[d] = distance_between(ends[0], ends[1]);
    longest = fmax(longest, lengths[d]);
    axis = lengths[d] < lengths[axis] * (1 - SAME_LENGTH) ? d : axis;
  }
  return longest > ratio * lengths[axis] ? axis : NO_AXIS;
}

bool mesh_needs_lines(const Domain *domain) {
  for (int t = 0; t < domain->problem->mesh->n_cells; ++t)
    if (thin_axis(domain->geometry, &(Cell){.tree = t}, MOST_FOR_CELLS) != NO_AXIS)
      return true;
  return false;
}

typedef int32_t Neighbours[2];

// Two cells are linked if both are thin across the face whose middle node they share.
static Neighbours *link_cells(const LevelOperator *op) {
  const Space *space = op->space;
  Neighbours *links = NEW(Neighbours, space->n_cells);
  int32_t *waiting = NEW(int32_t, space->n_nodes); // 1 + 2 cell + side
  for (int c = 0; c < space->n_cells; ++c) {
    const Cell *cell = &space->cells[c];
    links[c][0] = links[c][1] = NO_INDEX;
    const int axis = cell->level == op->level->level
                         ? thin_axis(space->geometry, cell, LEAST_IN_LINES)
                         : NO_AXIS;
    for (int side = 0; side < 2 && axis != NO_AXIS; ++side) {
      if (hanging_lists_parent(cell->hanging, face_middle(axis, side)))
        continue;
      int32_t *other = &waiting[space->nodes[c][face_middle(axis, side)]];
      if (*other) {
        links[c][side] = (*other - 1) / 2;
        links[(*other - 1) / 2][(*other - 1) % 2] = c;
      }
      *other = 1 + 2 * c + side;
    }
  }
  free(waiting);
  return links;
}

static int32_t open_neighbour(const Neighbours links, const bool *taken) {
  for (int side = 0; side < 2; ++side)
    if (links[side] != NO_INDEX && !taken[links[side]])
      return links[side];
  return NO_INDEX;
}

CellLines cell_lines_find(const LevelOperator *op) {
  const int n_cells = mesh_needs_lines(op->equations->domain) ? op->space->n_cells : 0;
  CellLines lines = {0, NEW(int32_t, n_cells + 1), NEW(int32_t, n_cells)};
  if (n_cells == 0)
    return lines;
  Neighbours *links = link_cells(op);
  bool *taken = NEW(bool, n_cells);
  int n_taken = 0;
  for (int n_links = 1; n_links <= 2; ++n_links) // from the ends; what is left are rings
    for (int start = 0; start < n_cells; ++start) {
      if (taken[start] || (links[start][0] != NO_INDEX) + (links[start][1] != NO_INDEX) != n_links)
        continue;
      for (int32_t c = start; c != NO_INDEX; c = open_neighbour(links[c], taken)) {
        taken[c] = true;
        lines.cells[n_taken++] = c;
      }
      lines.starts[++lines.n_lines] = n_taken;
    }
  free(taken);
  free(links);
  return lines;
}

void cell_lines_clear(CellLines *lines) {
  free(lines->starts);
  free(lines->cells);
  *lines = (CellLines){0};
}
