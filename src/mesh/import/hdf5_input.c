#include "src/mesh/import/hdf5_input.h"

#include <stdio.h>
#include <string.h>

#include "src/base/hdf5_access.h"
#include "src/base/memory.h"

// NOLINTBEGIN(readability-non-const-parameter): the signature is HDF5's
static herr_t refuse_link(const char *parent_file, const char *parent_group, const char *file,
                          const char *object, unsigned *flags, hid_t access_list, void *data) {
  (void)parent_file, (void)parent_group, (void)file, (void)object;
  (void)flags, (void)access_list, (void)data;
  return -1;
}
// NOLINTEND(readability-non-const-parameter)

Hdf5Input hdf5_input_open(Scanner *scanner, const char *path) {
  Hdf5Input input = {.scanner = scanner, .file = H5I_INVALID_HID};
  if (strcmp(path, scanner->path) != 0)
    snprintf(input.label.text, sizeof input.label.text, "%.250s: ", path);
  H5Eget_auto2(H5E_DEFAULT, &input.print_error, &input.print_data);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  input.access_list = H5Pcreate(H5P_DATASET_ACCESS);
  H5Pset_elink_cb(input.access_list, refuse_link, NULL);
  Error error;
  if (mesh_file_check(path, &input.n_bytes, &error) != STATUS_OK)
    scan_fail(scanner, "%s", error.message);
  if (scanner->failed)
    return input;
  const hid_t file_access = hdf5_access_list();
  input.file = H5Fopen(path, H5F_ACC_RDONLY, file_access);
  H5Pclose(file_access);
  if (input.file < 0)
    scan_fail(scanner, "%sHDF5 cannot open the file; it is damaged, cut short or of another format",
              input.label.text);
  return input;
}

void hdf5_input_close(Hdf5Input *input) {
  H5Pclose(input->access_list);
  if (input->file >= 0)
    H5Fclose(input->file);
  H5Eclear2(H5E_DEFAULT);
  H5Eset_auto2(H5E_DEFAULT, input->print_error, input->print_data);
}

bool hdf5_input_has(const Hdf5Input *input, const char *dataset) {
  const htri_t exists =
      input->scanner->failed ? 0 : H5Lexists(input->file, dataset, input->access_list);
  if (exists < 0)
    scan_fail(input->scanner, "%sthe file's list of datasets is damaged", input->label.text);
  return exists > 0;
}

typedef struct {
  hid_t id, type, space;
  int rank;
  hsize_t extents[H5S_MAX_RANK];
  int64_t n;
} Dataset;

static bool is_stored_within(hid_t dataset) {
  const hid_t creation = H5Dget_create_plist(dataset);
  const bool within =
      H5Pget_layout(creation) != H5D_VIRTUAL && H5Pget_external_count(creation) == 0;
  H5Pclose(creation);
  return within;
}

// HDF5 writes no chunk that is larger than its dataset can be, and reads past the end of one.
static bool chunks_fit(const Dataset *set) {
  hsize_t chunk[H5S_MAX_RANK], largest[H5S_MAX_RANK];
  const hid_t creation = H5Dget_create_plist(set->id);
  bool fit = true;
  if (H5Pget_layout(creation) == H5D_CHUNKED) {
    fit = H5Pget_chunk(creation, H5S_MAX_RANK, chunk) == set->rank &&
          H5Sget_simple_extent_dims(set->space, NULL, largest) == set->rank;
    for (int d = 0; d < set->rank && fit; d++)
      fit = set->extents[d] == 0 || chunk[d] <= largest[d];
  }
  H5Pclose(creation);
  return fit;
}

// Needs a close whether or not it fails.
static Dataset open_dataset(const Hdf5Input *input, const char *name) {
  Dataset set = {.id = H5Dopen2(input->file, name, input->access_list)};
  const bool is_here = set.id >= 0 && is_stored_within(set.id);
  set.type = is_here ? H5Dget_type(set.id) : H5I_INVALID_HID;
  set.space = is_here ? H5Dget_space(set.id) : H5I_INVALID_HID;
  set.rank = H5Sget_simple_extent_dims(set.space, set.extents, NULL);
  double n = set.rank > 0;
  for (int d = 0; d < set.rank; d++)
    n *= (double)set.extents[d];
  if (!is_here || set.rank < 0 || !chunks_fit(&set))
    scan_fail(input->scanner, "%sthe dataset \"%s\" is missing, damaged or kept in another file",
              input->label.text, name);
  else if (n > MAX_ARRAY_LENGTH)
    scan_fail(input->scanner, "%sthe dataset \"%s\" has more than the limit of %d numbers",
              input->label.text, name, MAX_ARRAY_LENGTH);
  else
    set.n = (int64_t)n;
  return set;
}

