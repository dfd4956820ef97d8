#include "src/solve/time/failure.h"

#include <string.h>

// Its det F is less the limit, so that the place is shared whenever the cell is below that.
static Distortion worst_cell(const Equations *equations, bool in_fluid, double limit) {
  const Space *space = equations->space;
  Distortion worst = {.jacobian = INFINITY};
  for (int c = 0; c < space->n_cells; ++c) {
    const double margin = equations->form->cell_jacobians[c] - limit;
    if (domain_is_fluid(equations->domain, &space->cells[c]) == in_fluid &&
        margin < worst.jacobian) {
      worst.jacobian = margin;
      memcpy(worst.place, space_cell_center(space, c), sizeof worst.place);
    }
  }
  return distortion_worst_of_all(space->comm, worst);
}

static const char *mesh_remedy(const Case *input) {
  return !mesh_law(&input->mesh_motion.law)->is_stiffened
             ? "use mesh_motion.model = stiffened or elastic, or coarser cells there"
             : "try mesh_motion.model = conformal, more stiffening, or coarser cells there; "
               "contact is not supported";
}

void explain_failed_step(const Equations *equations, double time, double step, bool was_inaccurate,
                         Error *error) {
  static const double COLLAPSING = 0.05;
  const Distortion solid = worst_cell(equations, false, COLLAPSING);
  const Distortion fluid = worst_cell(equations, true, COLLAPSING);
  error_prefix(error, "at t = %g, with the step cut to %g, ", time, step);
  const Error cause = *error;
  if (was_inaccurate)
    error_write(error,
                "%s; smooth any jump in the data, raise the tolerance or lower time.min_step",
                cause.message);
  else if (solid.jacobian <= 0)
    error_write(error,
                "%s. The solid is crushed at %s; check the loads, or use solid.model = neo-hooke",
                cause.message, point_text(solid.place).text);
  else if (fluid.jacobian <= 0)
    error_write(error, "%s. The fluid's mesh folds at %s; %s", cause.message,
                point_text(fluid.place).text, mesh_remedy(equations->domain->input));
  else
    error_write(error, "%s; check the data at that time, refine the mesh or lower time.min_step",
                cause.message);
}
