/* Every call of pselinv.h, in every input form, against a dense inverse. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "small.h"

static const pselinv_pattern csr = PSELINV_PATTERN_INIT;
static const pselinv_options defaults = PSELINV_OPTIONS_INIT;
static const int selections[] = {PSELINV_SELECT_TRANSPOSED, PSELINV_SELECT_INVERSE, PSELINV_SELECT_DIAGONAL,
                                 PSELINV_SELECT_EXTRA};
static dense d, other;
static share s, extra;
static double real_out[SLOTS];
static double complex out[SLOTS];
static int is_complex;

/* Calls the real or the complex form of a function, as the current matrix needs. */
#define TYPED(name, real_arguments, complex_arguments) \
  SUCCEEDS(is_complex ? name##_complex complex_arguments : name##_real real_arguments)

static void check_out(int selection) {
  const share *on = selection == PSELINV_SELECT_EXTRA ? &extra : &s;
  CHECK_BELOW(error_of(&d, on, selection, real_out, is_complex ? out : NULL), TOLERANCE);
  memset(real_out, 0, sizeof real_out), memset(out, 0, sizeof out);
}

static void check_compute(pselinv_plan *plan, int selection) {
  TYPED(pselinv_compute, (plan, s.real_values, selection, real_out), (plan, s.values, selection, out));
  check_out(selection);
}

static void check_selections(pselinv_plan *plan) {
  for (int k = 0; k < 4; k++) {
    int64_t entries, lengths[] = {s.slots, s.slots, s.pattern.count, extra.slots};
    SUCCEEDS(pselinv_entries(plan, selections[k], &entries));
    CHECK(entries == lengths[k]);
    TYPED(pselinv_get, (plan, selections[k], real_out), (plan, selections[k], out));
    check_out(selections[k]);
  }
}

static void check_trace(pselinv_plan *plan, int selection, const share *b, double complex wanted) {
  double real_trace = 0;
  double complex trace = 0;
  TYPED(pselinv_trace, (plan, selection, b->real_values, &real_trace), (plan, selection, b->values, &trace));
  CHECK_BELOW(cabs(real_trace + trace - wanted), N * TOLERANCE);
}

static void check_scalars(pselinv_plan *plan) {
  double complex weighted = 0, phase = 0;
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) weighted += other.a[i][j] * d.inverse[i][j];
  check_trace(plan, PSELINV_SELECT_TRANSPOSED, &s, N);
  check_trace(plan, PSELINV_SELECT_EXTRA, &extra, weighted);

  double log_abs, sign = 0;
  TYPED(pselinv_log_det, (plan, &log_abs, &sign), (plan, &log_abs, &phase));
  CHECK_BELOW(cabs((sign + phase) * exp(log_abs) / d.determinant - 1), N * TOLERANCE);
  SUCCEEDS(pselinv_log_det_complex(plan, NULL, &phase));
  CHECK_BELOW(cabs(phase - d.determinant / cabs(d.determinant)), N * TOLERANCE);
}

static void test_forms(pselinv_plan *plan) {
  for (int variant = 0; variant < 24; variant++) {
    pselinv_pattern form = csr, extra_form = csr;
    is_complex = variant & 1, form.format = variant >> 1 & 1, form.base = variant >> 2 & 1, form.triangle = variant >> 3;
    form.index_bits = 32 * (variant % 3), form.pointer_bits = 32 * (variant / 3 % 3);
    extra_form.format = variant % 5 % 2, extra_form.base = variant % 7 % 2;
    make_dense(&d, form.triangle ? SYMMETRIC : GENERAL, is_complex, variant);
    make_dense(&other, GENERAL, is_complex, 100 + variant);
    make_share(&s, &d, form, MPI_COMM_WORLD);
    make_share(&extra, &other, extra_form, MPI_COMM_WORLD);

    pselinv_options options = defaults;
    for (int k = 0; k < 4; k++) options.prepare |= selections[k];
    SUCCEEDS(pselinv_analyse(plan, &s.pattern, &extra.pattern, &options));
    check_compute(plan, selections[variant / 2 % 4]);
    check_selections(plan);
    check_scalars(plan);

    /* In steps, with nothing prepared. The plan must not look at the caller's arrays again. */
    SUCCEEDS(pselinv_analyse(plan, &s.pattern, &extra.pattern, NULL));
    TYPED(pselinv_factor, (plan, s.real_values), (plan, s.values));
    memset(s.real_values, 0, sizeof s.real_values), memset(s.values, 0, sizeof s.values);
    memset(s.indices32, 0, sizeof s.indices32), memset(s.indices64, 0, sizeof s.indices64);
    if (variant % 3) SUCCEEDS(pselinv_invert(plan));
    check_selections(plan);
  }
}

