/* A chain whose condition of 4e9 takes double-double, with the closed form of its inverse. */
#include <math.h>
#include <stdlib.h>

#include "harness.h"

enum { LENGTH = 100000 };

int main(void) {
  start();
  int first = LENGTH / ranks * rank, count = rank == ranks - 1 ? LENGTH - first : LENGTH / ranks, slots = 0;
  int *pointers = calloc(count + 1, sizeof *pointers), *indices = malloc(2 * count * sizeof *indices);
  double *values = malloc(2 * count * sizeof *values), *diagonal = malloc(count * sizeof *diagonal);
  for (int i = first; i < first + count; pointers[++i - first] = slots)
    for (int j = i > 0 ? i - 1 : 0; j <= i; j++) indices[slots] = j, values[slots++] = i == j ? 2 : -1;

  pselinv_pattern rows = PSELINV_PATTERN_INIT;
  rows.n = LENGTH, rows.first = first, rows.count = count, rows.pointers = pointers, rows.indices = indices;
  rows.triangle = PSELINV_TRIANGLE_LOWER;
  pselinv_stats stats = PSELINV_STATS_INIT;
  SUCCEEDS(pselinv_once_real(MPI_COMM_WORLD, &rows, NULL, values, PSELINV_SELECT_DIAGONAL, diagonal, &stats));
  double worst = 0;
  for (int i = first; i < first + count; i++)
    worst = fmax(worst, fabs(diagonal[i - first] * (LENGTH + 1.) / ((i + 1.) * (LENGTH - i)) - 1));
  CHECK_BELOW(worst, fmax(stats.accuracy, 1e-15));
  CHECK(stats.accuracy <= 1e-8 && stats.rung == PSELINV_RUNG_BLOCKS && stats.precision != PSELINV_PRECISION_DOUBLE);
  free(pointers), free(indices), free(values), free(diagonal);
  return finish();
}
