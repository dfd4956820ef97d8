#include "src/base/formula/course.h"

#include <math.h>

// One event takes about 100 halvings. More than this is a formula whose enclosures stay wide, such
// as one that cancels to rounding noise, and the search then ends with what it has.
enum { MAX_VISITS = 4096, MAX_JUMPS = 64 };

static const unsigned ANY_SWITCH = SWITCHES_EVERYWHERE | SWITCHES_LOCALLY;

typedef struct {
  const Course *course;
  int n_components, n_visits;
  Enclosure enclosures[MAX_COURSE_COMPONENTS]; // of the latest visit
} Search;

static Search search_of(const Course *course) {
  return (Search){.course = course, .n_components = formula_n_components(course->formula)};
}

static bool visit(Search *search, Interval times) {
  if (++search->n_visits > MAX_VISITS)
    return false;
  formula_enclose(search->course->formula, search->course->x, times, search->enclosures);
  return true;
}

static bool is_instant(Interval times) {
  return interval_width(times) <= COURSE_RESOLUTION * times.high;
}

static Interval half_of(Interval times, int which) {
  const double middle = interval_middle(times);
  return which == 0 ? (Interval){times.low, middle} : (Interval){middle, times.high};
}

Sample course_at(const Course *course, double time) {
  Sample sample = {{0}};
  formula_evaluate(course->formula, course->x, time, sample.of);
  return sample;
}

static void take_in(const Search *search, double time, Interval *seen) {
  const Sample sample = course_at(search->course, time);
  for (int c = 0; c < MAX_COURSE_COMPONENTS; ++c)
    if (isfinite(sample.of[c]))
      seen[c] = (Interval){fmin(seen[c].low, sample.of[c]), fmax(seen[c].high, sample.of[c])};
}

static void explore(Search *search, Interval times, Interval *seen) {
  static const double MARGIN = 0.43; // no round number, which simple formulas would tie with
  if (is_instant(times) || !visit(search, times))
    return;
  bool may_exceed = false;
  for (int c = 0; c < search->n_components; ++c) {
    const double margin = MARGIN * interval_width(seen[c]) + search->course->negligible.of[c];
    const Interval range = search->enclosures[c].range;
    may_exceed |= range.low < seen[c].low - margin || range.high > seen[c].high + margin;
  }
  if (!may_exceed)
    return;
  take_in(search, interval_middle(times), seen);
  explore(search, half_of(times, 0), seen);
  explore(search, half_of(times, 1), seen);
}

Sample course_swing(const Course *course, Interval times) {
  // Samples that no period keeps in step with, so that the search seldom starts from nothing.
  static const double SHARES[] = {0, 0.381966, 0.707107, 1};
  Search search = search_of(course);
  Interval seen[MAX_COURSE_COMPONENTS];
  for (int c = 0; c < MAX_COURSE_COMPONENTS; ++c)
    seen[c] = (Interval){INFINITY, -INFINITY};
  for (int i = 0; i < 4; ++i)
    take_in(&search, times.low + SHARES[i] * interval_width(times), seen);
  explore(&search, times, seen);
  Sample swing;
  for (int c = 0; c < MAX_COURSE_COMPONENTS; ++c)
    swing.of[c] = fmax(0, interval_width(seen[c]));
  return swing;
}

static Sample change_over(const Course *course, Interval times) {
  const Sample first = course_at(course, times.low);
  Sample change = course_at(course, times.high);
  for (int c = 0; c < MAX_COURSE_COMPONENTS; ++c)
    change.of[c] -= first.of[c];
  return change;
}

static bool counts(const Course *course, Sample change) {
  for (int c = 0; c < MAX_COURSE_COMPONENTS; ++c)
    if (fabs(change.of[c]) > course->negligible.of[c])
      return true;
  return false;
}

static bool find_jump(Search *search, Interval times, unsigned switching, Interval *when) {
  if (!visit(search, times))
    return false;
  Sample widths = {{0}};
  for (int c = 0; c < search->n_components; ++c)
    if (search->enclosures[c].switching & switching)
      widths.of[c] = interval_width(search->enclosures[c].rest);
  if (!counts(search->course, widths))
    return false;
  if (!is_instant(times))
    return find_jump(search, half_of(times, 0), switching, when) ||
           find_jump(search, half_of(times, 1), switching, when);
  *when = times;
  return counts(search->course, change_over(search->course, times));
}

bool course_find_jump(const Course *course, Interval times, unsigned switching, Interval *when) {
  Search search = search_of(course);
  return times.low < times.high && find_jump(&search, times, switching, when);
}

// The line has the value `middle` in the middle of these times, and gains `rise` over them.
static bool leaves_line(Search *search, Interval times, Sample middle, Sample rise) {
  if (is_instant(times) || !visit(search, times))
    return false;
  Sample most = {{0}};
  for (int c = 0; c < search->n_components; ++c) {
    const Enclosure *enclosure = &search->enclosures[c];
    most.of[c] = fabs(enclosure->rise - rise.of[c]) / 2 +
                 fmax(enclosure->rest.high - middle.of[c], middle.of[c] - enclosure->rest.low);
  }
  if (!counts(search->course, most))
    return false;
  Sample miss = course_at(search->course, interval_middle(times)), middles[2] = {middle, middle};
  for (int c = 0; c < search->n_components; ++c) {
    miss.of[c] -= middle.of[c];
    rise.of[c] /= 2;
    middles[0].of[c] -= rise.of[c] / 2;
    middles[1].of[c] += rise.of[c] / 2;
  }
  return counts(search->course, miss) || leaves_line(search, half_of(times, 0), middles[0], rise) ||
         leaves_line(search, half_of(times, 1), middles[1], rise);
}

static bool leaves_chord(const Course *course, Interval times) {
  Search search = search_of(course);
  const Sample rise = change_over(course, times);
  Sample middle = course_at(course, times.low);
  for (int c = 0; c < search.n_components; ++c)
    middle.of[c] += rise.of[c] / 2;
  return leaves_line(&search, times, middle, rise);
}

bool course_is_straight(const Course *course, Interval times) {
  Search search = search_of(course);
  visit(&search, times);
  Sample widths = {{0}};
  for (int c = 0; c < search.n_components; ++c)
    widths.of[c] = interval_width(search.enclosures[c].rest);
  if (!counts(course, widths))
    return true;
  Interval jump;
  for (int n = 0; course_find_jump(course, times, ANY_SWITCH, &jump); ++n) {
    if (n == MAX_JUMPS || leaves_chord(course, (Interval){times.low, jump.low}))
      return false;
    times.low = jump.high;
  }
  return !leaves_chord(course, times);
}

bool course_jumps_back(const Course *course, Interval times, Sample earlier) {
  Interval when;
  for (int n = 0; n < MAX_JUMPS && course_find_jump(course, times, ANY_SWITCH, &when); ++n) {
    const Sample jump = change_over(course, when);
    for (int c = 0; c < MAX_COURSE_COMPONENTS; ++c) {
      if (!(fabs(jump.of[c]) > course->negligible.of[c]))
        continue;
      if (fabs(earlier.of[c]) > course->negligible.of[c] && (jump.of[c] > 0) != (earlier.of[c] > 0))
        return true;
      earlier.of[c] = jump.of[c];
    }
    times.low = when.high;
  }
  return false;
}