static void load(enum symmetry symmetry, int complex_values, pselinv_pattern form) {
  is_complex = complex_values;
  make_dense(&d, symmetry, is_complex, 7);
  make_share(&s, &d, form, MPI_COMM_WORLD);
}

static pselinv_stats stats_of(pselinv_plan *plan) {
  pselinv_stats stats = PSELINV_STATS_INIT;
  SUCCEEDS(pselinv_get_stats(plan, &stats));
  return stats;
}

static void test_options(pselinv_plan *plan) {
  int64_t backwards[N];
  for (int i = 0; i < N; i++) backwards[i] = N - 1 - i;
  const int orderings[] = {PSELINV_ORDERING_METIS, PSELINV_ORDERING_AMD, PSELINV_ORDERING_NATURAL,
                           PSELINV_ORDERING_GIVEN, PSELINV_ORDERING_AUTO};
  for (int variant = 0; variant < 10; variant++) {
    pselinv_options options = defaults;
    options.symmetric = variant >= 7, options.complex_values = variant % 2, options.plain_layout = variant / 2 % 2;
    options.ordering = orderings[variant % 5], options.permutation = backwards, options.tree = variant % 3;
    options.max_width = variant, options.threads = variant % 3, options.grid_rows = variant % 2 ? ranks : 1;
    if (variant == 1 || variant == 2) options.rung = variant == 1 ? PSELINV_RUNG_MATCHING : PSELINV_RUNG_THRESHOLD;
    load(options.symmetric ? SYMMETRIC : GENERAL, options.complex_values, csr);
    SUCCEEDS(pselinv_analyse(plan, &s.pattern, NULL, &options));
    check_compute(plan, PSELINV_SELECT_TRANSPOSED);
    pselinv_stats stats = stats_of(plan);
    CHECK(stats.grid_rows == options.grid_rows && stats.grid_rows * stats.grid_cols == ranks);
    CHECK(!options.rung || stats.rung == options.rung);
    CHECK(stats.supernodes * options.max_width >= N || !options.max_width);
  }
}

