#include "src/solve/time/data_steps.h"

// Of a datum's swing. A sine leaves its chords by this with 5 steps a period, and so does a pulse
// sin^2 with 5 steps across it.
static const double UNRESOLVED = 0.1, STEPS_ACROSS_A_PULSE = 4.5;

// A step that starts at a jump has it behind itself.
static Interval after_start(Interval times) {
  times.low += 4 * COURSE_RESOLUTION * (times.low > 0 ? times.low : times.high);
  return times;
}

static const Datum *first_of_all_ranks(const TimeData *data, int index) {
  if (data->n > 0)
    MPI_Allreduce(MPI_IN_PLACE, &index, 1, MPI_INT, MPI_MIN, data->domain->comm);
  return index < data->n ? &data->data[index] : NULL;
}

static bool is_straight(const Datum *datum, Interval times, double share) {
  for (int p = 0; p < datum->n_watched; ++p) {
    const Course course = datum_course(datum, p, share);
    if (!course_is_straight(&course, times))
      return false;
  }
  return true;
}

static bool jumps_back(const Datum *datum, Interval times, double share, bool was_zero) {
  for (int p = 0; p < datum->n_watched && formula_may_switch(datum->field->formula); ++p) {
    const Course course = datum_course(datum, p, share);
    if (course_jumps_back(&course, times, was_zero ? course_at(&course, times.low) : (Sample){{0}}))
      return true;
  }
  return false;
}

// A jump within a step counts from the step's start or its middle, so the step has to be short
// beside the pulse that the jump belongs to. Such errors have either sign, and mostly cancel.
static bool blurs_a_pulse(const Datum *datum, Interval times, double tolerance) {
  const double reach = 2 * interval_width(times) / sqrt(tolerance);
  const Interval around = after_start((Interval){fmax(0, times.low - reach), times.high + reach});
  for (int p = 0; p < datum->n_watched && formula_may_switch(datum->field->formula); ++p) {
    const Course course = datum_course(datum, p, tolerance);
    Interval jump;
    if (course_find_jump(&course, times, SWITCHES_LOCALLY, &jump) &&
        course_jumps_back(&course, around, (Sample){{0}}))
      return true;
  }
  return false;
}

// An event shows if it exceeds the tolerance. Smooth data may bend by tolerance^(2/3) in a step of
// second order, and so by the tolerance in each of tolerance^(-1/6) pieces.
static const Datum *find_event(const TimeData *data, Interval times, double tolerance) {
  const int n_pieces = (int)ceil(pow(tolerance, -1.0 / 6) - 0.01);
  times = after_start(times);
  const double piece = interval_width(times) / n_pieces;
  int i = 0;
  for (; i < data->n; ++i) {
    bool is_quiet = !jumps_back(&data->data[i], times, tolerance, false) &&
                    !blurs_a_pulse(&data->data[i], times, tolerance);
    for (int k = 0; k < n_pieces && is_quiet; ++k)
      is_quiet =
          is_straight(&data->data[i],
                      (Interval){times.low + k * piece, times.low + (k + 1) * piece}, tolerance);
    if (!is_quiet)
      break;
  }
  return first_of_all_ranks(data, i);
}

// A jump that travels reaches each point at another time, so steps cannot end at all of them.
static double time_before_jump(const TimeData *data, Interval times, double tolerance) {
  double time = INFINITY;
  times = after_start(times);
  for (const Datum *datum = data->data; datum < data->data + data->n; ++datum)
    for (int p = 0; p < datum->n_watched && formula_may_switch(datum->field->formula); ++p) {
      const Course course = datum_course(datum, p, tolerance);
      Interval jump;
      if (course_find_jump(&course, times, SWITCHES_EVERYWHERE, &jump))
        time = times.high = jump.low;
    }
  MPI_Allreduce(MPI_IN_PLACE, &time, 1, MPI_DOUBLE, MPI_MIN, data->domain->comm);
  return time;
}

Status data_limit_step(TimeData *data, StepControl *control, double now, StepEnd *end,
                       Error *error) {
  // The second is for a singularity like a root's, which no step would follow to the tolerance.
  static const double SHRINKING = 0.7, TOLERANCE_AT_SHORTEST = 0.01;
  static const double SHORTEST = 100 * COURSE_RESOLUTION, FINEST_TOLERANCE = 1e-9;
  const TimeSection *settings = &data->domain->input->time;
  *end = (StepEnd){step_control_target(control, settings, now, settings->end), false};
  if (data->n == 0)
    return STATUS_OK;
  const double tolerance = fmax(settings->tolerance, FINEST_TOLERANCE);
  const double shortest = fmax(settings->min_step, SHORTEST * fmax(now, settings->step));
  const Interval ahead = {now, fmin(now + 2 * control->step, (1 - SHORTEST) * settings->end)};
  time_data_measure(data, ahead.high);
  const double stop = fmin(time_before_jump(data, ahead, tolerance), settings->end);
  for (;;) {
    end->time = step_control_target(control, settings, now, stop);
    end->is_at_jump = end->time == stop && stop < settings->end;
    const Interval step = {now, end->time};
    const bool is_shortest = fmin(control->step, interval_width(step)) <= shortest;
    const Datum *datum =
        find_event(data, step, is_shortest ? fmax(tolerance, TOLERANCE_AT_SHORTEST) : tolerance);
    if (!datum)
      return STATUS_OK;
    if (is_shortest)
      return FAIL(error, STATUS_DIVERGED,
                  "%s: after t = %.12g the formula changes faster than a step of %g can follow; %s",
                  datum->field->origin, now, shortest,
                  shortest == settings->min_step ? "lower time.min_step"
                                                 : "make that change slower, or a true jump");
    step_control_limit(control, fmax(shortest, SHRINKING * interval_width(step)));
  }
}

bool data_may_switch(const TimeData *data, Interval times) {
  int i = data->n;
  for (int k = 0; k < data->n; ++k)
    for (int p = 0; p < data->data[k].n_watched && i == data->n; ++p) {
      Enclosure enclosures[MAX_COURSE_COMPONENTS] = {0};
      formula_enclose(data->data[k].field->formula, data->data[k].points[p], times, enclosures);
      if (enclosures[0].switching || enclosures[1].switching || enclosures[2].switching)
        i = k;
    }
  return first_of_all_ranks(data, i) != NULL;
}

const Datum *data_unresolved(TimeData *data, Interval step) {
  const double pulse_start = step.high - STEPS_ACROSS_A_PULSE * interval_width(step);
  const bool was_zero = pulse_start <= 0 && data->domain->input->time.start == START_REST;
  const Interval recent = after_start((Interval){fmax(0, pulse_start), step.high});
  time_data_measure(data, step.high);
  int i = 0;
  while (i < data->n && is_straight(&data->data[i], after_start(step), UNRESOLVED) &&
         !jumps_back(&data->data[i], recent, UNRESOLVED, was_zero))
    ++i;
  return first_of_all_ranks(data, i);
}
