// Eigenvalues of small dense matrices, by LAPACK. Matrices lie column after column.
#pragma once

#include <stdbool.h>

// The values rise, and the orthonormal eigenvectors replace the columns. False on failure.
bool eigenvalues_of_symmetric(int n, double *matrix, double *values);

// Overwrites the matrix. A complex pair has the real part of its eigenvector in its first column of
// `vectors`, and the imaginary part in its second. False on failure.
bool eigenvalues_of_general(int n, double *matrix, double *real, double *imaginary,
                            double *vectors);
