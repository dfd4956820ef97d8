#include "src/outputs/force.h"

#include "src/base/memory.h"

struct Force {
  const Equations *equations;
  bool *on_body; // a node
  WeakForm *form;
  double *work;
};

static bool is_on_body(const TreeFace *face, int index) {
  return face && face->forces >> index & 1;
}

static bool *find_body_nodes(const Equations *equations, int index) {
  const Space *space = equations->space;
  GlobalIndex *flags = NEW(GlobalIndex, space->n_nodes);
  for (int c = 0; c < space->n_cells; ++c)
    for (int face = 0; face < N_FACES; ++face)
      if (is_on_body(domain_face(equations->domain, &space->cells[c], face), index))
        for (int i = 0; i < N_NODES; ++i)
          flags[space->nodes[c][i]] |= node_is_on_face(i, face);
  return space_share_flags(space, flags);
}

Force *force_create(const Equations *equations, int index) {
  const Domain *domain = equations->domain;
  const Space *space = equations->space;
  Force *force = NEW(Force, 1);
  force->equations = equations;
  force->on_body = find_body_nodes(equations, index);
  force->work = NEW_ALIGNED(double, equations->layout.shape.n_stored);
  ClassTable classes = {0};
  int *groups = NEW(int, space->n_cells);
  for (int c = 0; c < space->n_cells; ++c) {
    groups[c] = -1;
    if (!domain_is_fluid(domain, &space->cells[c]) ||
        !space_cell_has_node_in(space, c, force->on_body))
      continue;
    CellClass cell_class = {.material = MATERIAL_FLUID, .at_interface = true};
    for (int f = 0; f < N_FACES; ++f) {
      const TreeFace *face = domain_face(domain, &space->cells[c], f);
      if (face && (face->condition || face->interface) && !is_on_body(face, index))
        cell_class.terms[f] = FACE_STRESS;
    }
    groups[c] = class_table_number(&classes, &cell_class);
  }
  force->form = weak_form_create(domain, space, equations->conditions->solid, classes, groups);
  free(groups);
  return force;
}

void force_destroy(Force *force) {
  if (!force)
    return;
  weak_form_destroy(force->form);
  free(force->on_body);
  free(force->work);
  free(force);
}

void force_evaluate(Force *force, const double *state, double value[DIM]) {
  const Equations *equations = force->equations;
  weak_form_evaluate(force->form, &equations->stage, equations->scales, state, force->work);
  for (int d = 0; d < DIM; ++d)
    value[d] = 0;
  for (int i = 0; i < equations->space->n_owned_nodes; ++i)
    for (int d = 0; d < DIM && force->on_body[i]; ++d)
      value[d] -= force->work[layout_node(&equations->layout, i) + d];
  MPI_Allreduce(MPI_IN_PLACE, value, DIM, MPI_DOUBLE, MPI_SUM, equations->domain->comm);
}

void force_test_function(const Force *force, int component, double *x) {
  const Layout *layout = &force->equations->layout;
  for (int i = 0; i < layout->space->n_owned_nodes; ++i)
    x[layout_node(layout, i) + component] = force->on_body[i];
}

void force_add_gradient(const Force *force, int component, double *gradient) {
  vector_zero(force->equations->layout.shape, force->work);
  force_test_function(force, component, force->work);
  cell_operator_add(&force->form->derivative, TRANSPOSED, NULL, -1, force->work, gradient);
}
