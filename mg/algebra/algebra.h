// Blocks of the Jacobian, and the ways to combine operators. Each result can also be applied
// transposed. All but the substitutions can be assembled, if what they are made of can.
#pragma once

#include "mg/algebra/system.h"

// The derivative of these equations by these unknowns, applied without a matrix.
Operator *block(System *system, FieldSet rows, FieldSet columns);

Operator *identity(System *system, FieldSet fields);

Operator *plus(Operator *a, Operator *b);
Operator *minus(Operator *a, Operator *b);
Operator *times(Operator *a, Operator *b);
Operator *scaled(double factor, Operator *a);
Operator *scaled_by(Factor *factor, Operator *a);

// The same operator, kept as a matrix from one update to the next.
Operator *assembled(Operator *a);
const SparseMatrix *matrix_of_assembled(const Operator *a);

// A matrix that does not depend on the state. The operator takes it over.
Operator *constant_matrix(System *system, FieldSet fields, SparseMatrix *matrix);

// z = first r;  z += second (r - coupling z)
Operator *substitution(Operator *first, Operator *coupling, Operator *second);

// Substitution with the Jacobian as the coupling: block Gauss-Seidel if each step inverts a block
// of its own, and Richardson's iteration where they share unknowns.
Operator *in_turn(size_t n, Operator *const *inverses);

Operator *product_of(size_t n, Operator *const *factors);

// PRODUCT(a, b, c) is a b c, and IN_TURN(a, b, c) takes a first.
#define PRODUCT(...) product_of(COUNTED(__VA_ARGS__))
#define IN_TURN(...) in_turn(COUNTED(__VA_ARGS__))

#define COUNTED(...)                                                                               \
  sizeof((Operator *[]){__VA_ARGS__}) / sizeof(Operator *), (Operator *[]) {                       \
    __VA_ARGS__                                                                                    \
  }
