/* A matrix that every rank knows in full, as SuperLU_DIST holds and factors it. */
#ifndef PROBLEM_H
#define PROBLEM_H

#include <complex.h>
#include <pselinv_superlu.h>

#include "harness.h"

enum { SIDE = 13, N = SIDE * SIDE, SLOTS = 8 * N };

/* a is a well-conditioned matrix with its rows and columns multiplied by the scales. */
typedef struct {
  int is_complex;
  double complex a[N][N], inverse[N][N];
  double row_scales[N], col_scales[N];
} dense;

/* Structurally unsymmetric, with its large entries off the diagonal, and scales of up to 10^decades either way.
 * The seed changes the values alone. */
void make_dense(dense *d, int is_complex, double decades, unsigned seed);

/* A rank's rows. It points into itself, so it cannot be copied. */
typedef struct {
  SuperMatrix A;
  NRformat_loc store;
  int_t pointers[N + 1], columns[SLOTS];
  double values[2 * SLOTS];
} share;

void make_share(share *s, const dense *d, const gridinfo_t *grid);

/* Element k of an array of d's scalar type. */
double complex element(const dense *d, const double *array, int k);

/* The largest error in a selection, with the scales taken out. */
double error_of(const dense *d, const share *s, int selection, const double *out);

/* What pdgssvx or pzgssvx takes and leaves. */
typedef struct {
  int is_complex, tiny_pivots;
  superlu_dist_options_t options;
  dScalePermstruct_t d_scale_perm;
  dLUstruct_t d_lu;
  dSOLVEstruct_t d_solve;
  zScalePermstruct_t z_scale_perm;
  zLUstruct_t z_lu;
  zSOLVEstruct_t z_solve;
} driver;

void start_driver(driver *v, int is_complex);
/* Factors s, which it overwrites, and solves for that many vectors. */
void run_driver(driver *v, share *s, gridinfo_t *grid, int vectors);
void finish_driver(driver *v, gridinfo_t *grid);

#endif
