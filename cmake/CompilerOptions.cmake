# burgee_options: the language, warnings and optimisation that all of our code is compiled with.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_library(burgee_options INTERFACE)
target_include_directories(burgee_options INTERFACE "${PROJECT_SOURCE_DIR}")
target_compile_definitions(burgee_options INTERFACE
  _DEFAULT_SOURCE "BURGEE_VERSION=\"${PROJECT_VERSION}\"")
foreach(dim IN LISTS BURGEE_DIMENSIONS)
  target_compile_definitions(burgee_options INTERFACE BURGEE_HAS_${dim}D)
endforeach()

# No -ffast-math: the solver relies on noticing NaN and infinity. Without the last flag,
# position-independent code could not inline a file's own public functions.
target_compile_options(burgee_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wno-psabi
  -ffp-contract=fast -fno-math-errno -fno-semantic-interposition)

if(CMAKE_C_COMPILER_ID MATCHES Clang)
  list(APPEND CMAKE_C_COMPILE_OBJECT
    "\"${CMAKE_CURRENT_LIST_DIR}/name-clones\" \"${CMAKE_NM}\" \"${CMAKE_OBJCOPY}\" <OBJECT>")
endif()

if(BURGEE_WERROR)
  target_compile_options(burgee_options INTERFACE -Werror)
endif()

if(BURGEE_NATIVE)
  target_compile_definitions(burgee_options INTERFACE BURGEE_NATIVE)
  target_compile_options(burgee_options INTERFACE -march=native)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    target_compile_options(burgee_options INTERFACE -mprefer-vector-width=512)
  endif()
endif()

if(BURGEE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_definitions(burgee_options INTERFACE BURGEE_SANITIZE)
  target_compile_options(burgee_options INTERFACE
    ${sanitizers} -O1 -g1 -fno-omit-frame-pointer -UNDEBUG)
  target_link_options(burgee_options INTERFACE ${sanitizers})
  set(is_program "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
  target_sources(burgee_options INTERFACE
    "$<${is_program}:${CMAKE_CURRENT_LIST_DIR}/sanitizer_hooks.c>")
endif()
