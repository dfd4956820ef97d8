#include "src/base/hdf5_access.h"

hid_t hdf5_access_list(void) {
  const hid_t access_list = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  H5Pset_file_locking(access_list, false, true);
#endif
  return access_list;
}
