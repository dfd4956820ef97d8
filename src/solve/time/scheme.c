#include "src/solve/time/scheme.h"

#include <math.h>

typedef struct {
  int degree, order;
  double weights[SCHEME_DEPTH + 1];
  double error_constant, persistence;
  double delay; // in steps: the rates are those of this much earlier
} Multistep;

static Multistep theta_scheme(double theta, int order) {
  return (Multistep){1,
                     order,
                     {theta, 1 - theta},
                     order == 1 ? theta - 0.5 : 1.0 / 12,
                     (1 - theta) / theta,
                     theta - 0.5};
}

// The two-step form of Jansen, Whiting and Hulbert's scheme (2000); rho = 0 is BDF2.
static Multistep alpha_scheme(double rho, double delay) {
  const double offset = 1 / (1 + rho) - 0.5;
  return (Multistep){2, 2, {1, 2 * rho, rho * rho}, 1.0 / 12 + offset * offset, rho, delay};
}

// Crank-Nicolson plus SHIFT times the second difference of the rates. Unlike a shift of theta, that
// keeps the order without a time to compare the step with. The modes that a step cannot resolve
// lose 8 % in it, for 12 % more error in those that it can.
static Multistep shifted_scheme(void) {
  static const double SHIFT = 0.01;
  const double a = 0.5 + SHIFT, b = 0.5 - 2 * SHIFT, c = SHIFT;
  return (Multistep){2, 2, {a, b, c}, 1.0 / 12 + SHIFT, (b + sqrt(b * b - 4 * a * c)) / (2 * a), 0};
}

static Multistep chosen_scheme(const TimeSection *settings, double step) {
  switch (settings->scheme) {
  case SCHEME_SHIFTED_CRANK_NICOLSON:
    return settings->shift_time > 0 ? theta_scheme(fmin(1, 0.5 + step / settings->shift_time), 2)
                                    : shifted_scheme();
  case SCHEME_CRANK_NICOLSON:
    return theta_scheme(0.5, 2);
  case SCHEME_THETA:
    return theta_scheme(settings->theta, settings->theta == 0.5 ? 2 : 1);
  case SCHEME_BACKWARD_EULER:
    return theta_scheme(1, 1);
  case SCHEME_BDF2:
    return alpha_scheme(0, 0);
  case SCHEME_GENERALISED_ALPHA:
    break;
  }
  return alpha_scheme(settings->spectral_radius, 0);
}

static Multistep scheme_at_age(const TimeSection *settings, int age, double step) {
  const Multistep chosen = chosen_scheme(settings, step);
  if (age < AGE_OF_BDF2)
    return theta_scheme(1, 1);
  const double rho = fmax(0, age - AGE_OF_BDF2 - 1) / (AGE_OF_MATURITY - AGE_OF_BDF2 - 2);
  // With the same delay the rates do not jump, and so do not ring, when the chosen one takes over.
  return rho < chosen.persistence ? alpha_scheme(rho, chosen.delay) : chosen;
}

// The slope at t of the polynomial that is one at times[i] and zero at the other times.
static double lagrange_slope(int degree, const double *times, int i, double t) {
  const double a = times[(i + 1) % (degree + 1)];
  if (degree == 1)
    return 1 / (times[i] - a);
  const double b = times[(i + 2) % (degree + 1)];
  return ((t - a) + (t - b)) / ((times[i] - a) * (times[i] - b));
}

RateFormula scheme_formula(const TimeSection *settings, int age, const double *times) {
  const Multistep method = scheme_at_age(settings, age, times[0] - times[1]);
  RateFormula formula = {.persistence = method.persistence,
                         .order = method.order,
                         .error_constant = method.error_constant};
  for (int j = 0; j <= method.degree; ++j) {
    const double weight = method.weights[j] / method.weights[0];
    const double t = times[j] - method.delay * (times[0] - times[1]);
    formula.shift += weight * lagrange_slope(method.degree, times, 0, t);
    for (int i = 1; i <= method.degree; ++i)
      formula.of_states[i - 1] += weight * lagrange_slope(method.degree, times, i, t);
    if (j > 0)
      formula.of_rates[j - 1] = -weight;
  }
  return formula;
}
