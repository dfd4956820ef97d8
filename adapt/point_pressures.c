#include "adapt/point_pressures.h"

// On a child, the linear fit of x^2 is wrong by up to 1/6 of the kink, and that of x y by 0.35.
static const double ERROR_PER_KINK = 0.2;

// How far a cell's slopes are from the mean of its siblings'.
static double kink_of(const Layout *layout, const double *state, int cell) {
  const int first = cell - cell % N_CHILDREN;
  double square = 0;
  for (int k = 1; k < N_PRESSURES; ++k) {
    double kink = state[layout_pressure(layout, cell) + k];
    for (int c = first; c < first + N_CHILDREN; ++c)
      kink -= state[layout_pressure(layout, c) + k] / N_CHILDREN;
    square += kink * kink;
  }
  return sqrt(square);
}

void point_pressures_add_doubts(const Equations *fine, const double *state, const double *gradient,
                                double *doubts) {
  const Layout *layout = &fine->layout;
  double total = 0;
  for (int c = 0; c < fine->space->n_cells; ++c)
    total += fabs(gradient[layout_pressure(layout, c)]);
  MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, fine->space->comm);
  for (int c = 0; c < fine->space->n_cells; ++c) {
    const double weight = fabs(gradient[layout_pressure(layout, c)]);
    if (weight > 0)
      doubts[c / N_CHILDREN] +=
          ERROR_PER_KINK * kink_of(layout, state, c) * weight * weight / total;
  }
}
