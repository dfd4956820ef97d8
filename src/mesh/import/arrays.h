// For formats that keep a mesh in arrays: blocks of points, cells that count those from zero, and a
// tag for each cell.
#pragma once

#include "src/mesh/import/raw_mesh.h"

enum {
  MAX_ARRAY_LENGTH = MAX_ELEMENTS * (MAX_ELEMENT_NODES + 1),
  MAX_DEFLATE_RATIO = 1032, // of zlib's format
  NO_TAG = -1,
};

// Integers too: a double holds every index and tag exactly. Empty after a failure.
typedef struct {
  int64_t n;
  double *values;
} Numbers;

// Text of numbers apart by white space. `what` names the array.
Numbers numbers_parse(Scanner *scanner, const char *text, const char *what);

// Fails, and empties the array, unless it has n numbers.
void numbers_expect(Scanner *scanner, Numbers *numbers, int64_t n, const char *what);

// Fails and gives 0 unless the value is a whole number from 0 to `limit`.
int64_t whole_number(Scanner *scanner, double value, int64_t limit, const char *what);

// Start with {.raw = ...}. A point where an earlier block has one becomes that node.
typedef struct {
  RawMesh *raw;
  bool is_closed; // later blocks bring no new nodes
  int64_t n_points_read;
  IndexList nodes; // of the present block's points
  KeyTable positions;
  IndexList position_nodes;
  int32_t n_positioned;
} PointBlocks;

void blocks_free(PointBlocks *blocks);
void blocks_begin(PointBlocks *blocks);
void blocks_add_point(PointBlocks *blocks, const double x[3]);
void blocks_add_points(PointBlocks *blocks, Numbers coordinates, int width); // a whole block

// `type` is NULL after a failure. A negative tag, or the largest unsigned number, is none.
void blocks_add_cell(PointBlocks *blocks, const ElementType *type, const double *points,
                     double tag);

// By VTK's number for a type, which SU2 uses too; with n_nodes = 0, its usual number of nodes. NULL
// after a failure.
const ElementType *vtk_element_type(RawMesh *raw, int64_t number, int64_t n_nodes);

// Picks the array of tags from those that have one number for each cell. Start with {0}.
typedef struct {
  int rank, n_equal;
  Name first, second;
} TagChoice;

bool tag_choice_offer(TagChoice *choice, const char *name, bool is_integer); // whether it leads
void tag_choice_finish(const TagChoice *choice, Scanner *scanner);           // fails at a tie
