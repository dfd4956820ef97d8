#include "problems/library/host.h"

// Case files and results have decimal points and ASCII letter case. The solver rounds to nearest,
// and makes infinities and NaN in order to notice them, so none may trap.
Host host_set_aside(void) {
  static locale_t plain;
  if (!plain)
    plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  Host host = {.locale = uselocale(plain), .packages = p4est_package_swap(p4est_package_own())};
  fegetenv(&host.floating_point);
  fesetenv(FE_DFL_ENV);
  return host;
}

void host_restore(const Host *host) {
  fesetenv(&host->floating_point);
  p4est_package_swap(host->packages);
  uselocale(host->locale);
}
