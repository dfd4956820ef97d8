#include "src/outputs/quantities.h"

#include "src/base/memory.h"
#include "src/outputs/force.h"
#include "src/outputs/probe.h"

struct Quantities {
  const Equations *equations;
  Force *forces[MAX_FORCES];
};

Quantities *quantities_create(const Equations *equations) {
  Quantities *quantities = NEW(Quantities, 1);
  quantities->equations = equations;
  for (int i = 0; i < equations->domain->input->n_forces; ++i)
    quantities->forces[i] = force_create(equations, i);
  return quantities;
}

void quantities_destroy(Quantities *quantities) {
  if (!quantities)
    return;
  for (int i = 0; i < MAX_FORCES; ++i)
    force_destroy(quantities->forces[i]);
  free(quantities);
}

static Status read_probe(const Equations *equations, int index, const double *state,
                         PointValues *values, Error *error) {
  const ProbeSection *probe = &equations->domain->input->probes[index];
  const Status status = probe_point(equations, state, probe->point.values, values, error);
  if (status != STATUS_OK)
    error_prefix(error, "%s: probe %s: ", probe->point.origin, probe->name);
  return status;
}

Status quantities_evaluate(Quantities *quantities, double *state, double *values, Error *error) {
  const Equations *equations = quantities->equations;
  const Problem *problem = equations->domain->problem;
  layout_update_ghosts(&equations->layout, state);
  PointValues point = {0};
  double force[DIM] = {0};
  int last_probe = -1, last_force = -1;
  for (int i = 0; i < problem->n_quantities; ++i) {
    const Quantity *quantity = &problem->quantities[i];
    if (quantity->kind == QUANTITY_FORCE) {
      if (quantity->index != last_force)
        force_evaluate(quantities->forces[quantity->index], state, force);
      last_force = quantity->index;
      values[i] = force[quantity->component];
      continue;
    }
    if (quantity->index != last_probe)
      TRY(read_probe(equations, quantity->index, state, &point, error));
    last_probe = quantity->index;
    values[i] = quantity->kind == QUANTITY_PRESSURE   ? point.p
                : quantity->kind == QUANTITY_VELOCITY ? point.v[quantity->component]
                                                      : point.u[quantity->component];
  }
  return STATUS_OK;
}

Status quantities_gradient(const Quantities *quantities, int index, double *gradient,
                           Error *error) {
  const Equations *equations = quantities->equations;
  const Quantity *quantity = &equations->domain->problem->quantities[index];
  vector_zero(equations->layout.shape, gradient);
  if (quantity->kind == QUANTITY_FORCE) {
    force_add_gradient(quantities->forces[quantity->index], quantity->component, gradient);
    return STATUS_OK;
  }
  TRY(probe_add_gradient(equations, quantity, gradient, error));
  equations_expand(equations, TRANSPOSED, gradient);
  return STATUS_OK;
}

void quantities_test_function(const Quantities *quantities, int index, double *x) {
  const Quantity *quantity = &quantities->equations->domain->problem->quantities[index];
  vector_zero(quantities->equations->layout.shape, x);
  if (quantity->kind == QUANTITY_FORCE)
    force_test_function(quantities->forces[quantity->index], quantity->component, x);
}
