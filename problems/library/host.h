// What the calling program has set for itself. Each call of the library works under settings of its
// own, and puts these back before it returns or calls back.
#pragma once

#include <fenv.h>
#include <locale.h>

#include "src/base/p4est_package.h"

typedef struct {
  locale_t locale;
  fenv_t floating_point;
  PackageIds packages;
} Host;

Host host_set_aside(void);
void host_restore(const Host *host);