static void close_dataset(const Dataset *set) {
  H5Sclose(set->space);
  H5Tclose(set->type);
  H5Dclose(set->id);
}

// HDF5 converts by what a type says of its bits, and runs out of bounds if that is damaged.
static bool is_usual_number(hid_t type) {
  const hid_t usual[] = {H5T_STD_I8LE,   H5T_STD_I16LE,  H5T_STD_I32LE,  H5T_STD_I64LE,
                         H5T_STD_U8LE,   H5T_STD_U16LE,  H5T_STD_U32LE,  H5T_STD_U64LE,
                         H5T_STD_I8BE,   H5T_STD_I16BE,  H5T_STD_I32BE,  H5T_STD_I64BE,
                         H5T_STD_U8BE,   H5T_STD_U16BE,  H5T_STD_U32BE,  H5T_STD_U64BE,
                         H5T_IEEE_F32LE, H5T_IEEE_F64LE, H5T_IEEE_F32BE, H5T_IEEE_F64BE};
  for (size_t i = 0; i < sizeof usual / sizeof *usual; i++)
    if (H5Tequal(type, usual[i]) > 0)
      return true;
  return false;
}

// A dataset that was declared and never written would read as zeros, of any number.
static bool is_written(const Hdf5Input *input, const Dataset *set) {
  const hsize_t n_stored = H5Dget_storage_size(set->id);
  return n_stored > 0 && n_stored <= input->n_bytes &&
         (hsize_t)set->n * H5Tget_size(set->type) / MAX_DEFLATE_RATIO <= n_stored;
}

Numbers hdf5_input_numbers(const Hdf5Input *input, const char *dataset, int64_t *n_rows) {
  Numbers numbers = {0};
  const Dataset set = open_dataset(input, dataset);
  if (set.n > 0 && !input->scanner->failed) {
    if (is_usual_number(set.type) && is_written(input, &set))
      numbers.values = NEW(double, set.n);
    if (numbers.values &&
        H5Dread(set.id, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers.values) >= 0)
      numbers.n = set.n;
    else
      scan_fail(input->scanner,
                "%sthe dataset \"%s\" is damaged, holds no numbers, or is compressed by other "
                "means than gzip",
                input->label.text, dataset);
  }
  if (n_rows)
    *n_rows = numbers.n ? (int64_t)set.extents[0] : 0;
  close_dataset(&set);
  return numbers;
}

static void trim(Name *name) {
  for (size_t n = strlen(name->text); n > 0 && name->text[n - 1] == ' '; n--)
    name->text[n - 1] = '\0';
}

Name hdf5_input_name(const Hdf5Input *input, const char *dataset, int64_t row) {
  Name name = {{0}};
  if (!hdf5_input_has(input, dataset))
    return name;
  const Dataset set = open_dataset(input, dataset);
  if (set.n > 0 && set.rank == 2 && H5Tget_size(set.type) == 1 && (hsize_t)row < set.extents[0]) {
    const hsize_t start[] = {(hsize_t)row, 0};
    const hsize_t count[] = {1,
                             set.extents[1] < MAX_NAME_LENGTH ? set.extents[1] : MAX_NAME_LENGTH};
    const hid_t memory = H5Screate_simple(2, count, NULL);
    if (H5Sselect_hyperslab(set.space, H5S_SELECT_SET, start, NULL, count, NULL) < 0 ||
        H5Dread(set.id, set.type, memory, set.space, H5P_DEFAULT, name.text) < 0)
      scan_fail(input->scanner, "%sthe dataset \"%s\" is damaged", input->label.text, dataset);
    H5Sclose(memory);
  }
  close_dataset(&set);
  trim(&name);
  return name;
}

Name hdf5_input_attribute(const Hdf5Input *input, const char *object, const char *attribute) {
  Name name = {{0}};
  const hid_t id = H5Aopen_by_name(input->file, object, attribute, H5P_DEFAULT, input->access_list);
  const hid_t type = H5Aget_type(id), space = H5Aget_space(id);
  if (H5Tget_class(type) == H5T_STRING && H5Sget_simple_extent_npoints(space) == 1) {
    char *text = NULL;
    if (H5Tis_variable_str(type) > 0 && H5Aread(id, type, &text) >= 0 && text)
      snprintf(name.text, sizeof name.text, "%s", text);
    else if (H5Tis_variable_str(type) == 0 && H5Tget_size(type) <= MAX_NAME_LENGTH)
      H5Aread(id, type, name.text);
    H5free_memory(text);
  }
  H5Sclose(space);
  H5Tclose(type);
  H5Aclose(id);
  trim(&name);
  return name;
}
