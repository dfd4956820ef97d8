#include "src/solve/time/failure.h"

#include "src/equations/inversion.h"

void explain_failed_step(const Equations *equations, double time, double step, bool was_inaccurate,
                         Error *error) {
  static const double COLLAPSING = 0.05;
  const WorstCell solid = worst_cell(equations->form, false, COLLAPSING);
  const WorstCell fluid = worst_cell(equations->form, true, COLLAPSING);
  inversion_drop_cure(error);
  error_prefix(error, "at t = %g, with the step cut to %g, ", time, step);
  const Error cause = *error;
  if (was_inaccurate) {
    error_write(error,
                "%s; smooth any jump in the data, raise the tolerance or lower time.min_step",
                cause.message);
  } else if (solid.distortion.jacobian <= COLLAPSING) {
    const char *name = equations->domain->input->solids[solid.material].name;
    error_write(error, "%s. The solid%s%s is crushed at %s", cause.message, *name ? " " : "", name,
                point_text(solid.distortion.place).text);
    inversion_add_cure(equations->domain, solid.material, error);
  } else if (fluid.distortion.jacobian <= COLLAPSING) {
    error_write(error, "%s. The fluid's mesh folds at %s", cause.message,
                point_text(fluid.distortion.place).text);
    inversion_add_cure(equations->domain, MATERIAL_FLUID, error);
  } else {
    error_write(error, "%s; check the data at that time, refine the mesh or lower time.min_step",
                cause.message);
  }
}
