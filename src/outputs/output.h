// An output is a kind of section, such as [probe NAME], whose columns are functionals of the state.
// Each comes with its derivative, so each can be a goal of the error estimate.
#pragma once

#include "src/equations/equations.h"

// An output's section on one mesh. An implementation has a Functional as its first member.
// All its functions are collective, and work at the equations' stage.
typedef struct Functional Functional;
struct Functional {
  // values[column]. The state's ghosts are current.
  void (*evaluate)(Functional *self, const double *state, double values[MAX_COLUMNS]);
  // Writes the derivative along directions, at the state last evaluated, into a zero vector.
  void (*gradient)(const Functional *self, int column, double *gradient);
  // For a column that is itself a residual: writes its test function into a zero vector.
  void (*test_function)(const Functional *self, int column, double *x);
  void (*destroy)(Functional *self);
};

typedef struct {
  OutputType type;
  Status (*create)(const Equations *equations, const Output *output, Functional **functional,
                   Error *error);
} OutputTerm;

// In outputs.c
extern const Model *const outputs[];

// Whether the output has selected this face of a cell.
static inline bool output_has_face(const Output *output, const Cell *cell, int face) {
  return cell_is_on_tree_face(cell, face) && output->faces[cell->tree * N_FACES + face];
}
