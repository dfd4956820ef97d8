#include "src/solve/time/control.h"

#include <math.h>

enum { STEPS_BEFORE_REGROWTH = 4 };

static const double SAFETY = 0.85;

// Each change of the step disturbs the predictor and the preconditioner, so small gains are let go.
static const double LEAST_GROWTH = 1.2, MOST_GROWTH = 1.5, MOST_SHRINKING = 0.2;

static double shortest_step(const StepControl *control, const TimeSection *settings) {
  if (settings->min_step > 0)
    return fmax(settings->min_step, 1e-12 * settings->end);
  if (settings->tolerance == 0)
    return settings->step / 64;
  const double first = control->finest > 0 ? fmin(control->finest, settings->step) : settings->step;
  return fmax(first / 4096, 1e-14 * settings->end);
}

static double longest_step(const TimeSection *settings) {
  return settings->max_step > 0 ? settings->max_step : 16 * settings->step;
}

double step_control_target(const StepControl *control, const TimeSection *settings, double time,
                           double stop) {
  const double step = control->step, left = stop - time;
  if (settings->tolerance > 0)
    return left <= step ? stop : time + fmin(step, left / 2);
  // Multiples of the step, so that rounding does not pile up.
  const double target = (floor(time / step + 0.25) + 1) * step;
  return target > stop - 0.01 * step ? stop : target;
}

static void change_step(StepControl *control, double step) {
  if (step != control->step)
    *control = (StepControl){.step = step, .finest = control->finest};
}

void step_control_limit(StepControl *control, double step) {
  change_step(control, fmin(control->step, step));
  control->finest = control->finest > 0 ? fmin(control->finest, step) : step;
}

void step_control_accept(StepControl *control, const TimeSection *settings, double time,
                         double taken, double excess) {
  ++control->n_settled;
  const double step = control->step;
  if (settings->tolerance == 0) {
    const bool is_on_grid = fabs(remainder(time, 2 * step)) < 0.01 * step;
    if (control->n_settled >= STEPS_BEFORE_REGROWTH && is_on_grid)
      change_step(control, fmin(2 * step, settings->step));
    return;
  }
  const double wanted = SAFETY * taken / excess;
  if (wanted < 0.9 * step)
    change_step(control, fmax(wanted, fmin(step, shortest_step(control, settings))));
  else if (wanted > LEAST_GROWTH * step && control->n_settled > 1)
    change_step(control, fmin(fmin(wanted, MOST_GROWTH * step), longest_step(settings)));
}

bool step_control_reject(StepControl *control, const TimeSection *settings, double taken,
                         double excess) {
  const double shortest = shortest_step(control, settings);
  double step = control->step;
  if (settings->tolerance > 0)
    step = fmax(shortest, taken * (isnan(excess) ? 0.5 : fmax(MOST_SHRINKING, SAFETY / excess)));
  else
    do
      step /= 2;
    while (step > 0.99 * taken);
  if (step < shortest * (1 - 1e-9) || step >= control->step)
    return false;
  change_step(control, step);
  return true;
}
