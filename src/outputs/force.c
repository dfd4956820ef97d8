// The fluid's force on a body: minus its momentum residual, tested with a function that is one on
// the body. That converges twice as fast as the surface integral. Where the body meets other
// boundaries the test function reaches onto them, and their traction is taken out again.
#include "src/base/memory.h"
#include "src/case/problem_steps.h"
#include "src/outputs/output.h"
#include "src/outputs/partial_body.h"

extern const FaceTerm fluid_traction;

enum { BOUNDARIES };

// clang-format off
static const Parameter keys[] = {
  [BOUNDARIES] = {"boundaries", VALUE_NAMES, .required = true,
    .meaning = "The body's surface. Only faces that the fluid wets count."},
  {0}};
// clang-format on

static Status select_body(const Problem *problem, Output *output, Error *error) {
  return output_select_wetted_faces(problem, &output->section->output.own[BOUNDARIES].names, output,
                                    error);
}

typedef struct {
  Functional functional;
  const Equations *equations;
  bool *on_body; // per node
  WeakForm *form;
  double *work;
} Force;

static void evaluate(Functional *self, const double *state, double values[MAX_COLUMNS]) {
  const Force *force = (const Force *)self;
  const Equations *equations = force->equations;
  weak_form_evaluate(force->form, &equations->stage, equations->scales, state, force->work);
  for (int d = 0; d < DIM; ++d)
    values[d] = 0;
  for (int i = 0; i < equations->space->n_owned_nodes; ++i)
    for (int d = 0; d < DIM && force->on_body[i]; ++d)
      values[d] -= force->work[layout_node(&equations->layout, i) + d];
  MPI_Allreduce(MPI_IN_PLACE, values, DIM, MPI_DOUBLE, MPI_SUM, equations->domain->comm);
}

static void test_function(const Functional *self, int axis, double *x) {
  const Force *force = (const Force *)self;
  const Layout *layout = &force->equations->layout;
  for (int i = 0; i < layout->space->n_owned_nodes; ++i)
    x[layout_node(layout, i) + axis] = force->on_body[i];
}

static void gradient(const Functional *self, int axis, double *result) {
  const Force *force = (const Force *)self;
  vector_zero(force->equations->layout.shape, force->work);
  test_function(self, axis, force->work);
  cell_operator_add(&force->form->derivative, TRANSPOSED, NULL, -1, force->work, result);
}

static void destroy(Functional *self) {
  Force *force = (Force *)self;
  weak_form_destroy(force->form);
  free(force->on_body);
  free(force->work);
  free(force);
}

static bool *find_body_nodes(const Space *space, const Output *output) {
  GlobalIndex *flags = NEW(GlobalIndex, space->n_nodes);
  for (int c = 0; c < space->n_cells; ++c)
    for (int face = 0; face < N_FACES; ++face)
      if (output_has_face(output, &space->cells[c], face))
        for (int i = 0; i < N_NODES; ++i)
          flags[space->nodes[c][i]] |= node_is_on_face(i, face);
  return space_share_flags(space, flags);
}

static WeakForm *form_around_body(const Equations *equations, const Output *output,
                                  const bool *on_body) {
  const Domain *domain = equations->domain;
  const Space *space = equations->space;
  ClassTable classes = {0};
  int *groups = NEW(int, space->n_cells);
  for (int c = 0; c < space->n_cells; ++c) {
    const Cell *cell = &space->cells[c];
    groups[c] = -1;
    if (!domain_is_fluid(domain, cell) || !space_cell_has_node_in(space, c, on_body))
      continue;
    CellClass cell_class = {.material = MATERIAL_FLUID, .at_interface = true};
    for (int f = 0; f < N_FACES; ++f) {
      const TreeFace *face = domain_face(domain, cell, f);
      if (face && (face->condition || face->interface) && !output_has_face(output, cell, f))
        cell_class.terms[f] = face_term_set(&fluid_traction);
    }
    groups[c] = class_table_number(&classes, &cell_class);
  }
  WeakForm *form = weak_form_create(domain, space, equations->conditions->solid, classes, groups);
  free(groups);
  return form;
}

static Status create(const Equations *equations, const Output *output, Functional **functional,
                     Error *error) {
  (void)error;
  bool *on_body = find_body_nodes(equations->space, output);
  Force *force = NEW(Force, 1);
  *force = (Force){.functional = {evaluate, gradient, test_function, destroy},
                   .equations = equations,
                   .on_body = on_body,
                   .form = form_around_body(equations, output, on_body),
                   .work = NEW_ALIGNED(double, equations->layout.shape.n_stored)};
  *functional = &force->functional;
  return STATUS_OK;
}

const OutputTerm force_output = {
    .type = {.model = {.name = "force",
                       .meaning =
                           "Reports the fluid's force on a body as NAME.drag, .lift and .side.",
                       .keys = keys},
             .columns = {{.name = "drag", .unit = "N"},
                         {.name = "lift", .unit = "N"},
                         {"side", "N", .only_3d = true}},
             .bind = select_body,
             .warn = warn_of_partial_body},
    .create = create};
