// One-level additive Schwarz, x = W sum_i R_i^T A_i^-1 R_i b. W averages where subdomains overlap.
#pragma once

#include "src/base/error.h"
#include "src/la/patches.h"

typedef enum { SUBDOMAINS_INCOMPLETE, SUBDOMAINS_EXACT } SubdomainSolver;

typedef struct Schwarz Schwarz;

// All collective. The subdomains must outlive the result, and the order of their entries is that of
// ILU(0). Destroy the result whether or not this succeeds.
Status schwarz_create(const Patches *subdomains, const SparseMatrix *matrix, SubdomainSolver solver,
                      Schwarz **schwarz, Error *error);
void schwarz_destroy(Schwarz *schwarz);

void schwarz_apply(const Schwarz *schwarz, Orientation orientation, const double *b, double *x);
