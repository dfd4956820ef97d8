#include <math.h>

#include "src/case/case_steps.h"

// In the order in which a later layer keeps them.
enum { POISSON, SHEAR, YOUNG, LAMBDA, N_ELASTIC };

static const char *const keys[N_ELASTIC] = {"poisson_ratio", "shear_modulus", "youngs_modulus",
                                            "lame_lambda"};

static const double agreement = 1e-6;

// A layer's constants displace earlier ones until two are left. A new modulus keeps the earlier
// Poisson ratio, except that a new lambda keeps its partner mu.
static void apply_layer(Entry *const entries[N_ELASTIC], int layer, bool kept[N_ELASTIC]) {
  bool is_new[N_ELASTIC];
  int n_kept = 0;
  for (int i = 0; i < N_ELASTIC; i++) {
    const bool in_layer = entries[i] && entry_is_in_layer(entries[i], layer);
    is_new[i] = in_layer && !(entries[i]->unused && entry_layer(entries[i]) == layer);
    kept[i] = in_layer ? is_new[i] : kept[i];
    n_kept += is_new[i];
  }
  if (n_kept == 0)
    return;
  for (int k = 0; k < N_ELASTIC; k++) {
    const int i = ((is_new[LAMBDA] ? SHEAR : POISSON) + k) % N_ELASTIC;
    if (kept[i] && !is_new[i] && ++n_kept > 2)
      kept[i] = false;
  }
}

static void displace_earlier_constants(Section *section) {
  Entry *entries[N_ELASTIC];
  bool kept[N_ELASTIC] = {false};
  for (int i = 0; i < N_ELASTIC; i++)
    entries[i] = section_find_even_unused(section, keys[i]);
  for (int layer = 0; layer <= OVERRIDE_LAYER; layer++)
    apply_layer(entries, layer, kept);
  for (int i = 0; i < N_ELASTIC; i++)
    if (entries[i])
      entries[i]->unused = !kept[i];
}

// From constants a < b.
static void derive(const double c[N_ELASTIC], int a, int b, double derived[N_ELASTIC]) {
  const double nu = c[POISSON], young = c[YOUNG];
  double mu = c[SHEAR], lambda = c[LAMBDA];
  if (a == POISSON && b == YOUNG)
    mu = young / (2 * (1 + nu));
  else if (a == POISSON && b == LAMBDA)
    mu = lambda * (1 - 2 * nu) / (2 * nu);
  else if (a == YOUNG)
    mu = (young - 3 * lambda + sqrt(young * young + 9 * lambda * lambda + 2 * young * lambda)) / 4;
  if (b != LAMBDA)
    lambda = a == POISSON ? 2 * mu * nu / (1 - 2 * nu) : mu * (young - 2 * mu) / (3 * mu - young);
  derived[SHEAR] = mu;
  derived[LAMBDA] = lambda;
  derived[POISSON] = lambda / (2 * (lambda + mu));
  derived[YOUNG] = mu * ((3 * lambda + 2 * mu) / (lambda + mu));
  derived[a] = c[a];
  derived[b] = c[b];
}

Status elastic_constants_complete(Section *section, SolidSection *solid, Error *error) {
  displace_earlier_constants(section);
  Entry *given[N_ELASTIC];
  for (int i = 0; i < N_ELASTIC; i++)
    given[i] = section_find(section, keys[i]);
  int order[N_ELASTIC], n_given = 0;
  for (int i = 0; i < N_ELASTIC; i++)
    if (given[i])
      order[n_given++] = i;
  if (n_given < 2)
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: [%s] needs two of shear_modulus, poisson_ratio, youngs_modulus and "
                "lame_lambda, and has %d",
                section->origin, section->title, n_given);

  const double c[N_ELASTIC] = {solid->poisson_ratio, solid->shear_modulus, solid->youngs_modulus,
                               solid->lame_lambda};
  const int a = order[0], b = order[1];
  double derived[N_ELASTIC];
  derive(c, a, b, derived);
  if (!(derived[SHEAR] > 0 && isfinite(derived[YOUNG]) && isfinite(derived[LAMBDA]) &&
        derived[POISSON] > -1 && derived[POISSON] < 0.5))
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: %s = %g and %s = %g describe no stable, compressible solid; they must give a "
                "positive shear modulus and a Poisson ratio above -1 and below 0.5",
                given[given[a]->precedence > given[b]->precedence ? a : b]->origin, keys[a], c[a],
                keys[b], c[b]);
  for (int k = 2; k < n_given; k++) {
    const int i = order[k];
    if (fabs(c[i] - derived[i]) > agreement * fmax(fabs(derived[i]), derived[SHEAR]))
      return FAIL(error, STATUS_BAD_INPUT,
                  "%s: %s = %.9g contradicts %s = %.9g and %s = %.9g, which give %.9g; keep two of "
                  "the elastic constants",
                  given[i]->origin, keys[i], c[i], keys[a], c[a], keys[b], c[b], derived[i]);
  }
  solid->poisson_ratio = derived[POISSON];
  solid->shear_modulus = derived[SHEAR];
  solid->youngs_modulus = derived[YOUNG];
  solid->lame_lambda = derived[LAMBDA];
  return STATUS_OK;
}
