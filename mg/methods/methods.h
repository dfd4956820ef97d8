// The preconditioners, a file each, and the parts that they are written in.
#pragma once

#include "mg/algebra/algebra.h"
#include "mg/algebra/krylov.h"
#include "mg/coarse/factorisation.h"
#include "mg/methods/inner.h"

// What a method has to say about itself.
typedef enum {
  IS_EXACT = 1,            // see Preconditioner
  INVERTS_FLUID_ALONE = 2, // with the interface held
} MethodTrait;

// A method's value of solver.linear, its Recipe, and its traits.
#define METHODS(ROW)                                                                               \
  ROW("schur", schur, 0)                                                                           \
  ROW("direct", direct, IS_EXACT)                                                                  \
  ROW("janssen-wick", janssen_wick, 0)                                                             \
  ROW("heil-p1", heil_p1, INVERTS_FLUID_ALONE)                                                     \
  ROW("heil-p2", heil_p2, INVERTS_FLUID_ALONE)                                                     \
  ROW("bgs-mg", bgs_mg, INVERTS_FLUID_ALONE)                                                       \
  ROW("mg-bgs", mg_bgs, 0)                                                                         \
  ROW("block-jacobi", block_jacobi, INVERTS_FLUID_ALONE)

#define DECLARE_METHOD(name, recipe, traits) Recipe recipe;
METHODS(DECLARE_METHOD)

// What the prefix hybrid- makes of any of them.
Operator *hybrid(Operator *block_preconditioner);
