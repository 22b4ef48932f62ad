/* The work that options spare, and that a log-determinant does not do. */
#include <math.h>

#include "small.h"

static pselinv_plan *plan;
static dense d;
static share s;

static int64_t factorings(void) {
  pselinv_stats stats = PSELINV_STATS_INIT;
  SUCCEEDS(pselinv_get_stats(plan, &stats));
  return stats.factorings;
}

/* The factorisations that a solve after an inversion takes. */
static int64_t cost_of_late_solve(const pselinv_options *options) {
  double b[N] = {0}, x[N], out[SLOTS];
  if (s.pattern.first == 0) b[0] = 1;
  SUCCEEDS(pselinv_analyse(plan, &s.pattern, NULL, options));
  SUCCEEDS(pselinv_factor_real(plan, s.real_values));
  SUCCEEDS(pselinv_get_real(plan, PSELINV_SELECT_TRANSPOSED, out));
  CHECK_BELOW(error_of(&d, &s, PSELINV_SELECT_TRANSPOSED, out, NULL), TOLERANCE);
  int64_t before = factorings();
  SUCCEEDS(pselinv_solve_real(plan, PSELINV_SOLVE_PLAIN, 1, b, N, x, N, NULL));
  for (int i = 0; i < s.pattern.count; i++) CHECK_BELOW(cabs(x[i] - d.inverse[s.pattern.first + i][0]), TOLERANCE);
  return factorings() - before;
}

static void test_log_det_needs_no_inverse(void) {
  pselinv_stats stats = PSELINV_STATS_INIT;
  double log_abs, sign;
  SUCCEEDS(pselinv_analyse(plan, &s.pattern, NULL, NULL));
  SUCCEEDS(pselinv_factor_real(plan, s.real_values));
  SUCCEEDS(pselinv_log_det_real(plan, &log_abs, &sign));
  CHECK_BELOW(cabs(sign * exp(log_abs) / d.determinant - 1), TOLERANCE);
  SUCCEEDS(pselinv_get_stats(plan, &stats));
  CHECK(stats.invert_seconds == 0);
}

int main(void) {
  start();
  make_dense(&d, GENERAL, 0, 3);
  make_share(&s, &d, (pselinv_pattern){0}, MPI_COMM_WORLD);
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  test_log_det_needs_no_inverse();

  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.prepare = PSELINV_PREPARE_SOLVES, options.ordering = PSELINV_ORDERING_AUTO, options.expected_calls = 50;
  CHECK(cost_of_late_solve(&options) > 0);
  options.keep_factor = 1;
  CHECK(cost_of_late_solve(&options) == 0);
  options.expected_calls = -1;
  FAILS(pselinv_analyse(plan, &s.pattern, NULL, &options), ARGUMENT, "calls");

  SUCCEEDS(pselinv_destroy(plan));
  return finish();
}
