# Every test_NAME file in these folders is a test. It needs a line here only to change a default.
#
#   add_unit_test(NAME [RANKS 1] [LABELS unit quick] [ARGUMENTS ...])
#   add_numerics_test(NAME [DIMENSIONS 2 3] [RANKS 1 3] [LABELS numerics quick] [ARGUMENTS ...]
#                     [VARIANT word])   a further line for the same file needs a variant
#   add_python_test(cli|independence|long NAME [LABELS ...] [ARGUMENTS ...])

include(Testing)

add_unit_test(directory RANKS 1 3)
add_unit_test(field_series RANKS 1 3)
add_unit_test(large_matrices RANKS 1 3)
add_unit_test(linear_algebra RANKS 1 3)
add_unit_test(mesh_import)
if(TARGET test_mesh_import)
  add_test_runs(unit.foreign_meshes test_mesh_import RANKS 1 LABELS unit quick ARGUMENTS foreign)
endif()

add_numerics_test(imported_memory RANKS 2)
add_numerics_test(orders LABELS numerics)
add_numerics_test(mesh_multigrid LABELS numerics mesh-independence)
add_numerics_test(mesh_multigrid VARIANT full RANKS 1 LABELS long ARGUMENTS full)

add_remaining_tests()
