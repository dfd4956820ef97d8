// Variables from a netCDF file: classic (CDF-1, 2 and 5) or netCDF-4, which is HDF5.
#pragma once

#include "src/mesh/import/isolated.h"

bool netcdf_detect(Scanner scanner);

// Of the scanner's file, the variables whose names match one of the shell patterns, which end with
// NULL. Characters come as their codes. An array's label is its attribute `label`; the array "/"
// has the file's title.
StoredArrays netcdf_read(Scanner *scanner, const char *const *patterns, const char *label);
