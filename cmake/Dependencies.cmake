# burgee_dependencies: every library that burgee links. CMAKE_PREFIX_PATH finds other installations.

add_library(burgee_dependencies INTERFACE)

# For libraries that ship no CMake file, or only in some releases.
function(require_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "HEADER;DEBIAN" "HEADER_FOLDERS")
  find_path(${name}_INCLUDE_DIR ${arg_HEADER} PATH_SUFFIXES ${arg_HEADER_FOLDERS})
  find_library(${name}_LIBRARY ${name})
  if(NOT ${name}_INCLUDE_DIR OR NOT ${name}_LIBRARY)
    message(FATAL_ERROR "${arg_HEADER} or lib${name} was not found. Install it (Debian: "
      "${arg_DEBIAN}), or add its prefix to CMAKE_PREFIX_PATH.")
  endif()
  target_include_directories(burgee_dependencies SYSTEM INTERFACE "${${name}_INCLUDE_DIR}")
  target_link_libraries(burgee_dependencies INTERFACE "${${name}_LIBRARY}")
endfunction()

require_library(p4est HEADER p4est.h DEBIAN libp4est-dev)
require_library(sc HEADER sc.h DEBIAN libp4est-dev)
require_library(umfpack HEADER umfpack.h HEADER_FOLDERS suitesparse DEBIAN libsuitesparse-dev)
require_library(suitesparseconfig
  HEADER SuiteSparse_config.h HEADER_FOLDERS suitesparse DEBIAN libsuitesparse-dev)
require_library(dmumps HEADER dmumps_c.h HEADER_FOLDERS MUMPS DEBIAN libmumps-dev)
require_library(inih HEADER ini.h DEBIAN libinih-dev)
require_library(expat HEADER expat.h DEBIAN libexpat1-dev)
require_library(z HEADER zlib.h DEBIAN zlib1g-dev)

find_package(MPI REQUIRED COMPONENTS C)
find_package(LAPACK REQUIRED)

include(CheckSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_C)
check_symbol_exists(OPEN_MPI mpi.h BURGEE_HAS_OPEN_MPI)
unset(CMAKE_REQUIRED_LIBRARIES)
if(BURGEE_HAS_OPEN_MPI)
  set(mpi_family openmpi)
else()
  set(mpi_family mpich)
  # Its MPI_STATUSES_IGNORE is the address 1, which GCC takes for an array of no elements.
  target_compile_options(burgee_dependencies INTERFACE
    $<$<C_COMPILER_ID:GNU>:-Wno-stringop-overflow>)
endif()

# Debian has an HDF5 for each MPI. CMake asks its compiler script, which fails in a folder with a
# blank in its path. The search that follows then needs to be told where Debian keeps the library.
if(NOT HDF5_ROOT AND NOT DEFINED ENV{HDF5_ROOT})
  find_program(HDF5_C_COMPILER_EXECUTABLE NAMES h5pcc.${mpi_family} h5pcc NAMES_PER_DIR)
endif()
list(APPEND CMAKE_SYSTEM_PREFIX_PATH "/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/hdf5/${mpi_family}")
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} has no MPI support. Install one that has "
    "(Debian: libhdf5-${mpi_family}-dev), or set HDF5_ROOT, and configure in a new folder.")
endif()
target_include_directories(burgee_dependencies SYSTEM INTERFACE ${HDF5_C_INCLUDE_DIRS})
target_link_libraries(burgee_dependencies INTERFACE ${HDF5_C_LIBRARIES})

# netCDF must be built on that HDF5. Debian keeps such a one in a folder of its own.
list(PREPEND CMAKE_SYSTEM_PREFIX_PATH "/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/netcdf/mpi")
require_library(netcdf HEADER netcdf_mem.h DEBIAN libnetcdf-mpi-dev)

# Such a mixture links, and crashes in the first call.
foreach(library IN LISTS p4est_LIBRARY sc_LIBRARY HDF5_C_LIBRARIES netcdf_LIBRARY dmumps_LIBRARY)
  if(NOT BURGEE_HAS_OPEN_MPI AND EXISTS "${library}")
    file(STRINGS "${library}" open_mpi_symbol REGEX "^ompi_mpi_" LIMIT_COUNT 1)
    if(open_mpi_symbol)
      message(WARNING "${library} was built with Open MPI, so burgee will not run with "
        "${MPI_C_COMPILER}. Build that library with this MPI, and add its prefix to CMAKE_PREFIX_PATH.")
    endif()
  endif()
endforeach()

# A static p4est, which is what recent releases build by default, needs this as well, and zlib.
if(sc_LIBRARY MATCHES "\\.a$")
  find_library(jansson_LIBRARY jansson)
  if(jansson_LIBRARY)
    target_link_libraries(burgee_dependencies INTERFACE "${jansson_LIBRARY}")
  endif()
endif()

target_link_libraries(burgee_dependencies INTERFACE LAPACK::LAPACK MPI::MPI_C m)
