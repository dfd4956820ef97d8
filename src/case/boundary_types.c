#include "src/case/boundary_types.h"

// clang-format off
static const Parameter velocity_keys[] = {
  {"value", VALUE_FIELD, .required = true, A_VECTOR, .unit = "m/s", .meaning = "The velocity."},
  {0}};

static const Parameter displacement_keys[] = {
  {"value", VALUE_FIELD, .required = true, A_VECTOR, .unit = "m", .meaning = "The displacement."},
  {0}};

const BoundaryType basic_boundary_types[] = {
  {{.name = "velocity", .meaning = "The fluid has a given velocity.", .keys = velocity_keys},
   .suits = SUITS_FLUID, .demand = FOLLOWS_FORMULA},
  {{.name = "wall", .meaning = "The fluid does not slip, and a solid is clamped."},
   .demand = RESTS},
  {{.name = "slip", .meaning = "No normal motion; the fluid's mesh stays in place if it can."},
   .demand = SLIDES},
  {{.name = "symmetry", .meaning = "No normal motion; the fluid's mesh slides."},
   .demand = SLIDES, .mesh_slides = true},
  {{.name = "outflow", .meaning = "Do-nothing: mu dv/dn - p n = 0."},
   .suits = SUITS_FLUID, .is_do_nothing = true},
  {{.name = "clamped", .meaning = "The same as wall."},
   .demand = RESTS},
  {{.name = "displacement", .meaning = "The solid has a given displacement.",
    .keys = displacement_keys},
   .suits = SUITS_SOLID, .demand = FOLLOWS_FORMULA},
  {{.name = "free", .meaning = "No traction."},
   .demand = UNCONSTRAINED},
  {.model.name = NULL}};
// clang-format on
