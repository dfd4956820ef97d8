#include "src/mesh/import/hdf5_input.h"

#include <stdio.h>

#include "src/base/hdf5_access.h"
#include "src/mesh/import/isolated.h"

// NOLINTBEGIN(readability-non-const-parameter): the signature is HDF5's
static herr_t refuse_link(const char *parent_file, const char *parent_group, const char *file,
                          const char *object, unsigned *flags, hid_t access_list, void *data) {
  (void)parent_file, (void)parent_group, (void)file, (void)object;
  (void)flags, (void)access_list, (void)data;
  return -1;
}
// NOLINTEND(readability-non-const-parameter)

typedef struct {
  const char *path, *dataset;
  size_t n_bytes;
} Request;

typedef struct {
  hid_t id, type, space;
  int rank;
  hsize_t extents[H5S_MAX_RANK];
  double n;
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

static Dataset open_dataset(const Request *request) {
  const hid_t file = H5Fopen(request->path, H5F_ACC_RDONLY, hdf5_access_list());
  if (file < 0)
    isolated_fail("HDF5 cannot open the file; it is damaged, cut short or of another format");
  const hid_t access_list = H5Pcreate(H5P_DATASET_ACCESS);
  H5Pset_elink_cb(access_list, refuse_link, NULL);
  Dataset set = {.id = H5Dopen2(file, request->dataset, access_list), .rank = -1, .n = 1};
  if (set.id >= 0 && is_stored_within(set.id)) {
    set.type = H5Dget_type(set.id);
    set.space = H5Dget_space(set.id);
    set.rank = H5Sget_simple_extent_dims(set.space, set.extents, NULL);
  }
  if (set.rank < 1 || !chunks_fit(&set))
    isolated_fail("the dataset \"%.80s\" is missing, damaged or kept in another file",
                  request->dataset);
  for (int d = 0; d < set.rank; d++)
    set.n *= (double)set.extents[d];
  return set;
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
static bool is_written(const Request *request, const Dataset *set) {
  const hsize_t n_stored = H5Dget_storage_size(set->id);
  return n_stored > 0 && n_stored <= request->n_bytes &&
         set->n * (double)H5Tget_size(set->type) / MAX_DEFLATE_RATIO <= (double)n_stored;
}

static void send_dataset(const void *data) {
  const Request *request = data;
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL); // an embedding program's printer is not to be called
  const Dataset set = open_dataset(request);
  if (set.n == 0)
    return;
  StoredArray array = {.n_rows = (int64_t)set.extents[0]};
  if (is_usual_number(set.type) && is_written(request, &set))
    array.numbers = isolated_reserve(request->dataset, set.n);
  if (!array.numbers.values ||
      H5Dread(set.id, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, array.numbers.values) < 0)
    isolated_fail("the dataset \"%.80s\" is damaged, holds no numbers, or is compressed by other "
                  "means than gzip",
                  request->dataset);
  isolated_send(&array);
}

Numbers hdf5_input_numbers(Scanner *scanner, const char *path, const char *dataset) {
  Request request = {.path = path, .dataset = dataset};
  Numbers numbers = {0};
  Error error;
  if (mesh_file_check(path, &request.n_bytes, &error) != STATUS_OK) {
    scan_fail(scanner, "%s", error.message);
    return numbers;
  }
  Name prefix;
  snprintf(prefix.text, sizeof prefix.text, "%.250s: ", path);
  StoredArrays arrays =
      isolated_read(scanner, prefix.text, request.n_bytes, send_dataset, &request);
  if (arrays.n > 0) {
    numbers = arrays.items[0].numbers;
    arrays.items[0].numbers.values = NULL;
  }
  stored_arrays_free(&arrays);
  return numbers;
}
