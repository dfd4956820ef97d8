// What the readers of meshes and of results share.
#pragma once

#include <hdf5.h>
#include <stdbool.h>

// How to open a file on one rank, without the locks that many cluster file systems lack. Release
// with H5Pclose. Not collective.
hid_t hdf5_access_list(void);
