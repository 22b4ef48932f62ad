/* A host with its own BLAS and LAPACK, such as one with 64-bit integers; rivals.c stands in for them.
 * The dense route must reach none of their routines, however the host is linked. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "harness.h"

enum { SITES = 200 };

static int pointers[SITES + 1], columns[3 * SITES];
static double h[3 * SITES], s[3 * SITES], dm[3 * SITES];
static double complex complex_h[3 * SITES], complex_s[3 * SITES], complex_dm[3 * SITES];

/* A chain with hopping -1 and S = 2 I. Its levels are -cos(k pi / (SITES + 1)), and symmetric about mu = 0. */
static pselinv_pattern chain(void) {
  for (int i = 0, k = 0; i < SITES; pointers[++i] = k)
    for (int j = i ? i - 1 : 0; j <= i + 1 && j < SITES; j++, k++)
      columns[k] = j, complex_h[k] = h[k] = -(i != j), complex_s[k] = s[k] = 2 * (i == j);
  pselinv_pattern pattern = PSELINV_PATTERN_INIT;
  pattern.n = pattern.count = SITES, pattern.pointers = pointers, pattern.indices = columns;
  return pattern;
}

static void diagonalise(int is_complex) {
  pselinv_plan *plan;
  const pselinv_pattern pattern = chain();
  pselinv_density_request request = PSELINV_DENSITY_REQUEST_INIT;
  pselinv_density_channel channel = PSELINV_DENSITY_CHANNEL_INIT;
  pselinv_density_result result = PSELINV_DENSITY_RESULT_INIT;
  request.electrons = SITES, request.temperature = 0.05, request.method = PSELINV_METHOD_DENSE;
  channel.h = h, channel.s = s, channel.dm = dm;
  if (is_complex) channel.h = complex_h, channel.s = complex_s, channel.dm = complex_dm;
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  SUCCEEDS(pselinv_density_analyse(plan, &pattern, NULL, 0, 0));
  SUCCEEDS((is_complex ? pselinv_density_complex : pselinv_density_real)(plan, &request, 1, &channel, &result));
  SUCCEEDS(pselinv_destroy(plan));

  double energy = 0;
  for (int k = 1; k <= SITES; k++) {
    const double level = -cos(k * acos(-1) / (SITES + 1));
    energy += 2 * level / (1 + exp(level / request.temperature));
  }
  CHECK(result.method == PSELINV_METHOD_DENSE);
  CHECK_BELOW(fabs(result.band_energy / energy - 1), 1e-8);
}

int main(void) {
  void *(*volatile allocate)(size_t) = malloc; /* unless the program is position-independent, this gives malloc a new address */
  free(allocate(1));
  start();
  diagonalise(0);
  diagonalise(1);
  return finish();
}
