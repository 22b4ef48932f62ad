/* A small matrix that every rank knows in full, with its inverse by Gauss-Jordan elimination. */
#ifndef SMALL_H
#define SMALL_H

#include <complex.h>

#include "harness.h"

enum { N = 37, SLOTS = 2 * N * N };
enum symmetry { GENERAL, SYMMETRIC, HERMITIAN };

typedef struct {
  double complex a[N][N], inverse[N][N], determinant;
} dense;

/* Sparse, indefinite, and without the first two diagonal entries. */
void make_dense(dense *d, enum symmetry symmetry, int is_complex, unsigned seed);

/* The number of negative eigenvalues of a real symmetric or Hermitian make_dense. */
enum { NEGATIVE_EIGENVALUES = 1 + (N - 1) / 3 };

/* A rank's share, with unsorted indices and duplicates. Shares run against rank order, and from three ranks on
 * rank 1 has none. It points into itself, so it cannot be copied. */
typedef struct {
  pselinv_pattern pattern;
  int slots, row[SLOTS], col[SLOTS];
  double real_values[SLOTS];
  double complex values[SLOTS];
  int32_t pointers32[N + 1], indices32[SLOTS];
  int64_t pointers64[N + 1], indices64[SLOTS];
} share;

/* Takes the format, base, widths and triangle from form. */
void make_share(share *s, const dense *d, pselinv_pattern form, MPI_Comm comm);

/* The largest error in a selection of d's inverse on s. Pass one of the two arrays. */
double error_of(const dense *d, const share *s, int selection, const double *real_out, const double complex *out);

/* Inverts s's real values on an analysed plan and checks the result. */
void check_real_inverse(pselinv_plan *plan, const dense *d, const share *s);

#define TOLERANCE 1e-11

#endif
