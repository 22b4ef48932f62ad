/* Solves and imports through pselinv.h, with a matrix whose factors are known: L has -1/2 below its diagonal, and
 * U has 2 on its diagonal and 1 above it. */
#include <math.h>
#include <stdlib.h>

#include "harness.h"

enum { N = 40 };

static int first, count, pointers[N + 1], indices[3 * N];
static double values[3 * N], b[N], x[N];
static pselinv_plan *plan;

static double entry(int i, int j) { return j < i ? -1 : j > i ? 1 : i == 0 ? 2 : 1.5; }

/* The solution is x[i] = i. */
static void analyse(void) {
  first = N * rank / ranks, count = N * (rank + 1) / ranks - first;
  for (int i = first, slots = 0; i < first + count; i++) {
    for (int j = i - 1; j <= i + 1; j++)
      if (j >= 0 && j < N) indices[slots] = j, values[slots++] = entry(i, j), b[i - first] += entry(i, j) * j;
    pointers[i - first + 1] = slots;
  }
  pselinv_pattern pattern = PSELINV_PATTERN_INIT;
  pattern.n = N, pattern.first = first, pattern.count = count, pattern.pointers = pointers, pattern.indices = indices;
  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.prepare = PSELINV_PREPARE_SOLVES | PSELINV_PREPARE_IMPORT;
  SUCCEEDS(pselinv_analyse(plan, &pattern, NULL, &options));
}

static void check_solve(int imported) {
  pselinv_stats stats = PSELINV_STATS_INIT;
  SUCCEEDS(pselinv_solve_real(plan, PSELINV_SOLVE_PLAIN, 1, b, 0, x, 0, NULL));
  for (int i = 0; i < count; i++) CHECK_BELOW(fabs(x[i] - (first + i)), 1e-13);
  SUCCEEDS(pselinv_get_stats(plan, &stats));
  CHECK(stats.imported == imported && stats.solve_seconds > 0);
}

static void test_solve(void) {
  const int last = rank == ranks - 1;
  FAILS(pselinv_solve_real(plan, 0, 1, b, count, x, count, NULL), SEQUENCE, "factor");
  SUCCEEDS(pselinv_factor_real(plan, values));
  FAILS(pselinv_solve_real(plan, 7, 1, b, count, x, count, NULL), ARGUMENT, "operation");
  FAILS(pselinv_solve_real(plan, 0, -1, b, count, x, count, NULL), ARGUMENT, "count");
  FAILS(pselinv_solve_real(plan, 0, 2, b, count - last, x, count, NULL), ARGUMENT, "ldb");
  FAILS(pselinv_solve_real(plan, 0, 2, b, count, x, INT64_MAX, NULL), ARGUMENT, "ldx");
  FAILS(pselinv_solve_real(plan, 0, 1, b, count, last ? NULL : x, count, NULL), ARGUMENT, "null");
  SUCCEEDS(pselinv_solve_real(plan, 0, 0, NULL, 0, NULL, 0, NULL));
  check_solve(0);
}

/* The last rank holds all of the factors, column by column. */
static void test_import(void) {
  static const double column[] = {1, 2, -0.5};
  const int last = rank == ranks - 1;
  pselinv_block blocks[N];
  for (int j = 0; j < N; j++)
    blocks[j] = (pselinv_block){.rows = 1 + (j > 0) + (j < N - 1), .cols = 1, .first_row = j - (j > 0), .first_col = j, .values = column + (j == 0)};
  pselinv_factors factors = PSELINV_FACTORS_INIT, spoiled;
  if (last) factors.count = N, factors.blocks = blocks;
#define IMPORT_REFUSES(change, error, words) \
  spoiled = factors;                         \
  if (last) change;                          \
  FAILS(pselinv_import_real(plan, values, &spoiled), error, words)
  FAILS(pselinv_import_real(plan, values, NULL), ARGUMENT, "null");
  IMPORT_REFUSES(spoiled.size = 0, ARGUMENT, "size");
  IMPORT_REFUSES(spoiled.count = -1, ARGUMENT, "count");
  IMPORT_REFUSES(spoiled.blocks = NULL, ARGUMENT, "blocks");
  IMPORT_REFUSES(spoiled.index_bits = 16, ARGUMENT, "index_bits");
  IMPORT_REFUSES(spoiled.base = 1, PATTERN, "out of range");
  IMPORT_REFUSES(blocks[5].values = NULL, ARGUMENT, "blocks[5]");
  blocks[5].values = column;
  IMPORT_REFUSES(blocks[5].cols = 2, ARGUMENT, "stride");
  blocks[5].cols = 1;
  check_solve(0);
  SUCCEEDS(pselinv_import_real(plan, values, &factors));
  check_solve(1);
}

int main(void) {
  start();
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  analyse();
  test_solve();
  test_import();
  SUCCEEDS(pselinv_destroy(plan));
  return finish();
}
