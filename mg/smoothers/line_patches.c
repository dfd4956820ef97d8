#include "mg/smoothers/line_patches.h"

#include <string.h>

#include "mg/smoothers/cell_lines.h"
#include "mg/smoothers/patch_matrices.h"
#include "src/base/memory.h"
#include "src/la/band.h"

// A cell in a line. Its unknowns are numbered there after those of the cell before: first the nodes
// that are new and not passed on, then those shared with the next cell, then the pressures. So each
// pressure follows all velocities that give it a pivot.
typedef struct {
  int32_t line;
  int32_t nodes[N_NODES], pressures; // the first unknown of each
  uint32_t inherited;                // bit i: the cell before has node i too
} Member;

struct LinePatches {
  const LevelOperator *op;
  CellLines lines;
  int32_t *member_of; // per cell: one more than its position in the lines' cells, or zero
  Member *members;
  Band *bands;
  bool holds_factors;
  double *work;
};

static int position_in(const Space *space, int cell, int32_t node) {
  for (int i = 0; i < N_NODES && cell != NO_INDEX; ++i)
    if (space->nodes[cell][i] == node)
      return i;
  return NO_INDEX;
}

static Band number_line(LinePatches *patches, int line) {
  const Space *space = patches->op->space;
  const int first = patches->lines.starts[line], end = patches->lines.starts[line + 1];
  const int32_t *cells = patches->lines.cells;
  Band band = {0};
  for (int m = first; m < end; ++m) {
    Member *member = &patches->members[m];
    const int before = m > first ? cells[m - 1] : NO_INDEX,
              after = m + 1 < end ? cells[m + 1] : NO_INDEX;
    int lowest = band.n;
    for (int passed_on = 0; passed_on < 2; ++passed_on)
      for (int i = 0; i < N_NODES; ++i) {
        const int32_t node = space->nodes[cells[m]][i];
        const int known = position_in(space, before, node);
        if (known != NO_INDEX) {
          member->nodes[i] = member[-1].nodes[known];
          member->inherited |= 1U << i;
          lowest = SC_MIN(lowest, member->nodes[i]);
        } else if (passed_on == (position_in(space, after, node) != NO_INDEX)) {
          member->nodes[i] = band.n;
          band.n += DIM;
        }
      }
    member->line = line;
    member->pressures = band.n;
    band.n += patches->op->op.layout.n_pressures;
    band.reach = SC_MAX(band.reach, band.n - 1 - lowest);
    patches->member_of[cells[m]] = m + 1;
  }
  band.entries = NEW(double, band_size(band.n, band.reach));
  return band;
}

LinePatches *line_patches_create(const LevelOperator *op) {
  LinePatches *patches = NEW(LinePatches, 1);
  const CellLines lines = cell_lines_find(op);
  *patches = (LinePatches){.op = op,
                           .lines = lines,
                           .member_of = NEW(int32_t, op->space->n_cells),
                           .members = NEW(Member, lines.starts[lines.n_lines]),
                           .bands = NEW(Band, lines.n_lines)};
  int longest = 0;
  for (int line = 0; line < lines.n_lines; ++line) {
    patches->bands[line] = number_line(patches, line);
    longest = SC_MAX(longest, patches->bands[line].n);
  }
  patches->work = NEW(double, longest);
  return patches;
}

void line_patches_destroy(LinePatches *patches) {
  if (!patches)
    return;
  for (int line = 0; line < patches->lines.n_lines; ++line)
    free(patches->bands[line].entries);
  cell_lines_clear(&patches->lines);
  free(patches->member_of);
  free(patches->members);
  free(patches->bands);
  free(patches->work);
  free(patches);
}

bool line_patches_hold(const LinePatches *patches, int cell) {
  return patches->member_of[cell] > 0;
}

void line_patches_discount(const LinePatches *patches, double *counts) {
  for (int m = 0; m < patches->lines.starts[patches->lines.n_lines]; ++m)
    for (int i = 0; i < N_NODES; ++i)
      counts[patches->op->space->nodes[patches->lines.cells[m]][i]] -=
          patches->members[m].inherited >> i & 1;
}

static int unknown_in_line(const Member *member, int k) {
  return k < DIM * N_NODES ? member->nodes[k % N_NODES] + k / N_NODES
                           : member->pressures + k - DIM * N_NODES;
}

void line_patches_add_cells(LinePatches *patches, const Batch *batch, const Real *matrices) {
  for (int line = 0; line < patches->lines.n_lines && patches->holds_factors; ++line) {
    const Band band = patches->bands[line];
    memset(band.entries, 0, band_size(band.n, band.reach) * sizeof *band.entries);
  }
  patches->holds_factors = false;
  const int n = patches->op->op.layout.n_cell_unknowns;
  for (int l = 0; l < batch->n_cells; ++l) {
    if (!line_patches_hold(patches, batch->cells[l]))
      continue;
    const Member *member = &patches->members[patches->member_of[batch->cells[l]] - 1];
    for (int i = 0; i < n; ++i) {
      double *row = band_row(patches->bands[member->line], unknown_in_line(member, i));
      for (int j = 0; j < n; ++j)
        row[unknown_in_line(member, j)] = matrices[i * n + j][l];
    }
  }
}

void line_patches_factorise(LinePatches *patches) {
  for (int line = 0; line < patches->lines.n_lines; ++line)
    band_factorise(patches->bands[line]);
  patches->holds_factors = true;
}

static void gather_member(const LinePatches *patches, int m, const double *r) {
  const Layout *layout = &patches->op->op.layout;
  const Member *member = &patches->members[m];
  const int cell = patches->lines.cells[m];
  for (int i = 0; i < N_NODES; ++i)
    memcpy(patches->work + member->nodes[i], r + layout_node(layout, layout->space->nodes[cell][i]),
           DIM * sizeof *r);
  memcpy(patches->work + member->pressures, r + layout_pressure(layout, cell),
         (size_t)layout->n_pressures * sizeof *r);
}

// The constrained directions are uncoupled from the rest, so projecting the result is enough.
static void scatter_member(const LinePatches *patches, int m, double factor, const double *weights,
                           double *x) {
  const Layout *layout = &patches->op->op.layout;
  const Member *member = &patches->members[m];
  const int cell = patches->lines.cells[m];
  for (int i = 0; i < N_NODES; ++i) {
    if (member->inherited >> i & 1)
      continue;
    const int32_t node = layout->space->nodes[cell][i];
    double *values = patches->work + member->nodes[i];
    constraints_project_slot(patches->op->constraints, node, 1, values);
    for (int d = 0; d < DIM; ++d)
      x[layout_node(layout, node) + d] += factor * weights[node] * values[d];
  }
  for (int k = 0; k < layout->n_pressures; ++k)
    x[layout_pressure(layout, cell) + k] += factor * patches->work[member->pressures + k];
}

void line_patches_correct(const LinePatches *patches, Orientation orientation, double factor,
                          const double *weights, const double *r, double *x) {
  for (int line = 0; line < patches->lines.n_lines; ++line) {
    const int first = patches->lines.starts[line], end = patches->lines.starts[line + 1];
    double damping = 1;
    for (int m = first; m < end; ++m) {
      gather_member(patches, m, r);
      damping = fmin(damping, patch_damping(patches->op, patches->lines.cells[m]));
    }
    band_solve(patches->bands[line], orientation, patches->work);
    for (int m = first; m < end; ++m)
      scatter_member(patches, m, factor * damping, weights, x);
  }
}
