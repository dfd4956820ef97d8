// An array from an HDF5 file, on one rank. Data that the file keeps in other files are refused.
#pragma once

#include "src/mesh/import/arrays.h"

// Failures go to the scanner.
Numbers hdf5_input_numbers(Scanner *scanner, const char *path, const char *dataset);
