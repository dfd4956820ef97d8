#include "problems/driver/version.h"

#include <dmumps_c.h>
#include <hdf5.h>
#include <mpi.h>
#include <p4est_config.h>
#include <string.h>
#include <umfpack.h>

#include "src/base/simd.h"

void ilaver_(int *major, int *minor, int *patch); // LAPACK

static void print_build(FILE *out) {
  fputs("build: " BURGEE_BUILD, out);
#ifdef BURGEE_NATIVE
  fputs(", native", out);
#endif
#ifdef BURGEE_SANITIZE
  fputs(", sanitizers", out);
#endif
#ifdef BURGEE_HAS_2D
  fputs(", 2D", out);
#endif
#ifdef BURGEE_HAS_3D
  fputs(", 3D", out);
#endif
  fprintf(out, "\ninstruction set: %s\n", KERNEL_INSTRUCTION_SET);
}

// The library's own text goes on, after its name and version, for many lines.
static void print_mpi(FILE *out) {
  char text[MPI_MAX_LIBRARY_VERSION_STRING];
  int length;
  MPI_Get_library_version(text, &length);
  text[strcspn(text, ",\n")] = '\0';
  for (char *tab = strchr(text, '\t'); tab; tab = strchr(tab, '\t'))
    *tab = ' ';
  fprintf(out, "MPI: %s\n", text);
}

void version_print(FILE *out) {
  fprintf(out, "burgee %s\n", BURGEE_VERSION);
  print_build(out);
  print_mpi(out);
  fprintf(out, "p4est: %s\n", P4EST_VERSION);
  unsigned hdf5[3];
  H5get_libversion(&hdf5[0], &hdf5[1], &hdf5[2]);
  fprintf(out, "HDF5: %u.%u.%u\n", hdf5[0], hdf5[1], hdf5[2]);
  fprintf(out, "UMFPACK: %d.%d.%d\n", UMFPACK_MAIN_VERSION, UMFPACK_SUB_VERSION,
          UMFPACK_SUBSUB_VERSION);
  fprintf(out, "MUMPS: %s\n", MUMPS_VERSION);
  int lapack[3];
  ilaver_(&lapack[0], &lapack[1], &lapack[2]);
  fprintf(out, "LAPACK: %d.%d.%d\n", lapack[0], lapack[1], lapack[2]);
}
