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
require_library(inih HEADER ini.h DEBIAN libinih-dev)

find_package(MPI REQUIRED COMPONENTS C)
find_package(LAPACK REQUIRED)

# CMake asks HDF5's compiler script, which fails in a folder with a blank in its path. The search
# that follows then needs to be told where Debian keeps the library.
list(APPEND CMAKE_SYSTEM_PREFIX_PATH "/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/hdf5/openmpi")
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} has no MPI support. Install one that has "
    "(Debian: libhdf5-openmpi-dev), or set HDF5_ROOT, and configure in a new folder.")
endif()
target_include_directories(burgee_dependencies SYSTEM INTERFACE ${HDF5_C_INCLUDE_DIRS})
target_link_libraries(burgee_dependencies INTERFACE ${HDF5_C_LIBRARIES})

# A static p4est, which is what recent releases build by default, needs these as well.
if(sc_LIBRARY MATCHES "\\.a$")
  foreach(name z jansson)
    find_library(${name}_LIBRARY ${name})
    if(${name}_LIBRARY)
      target_link_libraries(burgee_dependencies INTERFACE "${${name}_LIBRARY}")
    endif()
  endforeach()
endif()

target_link_libraries(burgee_dependencies INTERFACE LAPACK::LAPACK MPI::MPI_C m)
