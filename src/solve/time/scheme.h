// Time schemes as linear multistep formulas. With q the polynomial through the newest degree + 1
// levels, each says
//
//   sum_j w_j dy/dt(t_j) = sum_j w_j q'(t_j),       j = 0 for the new level.
//
//   scheme                   degree   w
//   backward Euler           1        1
//   theta                    1        theta, 1 - theta
//   shifted Crank-Nicolson   2        1/2 + s, 1/2 - 2 s, s
//   BDF2                     2        1
//   generalised-alpha        2        1, 2 rho, rho^2
//
// All equations then hold at the new time itself, so pressures and forces belong to it too.
#pragma once

#include "src/case/case.h"

enum { SCHEME_DEPTH = 2 };

// dy/dt = shift y + sum_j (of_states[j] y_j + of_rates[j] dy/dt_j) over the known levels j.
typedef struct {
  double shift;
  double of_states[SCHEME_DEPTH], of_rates[SCHEME_DEPTH];
  double persistence; // what a step leaves of a mode that it cannot resolve
  int order;
  double error_constant; // the local error is this times step^(order + 1) times that derivative
} RateFormula;

// A start, a jump in the data or a new mesh leaves rates that do not fit the states, and Crank-
// Nicolson would carry the misfit along as ringing. So a scheme is approached by its age, the steps
// since then: two of backward Euler and two of BDF2, which read no rates, then generalised-alpha
// with a rising rho. The order stays two.
enum { AGE_OF_BDF2 = 2, AGE_OF_MATURITY = 12 };

// `times` holds the new time, then those of the known levels, the newest first.
RateFormula scheme_formula(const TimeSection *settings, int age, const double *times);
