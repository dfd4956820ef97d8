# One source serves 2D and 3D: it is compiled once for each, under the same symbol names.

# Defines the library burgee_2d or burgee_3d. A program can link one of them in the ordinary way.
function(add_dimension_library dim)
  add_library(burgee_${dim}d STATIC ${ARGN})
  target_compile_definitions(burgee_${dim}d PUBLIC DIM=${dim})
  target_link_libraries(burgee_${dim}d PUBLIC burgee_common)
endfunction()

# Lets a program hold both: each library becomes one object whose only global symbol is its entry
# table. Section groups are dissolved, or the final link would merge the two dimensions' groups of
# one name, such as the resolvers of target_clones functions.
function(link_dimensions_privately program)
  foreach(dim IN LISTS BURGEE_DIMENSIONS)
    set(object "${CMAKE_CURRENT_BINARY_DIR}/${program}_${dim}d.o")
    add_custom_command(OUTPUT "${object}"
      COMMAND "${CMAKE_LINKER}" -r -o "${object}.whole"
              --whole-archive "$<TARGET_FILE:burgee_${dim}d>"
      COMMAND "${CMAKE_OBJCOPY}" --keep-global-symbol=burgee_entry_${dim}d
              --remove-section=.group "${object}.whole" "${object}"
      BYPRODUCTS "${object}.whole"
      DEPENDS burgee_${dim}d
      COMMENT "Hiding all of the ${dim}D code but burgee_entry_${dim}d"
      VERBATIM)
    target_sources(${program} PRIVATE "${object}")
  endforeach()
endfunction()
