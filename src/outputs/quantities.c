#include "src/outputs/quantities.h"

#include <assert.h>

#include "src/base/memory.h"
#include "src/outputs/output.h"

struct Quantities {
  const Equations *equations;
  int n_outputs;
  Functional **functionals; // one per output, made when it is first evaluated
};

Quantities *quantities_create(const Equations *equations) {
  Quantities *quantities = NEW(Quantities, 1);
  const int n_outputs = equations->domain->problem->n_outputs;
  *quantities = (Quantities){equations, n_outputs, NEW(Functional *, n_outputs)};
  return quantities;
}

void quantities_destroy(Quantities *quantities) {
  if (!quantities)
    return;
  for (int i = 0; i < quantities->n_outputs; ++i)
    if (quantities->functionals[i])
      quantities->functionals[i]->destroy(quantities->functionals[i]);
  free(quantities->functionals);
  free(quantities);
}

Status quantities_evaluate(Quantities *quantities, double *state, double *values, Error *error) {
  const Equations *equations = quantities->equations;
  const Problem *problem = equations->domain->problem;
  layout_update_ghosts(&equations->layout, state);
  for (int i = 0, q = 0; i < problem->n_outputs; ++i) {
    const Output *output = &problem->outputs[i];
    const OutputTerm *term = (const OutputTerm *)outputs[output->section->output.row];
    Functional **functional = &quantities->functionals[i];
    if (!*functional)
      TRY(term->create(equations, output, functional, error));
    double columns[MAX_COLUMNS];
    (*functional)->evaluate(*functional, state, columns);
    for (; q < problem->n_quantities && problem->quantities[q].output == i; ++q)
      values[q] = columns[problem->quantities[q].column];
  }
  return STATUS_OK;
}

void quantities_gradient(const Quantities *quantities, int index, double *gradient) {
  const Quantity *quantity = &quantities->equations->domain->problem->quantities[index];
  const Functional *functional = quantities->functionals[quantity->output];
  assert(functional);
  vector_zero(quantities->equations->layout.shape, gradient);
  functional->gradient(functional, quantity->column, gradient);
}

void quantities_test_function(const Quantities *quantities, int index, double *x) {
  const Quantity *quantity = &quantities->equations->domain->problem->quantities[index];
  const Functional *functional = quantities->functionals[quantity->output];
  assert(functional);
  vector_zero(quantities->equations->layout.shape, x);
  if (functional->test_function)
    functional->test_function(functional, quantity->column, x);
}
