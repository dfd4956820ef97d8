// Small dense matrices, row after row.
#pragma once

#include "src/la/linear_map.h"

// In place, with pivoting. A singular matrix leaves infinities or NaN.
void dense_matrix_invert(int n, double *matrix);

// y = A x, or the same with the transpose.
void dense_matrix_multiply(int n, Orientation orientation, const double *matrix, const double *x,
                           double *y);
