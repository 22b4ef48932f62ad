#include "small.h"

#include <math.h>
#include <string.h>

static double uniform(uint64_t *state) {
  *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (double)(*state >> 11) / 0x1p52 - 1;
}

static void invert(dense *d) {
  double complex work[N][2 * N] = {{0}};
  for (int i = 0; i < N; i++) memcpy(work[i], d->a[i], sizeof d->a[i]), work[i][N + i] = 1;
  d->determinant = 1;
  for (int k = 0; k < N; k++) {
    int best = k;
    for (int i = k; i < N; i++)
      if (cabs(work[i][k]) > cabs(work[best][k])) best = i;
    double complex pivot = work[best][k];
    d->determinant *= best == k ? pivot : -pivot;
    for (int j = 0; j < 2 * N; j++) {
      double complex scaled = work[best][j] / pivot;
      work[best][j] = work[k][j], work[k][j] = scaled;
    }
    for (int i = 0; i < N; i++) {
      double complex factor = i == k ? 0 : work[i][k];
      for (int j = 0; j < 2 * N; j++) work[i][j] -= factor * work[k][j];
    }
  }
  for (int i = 0; i < N; i++) memcpy(d->inverse[i], work[i] + N, sizeof d->inverse[i]);
}

void make_dense(dense *d, enum symmetry symmetry, int is_complex, unsigned seed) {
  const double dominant = 16;
  uint64_t state = seed;
  memset(d, 0, sizeof *d);
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      double present = uniform(&state), re = uniform(&state), im = uniform(&state);
      double complex value = re + (is_complex && !(symmetry == HERMITIAN && i == j) ? im * I : 0);
      if (i + j == 1)
        d->a[i][j] = dominant + value;
      else if (i == j)
        d->a[i][j] = i < 2 ? 0 : value + (i % 3 ? dominant : -dominant);
      else if (present > 0.8)
        d->a[i][j] = value;
      if (symmetry != GENERAL && j < i) d->a[i][j] = symmetry == HERMITIAN ? conj(d->a[j][i]) : d->a[j][i];
    }
  invert(d);
}

static void add_slot(share *s, int row, int col, double complex value) {
  int slot = s->slots++;
  s->row[slot] = row, s->col[slot] = col;
  s->values[slot] = value, s->real_values[slot] = creal(value);
  s->indices64[slot] = s->indices32[slot] = (s->pattern.format == PSELINV_CSC ? row : col) + s->pattern.base;
}

void make_share(share *s, const dense *d, pselinv_pattern form, MPI_Comm comm) {
  int me, size;
  MPI_Comm_rank(comm, &me);
  MPI_Comm_size(comm, &size);
  int idle = size >= 3, parts = size - idle, part = parts - 1 - (idle && me > 1 ? me - 1 : me);
  int first = N * part / parts, count = idle && me == 1 ? 0 : N * (part + 1) / parts - first;

  memset(s, 0, sizeof *s);
  s->pattern = form;
  s->pattern.size = sizeof form, s->pattern.n = N, s->pattern.first = first + form.base, s->pattern.count = count;
  s->pointers64[0] = s->pointers32[0] = form.base;
  for (int line = first; line < first + count; line++) {
    for (int step = 0; step < N; step++) {
      int other = (line + 11 * step) % N;
      int i = form.format == PSELINV_CSC ? other : line, j = line + other - i;
      if (d->a[i][j] == 0 || (form.triangle == PSELINV_TRIANGLE_LOWER && i < j) ||
          (form.triangle == PSELINV_TRIANGLE_UPPER && i > j))
        continue;
      int copies = (i + j) % 5 ? 1 : 2;
      for (int copy = 0; copy < copies; copy++) add_slot(s, i, j, d->a[i][j] / copies);
    }
    s->pointers64[line - first + 1] = s->pointers32[line - first + 1] = s->slots + form.base;
  }
  if (count == 0) return; /* with null arrays */
  int pointer_bits = form.pointer_bits ? form.pointer_bits : form.index_bits;
  s->pattern.pointers = pointer_bits == 64 ? (void *)s->pointers64 : s->pointers32;
  s->pattern.indices = form.index_bits == 64 ? (void *)s->indices64 : s->indices32;
}

double error_of(const dense *d, const share *s, int selection, const double *real_out, const double complex *out) {
  int length = selection == PSELINV_SELECT_DIAGONAL ? (int)s->pattern.count : s->slots;
  double worst = 0;
  for (int k = 0; k < length; k++) {
    int i = s->row[k], j = s->col[k];
    if (selection == PSELINV_SELECT_DIAGONAL) i = j = (int)s->pattern.first - s->pattern.base + k;
    double complex wanted = selection == PSELINV_SELECT_TRANSPOSED ? d->inverse[j][i] : d->inverse[i][j];
    double error = cabs((out ? out[k] : real_out[k]) - wanted);
    worst = isnan(error) ? INFINITY : fmax(worst, error);
  }
  return worst;
}

void check_real_inverse(pselinv_plan *plan, const dense *d, const share *s) {
  double out[SLOTS];
  SUCCEEDS(pselinv_compute_real(plan, s->real_values, PSELINV_SELECT_TRANSPOSED, out));
  CHECK_BELOW(error_of(d, s, PSELINV_SELECT_TRANSPOSED, out, NULL), TOLERANCE);
}
