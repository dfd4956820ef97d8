#define _GNU_SOURCE // fallocate
#include "src/io/hdf5_writer.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "src/io/directory.h"

// Finds a full disk or an unwritable directory before HDF5 does: HDF5 cannot close a file that it
// failed to write, and MPI-IO does not pass on the cause.
static Status check_room(const char *path, int64_t n_bytes, Error *error) {
  const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (file < 0)
    return file_write_failure(path, errno, error);
  const int cause = fallocate(file, 0, 0, (off_t)n_bytes) == 0 ? 0 : errno;
  close(file);
  if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
    return file_write_failure(path, cause, error);
  return STATUS_OK;
}

static Status agree_on_failure(const Hdf5Writer *writer, Error *error) {
  Status status = STATUS_OK;
  if (writer->failed)
    status = FAIL(error, STATUS_FAILURE,
                  "HDF5 could not write %s; check that the disk has room and that every rank can "
                  "write in that directory",
                  writer->path);
  return error_agree(writer->comm, status, error);
}

Status hdf5_begin(MPI_Comm comm, const char *path, int64_t n_bytes, Hdf5Writer *writer,
                  Error *error) {
  int rank, n_ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &n_ranks);
  TRY(error_agree(comm, rank == 0 ? check_room(path, n_bytes, error) : STATUS_OK, error));
  const hid_t access_list = hdf5_access_list();
  if (n_ranks > 1) // a lone rank saves the start-up of MPI-IO
    H5Pset_fapl_mpio(access_list, comm, MPI_INFO_NULL);
  const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access_list);
  H5Pclose(access_list);
  *writer = (Hdf5Writer){comm, path, file, file < 0};
  return agree_on_failure(writer, error);
}

static void note(Hdf5Writer *writer, herr_t result) {
  writer->failed |= result < 0;
}

Status hdf5_finish(Hdf5Writer *writer, Error *error) {
  note(writer, H5Fclose(writer->file));
  return agree_on_failure(writer, error);
}

void hdf5_create_group(Hdf5Writer *writer, const char *name) {
  note(writer, H5Gclose(H5Gcreate2(writer->file, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)));
}

void hdf5_write_attribute(Hdf5Writer *writer, const char *name, hid_t type, const void *value) {
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Acreate2(writer->file, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  note(writer, H5Awrite(attribute, type, value));
  note(writer, H5Aclose(attribute));
  H5Sclose(space);
}

// A rank's rows are one contiguous piece of the file, so collective buffering has nothing to add.
void hdf5_write_rows(Hdf5Writer *writer, const char *path, hid_t type, RowRange rows, int n_columns,
                     const void *values) {
  const int n_axes = n_columns == 1 ? 1 : 2;
  const hsize_t size[2] = {(hsize_t)rows.total, (hsize_t)n_columns};
  const hsize_t start[2] = {(hsize_t)rows.first, 0};
  const hsize_t count[2] = {(hsize_t)rows.count, (hsize_t)n_columns};

  const hid_t file_space = H5Screate_simple(n_axes, size, NULL);
  const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
  const hid_t dataset =
      H5Dcreate2(writer->file, path, type, file_space, H5P_DEFAULT, creation, H5P_DEFAULT);
  if (rows.count > 0) {
    const hid_t memory_space = H5Screate_simple(n_axes, count, NULL);
    H5Sselect_hyperslab(file_space, H5S_SELECT_SET, start, NULL, count, NULL);
    note(writer, H5Dwrite(dataset, type, memory_space, file_space, H5P_DEFAULT, values));
    H5Sclose(memory_space);
  }
  note(writer, H5Dclose(dataset));
  H5Pclose(creation);
  H5Sclose(file_space);
}
