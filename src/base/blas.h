// The routines of BLAS and LAPACK that we call, by the Fortran interface, which every installation
// has. Matrices lie column after column, and the lengths of strings come last.
#pragma once

#include <stddef.h>

// NOLINTBEGIN(readability-identifier-naming)
void daxpy_(const int *n, const double *a, const double *x, const int *x_stride, double *y,
            const int *y_stride);
double ddot_(const int *n, const double *x, const int *x_stride, const double *y,
             const int *y_stride);
void dgemv_(const char *transpose, const int *n_rows, const int *n_columns, const double *a,
            const double *matrix, const int *stride, const double *x, const int *x_stride,
            const double *b, double *y, const int *y_stride, size_t);
void dtrsv_(const char *triangle, const char *transpose, const char *diagonal, const int *n,
            const double *matrix, const int *stride, double *x, const int *x_stride, size_t, size_t,
            size_t);
void dgetrf_(const int *n_rows, const int *n_columns, double *matrix, const int *stride,
             int *pivots, int *info);
void dgetri_(const int *n, double *matrix, const int *stride, const int *pivots, double *work,
             const int *n_work, int *info);
void dsyev_(const char *job, const char *triangle, const int *n, double *matrix, const int *stride,
            double *values, double *work, const int *n_work, int *info, size_t, size_t);
void dgeev_(const char *left_job, const char *right_job, const int *n, double *matrix,
            const int *stride, double *real, double *imaginary, double *left,
            const int *left_stride, double *right, const int *right_stride, double *work,
            const int *n_work, int *info, size_t, size_t);
// NOLINTEND(readability-identifier-naming)

static const int CONTIGUOUS = 1; // as the stride of a vector
