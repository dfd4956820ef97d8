// Arrays and names from an HDF5 file, on one rank. Failures go to the scanner. Data that the file
// keeps in other files are refused.
#pragma once

#include <hdf5.h>

#include "src/mesh/import/arrays.h"

typedef struct {
  Scanner *scanner;
  Name label; // the file's path and a colon, unless it is the scanner's file
  size_t n_bytes;
  hid_t file, access_list;
  H5E_auto2_t print_error; // the embedding program's, which closing gives back
  void *print_data;
} Hdf5Input;

// Needs a close whether or not it fails.
Hdf5Input hdf5_input_open(Scanner *scanner, const char *path);
void hdf5_input_close(Hdf5Input *input);

bool hdf5_input_has(const Hdf5Input *input, const char *dataset);

// `n_rows`, unless it is NULL, gets the first extent.
Numbers hdf5_input_numbers(const Hdf5Input *input, const char *dataset, int64_t *n_rows);

// A row of a table of characters, and the text of an attribute. Both are empty if absent.
Name hdf5_input_name(const Hdf5Input *input, const char *dataset, int64_t row);
Name hdf5_input_attribute(const Hdf5Input *input, const char *object, const char *attribute);
