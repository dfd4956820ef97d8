# The functions that tests/CMakeLists.txt registers tests with, and the environment they run in.

find_path(cmocka_INCLUDE_DIR cmocka.h)
find_library(cmocka_LIBRARY cmocka)
if(cmocka_INCLUDE_DIR AND cmocka_LIBRARY)
  add_library(burgee_testing INTERFACE)
  target_include_directories(burgee_testing SYSTEM INTERFACE "${cmocka_INCLUDE_DIR}")
  target_link_libraries(burgee_testing INTERFACE "${cmocka_LIBRARY}")
  target_compile_definitions(burgee_testing INTERFACE
    "BURGEE_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
endif()

# The system's interpreter comes first, as it is the one that sees the system's matplotlib.
find_program(BURGEE_PYTHON python3 HINTS /usr/bin DOC "The interpreter of the Python tests")

set(test_environment
  UBSAN_OPTIONS=print_stacktrace=1
  # Containers run as root, and some tests use more ranks than there are cores.
  OMPI_ALLOW_RUN_AS_ROOT=1
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_hwloc_base_binding_policy=none
  # On one machine there is no network to look for.
  OMPI_MCA_pml=ob1
  OMPI_MCA_btl=self,vader
  OMPI_MCA_btl_vader_single_copy_mechanism=none)

# As in the command: a lone rank needs no daemon, and no session folder to race for.
set(lone_rank_environment OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_orte_create_session_dirs=0)

set(report_skips "${CMAKE_CURRENT_LIST_DIR}/report-skips")

# Stands for tests that cannot be built or run here.
function(add_skipped_test name reason)
  add_test(NAME ${name} COMMAND sh -c "echo '${reason}'; exit 77")
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
  message(STATUS "${reason}: ${name} will be skipped")
endfunction()

if(NOT TARGET burgee_testing)
  add_skipped_test(c_tests "cmocka was not found (Debian: libcmocka-dev)")
endif()
if(NOT BURGEE_PYTHON)
  add_skipped_test(python_tests "python3 was not found")
endif()

# Runs a test program once for each rank count, as NAME.np1, NAME.np3 and so on.
function(add_test_runs name program)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "RANKS;LABELS;ARGUMENTS")
  foreach(n_ranks IN LISTS arg_RANKS)
    set(launcher "")
    set(environment ${test_environment})
    if(n_ranks GREATER 1)
      set(launcher "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} ${n_ranks} ${MPIEXEC_PREFLAGS})
      # A rank that went on after a failed assertion would leave the others waiting for it.
      list(APPEND environment CMOCKA_TEST_ABORT=1)
    else()
      list(APPEND environment ${lone_rank_environment})
    endif()
    add_test(NAME ${name}.np${n_ranks}
      COMMAND "${report_skips}" ${launcher} "$<TARGET_FILE:${program}>" ${arg_ARGUMENTS})
    set_tests_properties(${name}.np${n_ranks} PROPERTIES SKIP_RETURN_CODE 77
      LABELS "${arg_LABELS}" PROCESSORS ${n_ranks} ENVIRONMENT "${environment}")
    limit_test_time(${name}.np${n_ranks} ${arg_LABELS})
  endforeach()
endfunction()

# A deadlock must fail a test rather than hang it.
function(limit_test_time name)
  if("long" IN_LIST ARGN)
    set_tests_properties(${name} PROPERTIES TIMEOUT 43200)
  else()
    set_tests_properties(${name} PROPERTIES TIMEOUT 900)
  endif()
endfunction()

macro(default_to variable)
  if(NOT DEFINED ${variable})
    set(${variable} ${ARGN})
  endif()
endmacro()

function(add_unit_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "RANKS;LABELS;ARGUMENTS")
  default_to(arg_RANKS 1)
  default_to(arg_LABELS unit quick)
  set_property(GLOBAL APPEND PROPERTY burgee_listed_tests unit/${name})
  if(NOT TARGET burgee_testing)
    return()
  endif()
  add_executable(test_${name} unit/test_${name}.c)
  list(GET BURGEE_DIMENSIONS 0 dim) # for the catalogue, which is the same in both
  target_link_libraries(test_${name} PRIVATE burgee_${dim}d burgee_testing)
  add_test_runs(unit.${name} test_${name}
    RANKS ${arg_RANKS} LABELS ${arg_LABELS} ARGUMENTS ${arg_ARGUMENTS})
endfunction()

function(add_numerics_program name dim)
  file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
  if(support_sources AND NOT TARGET test_support_${dim}d)
    add_library(test_support_${dim}d STATIC ${support_sources})
    target_link_libraries(test_support_${dim}d PUBLIC burgee_${dim}d burgee_testing)
  endif()
  add_executable(test_${name}_${dim}d numerics/test_${name}.c)
  target_link_libraries(test_${name}_${dim}d PRIVATE
    $<TARGET_NAME_IF_EXISTS:test_support_${dim}d> burgee_${dim}d burgee_testing)
endfunction()

function(add_numerics_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "VARIANT" "DIMENSIONS;RANKS;LABELS;ARGUMENTS")
  default_to(arg_DIMENSIONS 2 3)
  default_to(arg_RANKS 1 3)
  default_to(arg_LABELS numerics quick)
  set_property(GLOBAL APPEND PROPERTY burgee_listed_tests numerics/${name})
  foreach(dim IN LISTS arg_DIMENSIONS)
    if(NOT TARGET burgee_testing OR NOT TARGET burgee_${dim}d)
      continue()
    endif()
    if(NOT TARGET test_${name}_${dim}d)
      add_numerics_program(${name} ${dim})
    endif()
    string(JOIN . test numerics ${name} ${arg_VARIANT} ${dim}d)
    add_test_runs(${test} test_${name}_${dim}d
      RANKS ${arg_RANKS} LABELS ${arg_LABELS} ARGUMENTS ${arg_ARGUMENTS})
  endforeach()
endfunction()

# Tests the shared library as a caller links it, in a locale with a decimal comma if one can be made.
function(add_library_test)
  if(NOT TARGET burgee_testing OR NOT TARGET burgee_2d)
    return()
  endif()
  add_executable(test_library library/test_library.c)
  target_link_libraries(test_library PRIVATE burgee::burgee burgee_common burgee_testing)
  find_program(BURGEE_LOCALEDEF localedef)
  if(BURGEE_LOCALEDEF AND EXISTS /usr/share/i18n/locales/tr_TR)
    add_custom_command(OUTPUT tr_TR/LC_NUMERIC
      COMMAND "${BURGEE_LOCALEDEF}" -i tr_TR -f ISO-8859-9 ./tr_TR)
    target_sources(test_library PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/tr_TR/LC_NUMERIC")
    target_compile_definitions(test_library PRIVATE "LOCALE_FOLDER=\"${CMAKE_CURRENT_BINARY_DIR}\"")
  endif()
  add_test_runs(library test_library RANKS 1 3 LABELS library quick)
endfunction()

function(add_python_test folder name)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "LABELS;ARGUMENTS")
  default_to(arg_LABELS ${labels_of_${folder}})
  set_property(GLOBAL APPEND PROPERTY burgee_listed_tests ${folder}/${name})
  if(NOT BURGEE_PYTHON OR NOT TARGET burgee)
    return()
  endif()
  add_test(NAME ${folder}.${name}
    COMMAND "${report_skips}"
            "${BURGEE_PYTHON}" -B -m unittest -v tests.${folder}.test_${name} ${arg_ARGUMENTS}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  set(environment ${test_environment}
    "BURGEE=$<TARGET_FILE:burgee>" "BURGEE_MPIEXEC=${MPIEXEC_EXECUTABLE}"
    "BURGEE_MPICC=${MPI_C_COMPILER}" "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}")
  set_tests_properties(${folder}.${name} PROPERTIES SKIP_RETURN_CODE 77
    LABELS "${arg_LABELS}" ENVIRONMENT "${environment}")
  limit_test_time(${folder}.${name} ${arg_LABELS})
endfunction()

set(labels_of_cli cli)
set(labels_of_independence mesh-independence)
set(labels_of_long long)

# Gives the defaults to every test_* file that no call has named yet.
function(add_remaining_tests)
  add_library_test()
  get_property(listed GLOBAL PROPERTY burgee_listed_tests)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}"
    unit/test_*.c numerics/test_*.c cli/test_*.py independence/test_*.py long/test_*.py)
  foreach(file IN LISTS files)
    string(REGEX MATCH "^([a-z]+)/test_(.+)\\.[a-z]+$" matched "${file}")
    set(folder ${CMAKE_MATCH_1})
    set(name ${CMAKE_MATCH_2})
    if("${folder}/${name}" IN_LIST listed)
      continue()
    elseif(folder MATCHES "^unit$")
      add_unit_test(${name})
    elseif(folder MATCHES "^numerics$")
      add_numerics_test(${name})
    else()
      add_python_test(${folder} ${name})
    endif()
  endforeach()
endfunction()
