#include "adapt/marking.h"

#include <float.h>

#include "adapt/strained_cells.h"
#include "src/base/memory.h"

// Indicators this close are equal but for the solvers' tolerances.
static const double TIE = 1e-3;

typedef struct {
  MPI_Comm comm;
  int n;
  const double *indicators;
  bool by_count;
} Ranking;

// What the cells at or above the threshold hold, of the sum or of the count.
static double mass_above(Ranking ranking, double threshold) {
  double mass = 0;
  for (int c = 0; c < ranking.n; ++c)
    if (ranking.indicators[c] >= threshold)
      mass += ranking.by_count ? 1 : ranking.indicators[c];
  MPI_Allreduce(MPI_IN_PLACE, &mass, 1, MPI_DOUBLE, MPI_SUM, ranking.comm);
  return mass;
}

// The largest threshold that leaves this fraction above it, by bisection of its logarithm.
static double threshold_for(Ranking ranking, double fraction) {
  enum { N_BISECTIONS = 24 };
  double high = 0;
  for (int c = 0; c < ranking.n; ++c)
    high = fmax(high, ranking.indicators[c]);
  MPI_Allreduce(MPI_IN_PLACE, &high, 1, MPI_DOUBLE, MPI_MAX, ranking.comm);
  if (fraction <= 0 || high == 0)
    return INFINITY;
  const double wanted = fraction * mass_above(ranking, 0);
  double low = 1e-30 * high;
  if (fraction >= 1 || mass_above(ranking, low) < wanted)
    return 0;
  for (int k = 0; k < N_BISECTIONS; ++k) {
    const double middle = sqrt(low) * sqrt(high);
    if (mass_above(ranking, middle) >= wanted)
      low = middle;
    else
      high = middle;
  }
  return low * (1 - TIE);
}

MarkingReport mark_cells(const Equations *equations, const double *indicators, int least_level,
                         Mark *marks) {
  const Space *space = equations->space;
  const RefinementSection *settings = &equations->domain->input->refinement;
  const bool has_adjoint = equations->domain->problem->n_goals > 0; // it lives one level deeper
  const int max_level = SC_MIN(settings->max_level, DEEPEST_LEVEL - has_adjoint);
  double *eligible = NEW(double, space->n_cells);
  Ranking ranking = {space->comm, space->n_cells, indicators, settings->marking != MARK_BULK};
  const double wanted_from = threshold_for(ranking, settings->refine_fraction);
  MarkingReport report;
  bool *strained = strained_cells(equations, report.strained_place);
  int64_t counts[3] = {0};
  for (int c = 0; c < space->n_cells; ++c) {
    const bool too_deep = space->cells[c].level >= max_level;
    eligible[c] = too_deep || strained[c] ? 0 : indicators[c];
    if (indicators[c] >= wanted_from && eligible[c] < indicators[c])
      ++counts[too_deep ? 1 : 2];
  }
  // Both fractions are of what can still be refined, or coarsening would undo all refinement.
  const Ranking open = {space->comm, space->n_cells, eligible, ranking.by_count};
  const double open_share = mass_above(open, DBL_MIN) / fmax(mass_above(ranking, DBL_MIN), DBL_MIN);
  const double refine_from = threshold_for(open, settings->refine_fraction);
  const double coarsen_below = threshold_for(ranking, 1 - open_share * settings->coarsen_fraction);
  for (int c = 0; c < space->n_cells; ++c) {
    const bool coarsens = indicators[c] < coarsen_below && space->cells[c].level > least_level;
    marks[c] = eligible[c] > 0 && eligible[c] >= refine_from ? REFINE : coarsens ? COARSEN : KEEP;
    counts[0] += marks[c] == REFINE;
  }
  free(eligible);
  free(strained);
  MPI_Allreduce(MPI_IN_PLACE, counts, 3, MPI_INT64_T, MPI_SUM, space->comm);
  report.n_refined = counts[0];
  report.n_too_deep = counts[1];
  report.n_too_strained = counts[2];
  return report;
}
