#include "src/base/p4est_package.h"

#include <p4est_base.h>

PackageIds p4est_package_own(void) {
  static int id = -1;
  if (id < 0 || !sc_package_is_registered(id)) { // sc_finalize drops every package
    id = sc_package_register(NULL, SC_LP_ERROR, "burgee", "Fluid-structure interaction");
    sc_package_set_abort_alloc_mismatch(id, 0); // results may outlive the caller's sc_finalize
  }
  return (PackageIds){id, id};
}

PackageIds p4est_package_swap(PackageIds ids) {
  const PackageIds earlier = {p4est_package_id, sc_package_id};
  p4est_package_id = ids.p4est;
  sc_package_id = ids.sc;
  return earlier;
}
