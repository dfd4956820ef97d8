// The substitutions of algebra.h. The transpose of one takes the transposed steps in reverse.
#include <assert.h>

#include "mg/algebra/algebra.h"
#include "src/base/memory.h"

typedef struct {
  Operator *inverse;
  Operator *couplings[2]; // by orientation: what the steps taken before do to this one's equations
} Step;

typedef struct {
  Operator base;
  int n_steps;
  Step steps[];
} Substitution;

static void apply(LinearMap *self, Orientation orientation, double *r, double *z) {
  const Substitution *op = (const Substitution *)self;
  FieldSet solved = 0;
  for (int k = 0; k < op->n_steps; ++k) {
    const Step *step = &op->steps[orientation == AS_IS ? k : op->n_steps - 1 - k];
    if (k == 0) {
      operator_apply(step->inverse, orientation, r, z);
    } else {
      double *remainder = system_borrow(op->base.system);
      operator_residual(step->couplings[orientation], orientation,
                        operator_inputs(step->inverse, orientation), solved, r, z, remainder);
      operator_add(step->inverse, orientation, remainder, z);
      system_give_back(op->base.system, 1);
    }
    solved |= operator_outputs(step->inverse, orientation);
  }
}

// Of the operators that are not zero, and as yet without couplings.
static Substitution *list_steps(size_t n, Operator *const *inverses) {
  Substitution *op = memory_zeroed(1, sizeof *op + n * sizeof *op->steps);
  for (size_t i = 0; i < n; ++i) {
    if (!inverses[i])
      continue;
    op->steps[op->n_steps++].inverse = inverses[i];
    assert(inverses[i]->system == op->steps[0].inverse->system);
    op->base.rows |= inverses[i]->rows;
    op->base.columns |= inverses[i]->columns;
  }
  op->base.map.apply = apply;
  return op;
}

Operator *substitution(Operator *first, Operator *coupling, Operator *second) {
  if (!first || !coupling || !second)
    return plus(first, second);
  Substitution *op = list_steps(2, (Operator *[]){first, second});
  op->steps[0].couplings[TRANSPOSED] = op->steps[1].couplings[AS_IS] = coupling;
  return system_adopt(first->system, &op->base, op->base);
}

Operator *in_turn(size_t n, Operator *const *inverses) {
  Substitution *op = list_steps(n, inverses);
  if (op->n_steps < 2) {
    Operator *only = op->n_steps == 1 ? op->steps[0].inverse : NULL;
    free(op);
    return only;
  }
  System *system = op->steps[0].inverse->system;
  FieldSet earlier = 0, later = 0;
  for (int k = 0; k < op->n_steps; ++k) {
    Step *step = &op->steps[k], *mirrored = &op->steps[op->n_steps - 1 - k];
    step->couplings[AS_IS] = block(system, step->inverse->columns, earlier);
    mirrored->couplings[TRANSPOSED] = block(system, later, mirrored->inverse->rows);
    earlier |= step->inverse->rows;
    later |= mirrored->inverse->columns;
  }
  return system_adopt(system, &op->base, op->base);
}
