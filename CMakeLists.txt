cmake_minimum_required(VERSION 3.18)
project(burgee VERSION 0.2.0 LANGUAGES C
  DESCRIPTION "Fluid-structure interaction on adaptive meshes")

option(BURGEE_NATIVE "Compile for this machine's processor only" OFF)
option(BURGEE_SANITIZE "Compile with AddressSanitizer and UBSan" OFF)
option(BURGEE_WERROR "Treat compiler warnings as errors" OFF)
set(BURGEE_DIMENSIONS "2;3" CACHE STRING "Space dimensions to build: 2, 3 or 2;3")
if(NOT BURGEE_DIMENSIONS MATCHES "^(2|3|2;3|3;2)$")
  message(FATAL_ERROR "BURGEE_DIMENSIONS is \"${BURGEE_DIMENSIONS}\"; use 2, 3 or \"2;3\"")
endif()

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(CompilerOptions)
include(Dependencies)
include(Dimensions)

# Code that is the same in 2D and 3D.
file(GLOB_RECURSE common_sources CONFIGURE_DEPENDS
  src/base/*.c src/case/*.c src/io/*.c src/la/*.c src/mesh/import/*.c)
file(GLOB common_neighbours CONFIGURE_DEPENDS
  src/mesh/coarse_mesh*.c src/mesh/shape*.c problems/driver/*.c)
list(APPEND common_sources ${common_neighbours})
list(FILTER common_sources EXCLUDE REGEX "/problems/driver/main\\.c$")
add_library(burgee_common STATIC ${common_sources})
set_source_files_properties(problems/driver/version.c PROPERTIES COMPILE_DEFINITIONS
  "BURGEE_BUILD=\"$<CONFIG>, ${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}\"")
target_link_libraries(burgee_common PUBLIC burgee_options burgee_dependencies)

# Code that is compiled once for each value of DIM.
file(GLOB_RECURSE dimension_sources CONFIGURE_DEPENDS
  src/*.c mg/*.c adapt/*.c problems/driver/run/*.c)
list(REMOVE_ITEM dimension_sources ${common_sources})
foreach(dim IN LISTS BURGEE_DIMENSIONS)
  add_dimension_library(${dim} ${dimension_sources})
endforeach()

add_executable(burgee problems/driver/main.c)
target_link_libraries(burgee PRIVATE burgee_common)
link_dimensions_privately(burgee)

include(Library)
include(Installing)
include(Packaging)

add_custom_target(keys COMMAND burgee params --markdown > "${PROJECT_SOURCE_DIR}/docs/keys.md"
  COMMENT "Writing docs/keys.md")

add_subdirectory(bench)

enable_testing()
add_subdirectory(tests)