static void test_repeats_and_stats(pselinv_plan *plan) {
  pselinv_options options = defaults;
  options.max_width = 8; /* a lone supernode is inverted by its factorisation */
  load(GENERAL, 1, csr);
  SUCCEEDS(pselinv_analyse(plan, &s.pattern, NULL, &options));
  check_compute(plan, PSELINV_SELECT_TRANSPOSED);
  pselinv_stats before = stats_of(plan);

  load(GENERAL, 0, csr); /* the other type, on the same pattern */
  SUCCEEDS(pselinv_release(plan));
  SUCCEEDS(pselinv_set_tolerance(plan, 1e-10));
  memcpy(real_out, s.real_values, sizeof real_out);
  SUCCEEDS(pselinv_compute_real(plan, real_out, PSELINV_SELECT_TRANSPOSED, real_out));
  check_out(PSELINV_SELECT_TRANSPOSED);

  pselinv_stats stats = stats_of(plan);
  int64_t totals[] = {s.slots, stats.bytes_sent - stats.bytes_received, stats.messages_sent - stats.messages_received};
  MPI_Allreduce(MPI_IN_PLACE, totals, 3, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
  CHECK(stats.size == sizeof stats && stats.n == N && stats.entries == totals[0] && !totals[1] && !totals[2]);
  CHECK(stats.analyses == before.analyses && stats.factorings == before.factorings + 1);
  CHECK(stats.accuracy <= 1e-10 && stats.factor_entries >= N && stats.supernodes > 0 && stats.threads >= 1);
  CHECK(stats.factor_flops > 0 && stats.invert_flops > 0 && !stats.symmetric && stats.rung >= PSELINV_RUNG_BLOCKS);
  CHECK(stats.analyse_seconds > 0 && stats.factor_seconds > 0 && stats.invert_seconds > 0 && stats.peak_bytes > 0);
}

static void test_inertia(pselinv_plan *plan) {
  for (int variant = 0; variant < 6; variant++) {
    pselinv_pattern form = csr;
    pselinv_options options = defaults;
    form.triangle = variant % 3, form.format = variant / 3, options.symmetric = !form.triangle;
    load(HERMITIAN, variant % 2, form);
    SUCCEEDS(pselinv_analyse(plan, &s.pattern, NULL, &options));
    int64_t negative, zero, positive;
    TYPED(pselinv_inertia, (plan, s.real_values, &negative, &zero, &positive), (plan, s.values, &negative, &zero, &positive));
    CHECK(negative == NEGATIVE_EIGENVALUES && zero == 0 && positive == N - negative);
  }
}

static void note_progress(const char *phase, double done, void *context) {
  CHECK(done >= 0 && done <= 1);
  *(int *)context |= !strcmp(phase, "analyse") ? 1 : !strcmp(phase, "factor") ? 2 : !strcmp(phase, "invert") ? 4 : 8;
}

static void test_once(void) {
  for (int k = 0; k < 3; k++) {
    int phases = 0, selection = selections[k];
    pselinv_options options = defaults;
    pselinv_stats stats = PSELINV_STATS_INIT;
    options.progress = rank == 0 ? note_progress : NULL, options.progress_context = &phases;
    load(GENERAL, k % 2, csr);
    TYPED(pselinv_once, (MPI_COMM_WORLD, &s.pattern, &options, s.real_values, selection, real_out, &stats),
          (MPI_COMM_WORLD, &s.pattern, &options, s.values, selection, out, &stats));
    check_out(selection);
    CHECK(stats.n == N && phases == (rank == 0 ? 7 : 0));
  }
}

static void test_structs_of_another_size(pselinv_plan *plan) {
  for (int step = -8; step <= 8; step += 16) {
    pselinv_options options = PSELINV_OPTIONS_INIT;
    pselinv_stats stats = PSELINV_STATS_INIT;
    options.size += step, stats.size += step;
    FAILS(pselinv_analyse(plan, &s.pattern, NULL, &options), ARGUMENT, "options.size");
    FAILS(pselinv_get_stats(plan, &stats), ARGUMENT, "stats.size");
    CHECK(stats.n == 0);
  }
}

static void test_version(void) {
  int major, minor, patch;
  char wanted[40];
  const char *text = pselinv_version(&major, &minor, &patch);
  snprintf(wanted, sizeof wanted, "%d.%d.%d", major, minor, patch);
  CHECK(!strcmp(text, wanted) && minor == PSELINV_VERSION_MINOR && pselinv_version(NULL, NULL, NULL) == text);
}

int main(void) {
  start();
  pselinv_plan *plan;
  SUCCEEDS(pselinv_create_fortran(fortran_handle(MPI_COMM_WORLD), &plan));
  test_version();
  test_forms(plan);
  test_options(plan);
  test_repeats_and_stats(plan);
  test_inertia(plan);
  test_once();
  test_structs_of_another_size(plan);
  SUCCEEDS(pselinv_destroy(plan));
  return finish();
}
