/* Bad input, mostly on the last rank alone. Each must give one error on all ranks, print nothing,
 * leave the inputs unchanged, and leave the plan usable. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "small.h"

static const pselinv_pattern csr = PSELINV_PATTERN_INIT;
static const pselinv_options defaults = PSELINV_OPTIONS_INIT;
enum { X = PSELINV_SELECT_TRANSPOSED };

static dense d;
static share s, as_given;
static pselinv_options options;
static pselinv_plan *plan;
static double out[SLOTS];
static double complex complex_out[SLOTS];
static int culprit;

static int analyse(void) { return pselinv_analyse(plan, &s.pattern, NULL, &options); }
static int compute(void) { return pselinv_compute_real(plan, s.real_values, X, out); }

static void restore_inputs(void) {
  CHECK(!memcmp(&s, &as_given, sizeof s));
  make_share(&s, &d, csr, MPI_COMM_WORLD);
  options = defaults;
}

#define REFUSED(spoil, call, error, words) \
  do {                                     \
    if (culprit) spoil;                    \
    memcpy(&as_given, &s, sizeof s);       \
    FAILS(call, error, words);             \
    restore_inputs();                      \
  } while (0)

#define ANALYSIS_REFUSES(spoil, error, words) \
  do {                                        \
    REFUSED(spoil, analyse(), error, words);  \
    SUCCEEDS(analyse());                      \
    check_real_inverse(plan, &d, &s);         \
  } while (0)

/* The plan keeps its analysis through these. */
#define CALL_REFUSES(spoil, call, error, words) \
  do {                                          \
    REFUSED(spoil, call, error, words);         \
    check_real_inverse(plan, &d, &s);           \
  } while (0)

#define NULL_ON_CULPRIT(pointer) (culprit ? NULL : (pointer))
#define NOTHING (void)0

static void test_patterns(void) {
  ANALYSIS_REFUSES(s.indices32[1] = N, PATTERN, "out of range");
  ANALYSIS_REFUSES(s.indices32[1] = -1, PATTERN, "out of range");
  ANALYSIS_REFUSES((s.pattern.index_bits = 64, s.pattern.pointers = s.pointers64, s.pattern.indices = s.indices64,
                    s.indices64[1] += INT64_C(1) << 32),
                   PATTERN, "");
  ANALYSIS_REFUSES(s.pointers32[2] = s.pointers32[1] - 1, PATTERN, "fall");
  ANALYSIS_REFUSES(s.pointers32[1] = INT32_MAX, PATTERN, "fall");
  ANALYSIS_REFUSES(s.pointers32[s.pattern.count] = -5, PATTERN, "fall");
  ANALYSIS_REFUSES((s.pattern.pointer_bits = 64, s.pattern.pointers = s.pointers64, s.pointers64[s.pattern.count] = INT64_MAX),
                   PATTERN, "");
  ANALYSIS_REFUSES(s.pointers32[0] = 1, PATTERN, "base");
  ANALYSIS_REFUSES(s.pattern.count--, PATTERN, "gap");
  ANALYSIS_REFUSES(s.pattern.first++, PATTERN, "");
  ANALYSIS_REFUSES(s.pattern.first = INT64_MAX, PATTERN, "out of range");
  ANALYSIS_REFUSES(s.pattern.count = -1, PATTERN, "out of range");
  ANALYSIS_REFUSES(s.pattern.count = INT64_MAX, PATTERN, "out of range");
  s.pattern.triangle = PSELINV_TRIANGLE_LOWER;
  ANALYSIS_REFUSES(NOTHING, PATTERN, "triangle");
}

static void test_fields(void) {
  const int64_t repeats[N] = {0};
  ANALYSIS_REFUSES(s.pattern.pointers = NULL, ARGUMENT, "pattern.pointers is a null pointer");
  ANALYSIS_REFUSES(s.pattern.indices = NULL, ARGUMENT, "pattern.indices is a null pointer");
  ANALYSIS_REFUSES(s.pattern.size = 0, ARGUMENT, "pattern.size");
  ANALYSIS_REFUSES(s.pattern.base = 2, ARGUMENT, "base");
  ANALYSIS_REFUSES(s.pattern.index_bits = 8, ARGUMENT, "index_bits");
  ANALYSIS_REFUSES(s.pattern.format = -1, ARGUMENT, "format");
  ANALYSIS_REFUSES(s.pattern.triangle = 3, ARGUMENT, "triangle");
  ANALYSIS_REFUSES(options.size = SIZE_MAX, ARGUMENT, "options.size");
  ANALYSIS_REFUSES(options.threads = -1, ARGUMENT, "threads");
  ANALYSIS_REFUSES(options.ordering = 99, ARGUMENT, "ordering");
  ANALYSIS_REFUSES(options.tree = -1, ARGUMENT, "tree");
  ANALYSIS_REFUSES(options.rung = 4, ARGUMENT, "rung");
  ANALYSIS_REFUSES(options.prepare = 16, ARGUMENT, "selections");
  ANALYSIS_REFUSES(options.max_width = -1, ARGUMENT, "supernode");
  ANALYSIS_REFUSES(options.memory_limit = -1, ARGUMENT, "memory limit");
  ANALYSIS_REFUSES(options.tolerance = NAN, ARGUMENT, "tolerance");
  ANALYSIS_REFUSES(options.grid_rows = ranks + 1, ARGUMENT, "grid");
  ANALYSIS_REFUSES(options.ordering = PSELINV_ORDERING_GIVEN, ARGUMENT, "permutation is a null pointer");
  options.ordering = PSELINV_ORDERING_GIVEN, options.permutation = repeats;
  ANALYSIS_REFUSES(NOTHING, ARGUMENT, "permutation");
  s.pattern.n = -1;
  ANALYSIS_REFUSES(NOTHING, ARGUMENT, "");
  s.pattern.n = INT64_C(1) << 40;
  ANALYSIS_REFUSES(NOTHING, LIMIT, "");
}

static void test_arguments(void) {
  pselinv_plan *unborn = plan;
  CALL_REFUSES(NOTHING, pselinv_create(MPI_COMM_WORLD, NULL_ON_CULPRIT(&unborn)), ARGUMENT, "null pointer");
  CHECK(culprit || !unborn);
  CALL_REFUSES(NOTHING, pselinv_create(MPI_COMM_NULL, &unborn), ARGUMENT, "MPI_COMM_NULL");
  CALL_REFUSES(NOTHING, pselinv_analyse(plan, NULL_ON_CULPRIT(&s.pattern), NULL, NULL), ARGUMENT, "null pointer");
  CALL_REFUSES(NOTHING, pselinv_compute_real(plan, NULL_ON_CULPRIT(s.real_values), X, out), ARGUMENT, "values is a null");
  CALL_REFUSES(NOTHING, pselinv_compute_complex(plan, s.values, X, NULL_ON_CULPRIT(complex_out)), ARGUMENT, "out is a null");
  CALL_REFUSES(NOTHING, pselinv_factor_real(plan, NULL_ON_CULPRIT(s.real_values)), ARGUMENT, "null pointer");
  CALL_REFUSES(NOTHING, pselinv_get_real(plan, X, NULL_ON_CULPRIT(out)), ARGUMENT, "null pointer");
  CALL_REFUSES(NOTHING, pselinv_trace_real(plan, X, s.real_values, NULL_ON_CULPRIT(out)), ARGUMENT, "null pointer");
  CALL_REFUSES(NOTHING, pselinv_inertia_real(plan, NULL_ON_CULPRIT(s.real_values), NULL, NULL, NULL), ARGUMENT, "null pointer");
  CALL_REFUSES(NOTHING, pselinv_inertia_real(plan, s.real_values, NULL, NULL, NULL), SEQUENCE, "symmetric");
  CALL_REFUSES(NOTHING, pselinv_once_real(MPI_COMM_WORLD, &s.pattern, NULL, NULL_ON_CULPRIT(s.real_values), X, out, NULL),
               ARGUMENT, "null pointer");
  CALL_REFUSES(NOTHING, pselinv_get_real(plan, culprit ? 3 : X, out), ARGUMENT, "selection");
  CALL_REFUSES(NOTHING, pselinv_get_real(plan, PSELINV_SELECT_EXTRA, out), SEQUENCE, "extra");
  CALL_REFUSES(NOTHING, pselinv_set_tolerance(plan, culprit ? -1 : 1e-9), ARGUMENT, "tolerance");
  CALL_REFUSES(NOTHING, pselinv_agree(plan, culprit ? PSELINV_ERROR_FILE : 0, "100% lost"), FILE, "100% lost");
  SUCCEEDS(pselinv_agree(plan, PSELINV_SUCCESS, NULL));
  FAILS_HERE(pselinv_get_stats(plan, NULL), ARGUMENT, "null pointer");
  FAILS_HERE(pselinv_entries(plan, X, NULL), ARGUMENT, "null pointer");

  CALL_REFUSES(NOTHING, pselinv_get_complex(plan, X, complex_out), ARGUMENT, "scalar type");
  SUCCEEDS(pselinv_factor_complex(plan, s.values));
  CALL_REFUSES(NOTHING, pselinv_log_det_real(plan, out, out + 1), ARGUMENT, "complex");
}

static void test_disagreements(void) {
  MPI_Comm half, between;
  pselinv_plan *unborn;
  MPI_Comm_split(MPI_COMM_WORLD, culprit, 0, &half);
  MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, culprit ? 0 : ranks - 1, 0, &between);
  FAILS(pselinv_create(between, &unborn), ARGUMENT, "intercommunicator");
  MPI_Comm_free(&between), MPI_Comm_free(&half);

  ANALYSIS_REFUSES(s.pattern.first++, PATTERN, "gap");
  if (rank == 0) s.pattern.first--;
  ANALYSIS_REFUSES(NOTHING, PATTERN, "overlaps");
  ANALYSIS_REFUSES(options.deterministic = 1, MISMATCH, "bit-identical");
  ANALYSIS_REFUSES(s.pattern.n++, MISMATCH, "about n");
  ANALYSIS_REFUSES(s.pattern.format = PSELINV_CSC, MISMATCH, "rows or columns");
  ANALYSIS_REFUSES(options.symmetric = 1, MISMATCH, "symmetric");
  ANALYSIS_REFUSES(options.ordering = PSELINV_ORDERING_AMD, MISMATCH, "ordering");
  ANALYSIS_REFUSES(options.tolerance = 1e-3, MISMATCH, "tolerance");
  ANALYSIS_REFUSES(options.max_width = 3, MISMATCH, "supernode");
  CALL_REFUSES(NOTHING, culprit ? pselinv_factor_complex(plan, s.values) : pselinv_factor_real(plan, s.real_values), MISMATCH,
               "pselinv_factor_complex");
  CALL_REFUSES(NOTHING, culprit ? pselinv_invert(plan) : compute(), MISMATCH, "pselinv_invert");
  CALL_REFUSES(NOTHING, pselinv_get_real(plan, culprit ? PSELINV_SELECT_INVERSE : X, out), MISMATCH, "");
  CALL_REFUSES(NOTHING, pselinv_set_tolerance(plan, culprit ? 1e-5 : 1e-9), MISMATCH, "");
  CALL_REFUSES(NOTHING, pselinv_analyse(plan, &s.pattern, NULL_ON_CULPRIT(&s.pattern), NULL), MISMATCH, "extra");

  if (culprit) SUCCEEDS(pselinv_release(plan));
  CALL_REFUSES(NOTHING, pselinv_get_real(plan, X, out), SEQUENCE, "factor");
  if (culprit) SUCCEEDS(pselinv_release(plan));
  check_real_inverse(plan, &d, &s);
}

static void clear_row(int row) {
  for (int k = 0; k < s.slots; k++)
    if (s.row[k] == row) s.real_values[k] = 0;
}

static void make_rows_sum_to_zero(void) {
  for (int i = 0; i < s.pattern.count; i++) {
    double *head = &s.real_values[s.pointers32[i]];
    *head = 0;
    for (int k = s.pointers32[i] + 1; k < s.pointers32[i + 1]; k++) *head -= s.real_values[k];
  }
}

static void check_names_a_line(void) { CHECK(strstr(pselinv_message(), "row") || strstr(pselinv_message(), "column")); }

static int analyse_and_compute(void) {
  int status = analyse();
  return status ? status : compute();
}

static void test_values(void) {
  CALL_REFUSES(s.real_values[2] = NAN, compute(), NOT_FINITE, "");
  CALL_REFUSES(s.real_values[0] = -INFINITY, pselinv_factor_real(plan, s.real_values), NOT_FINITE, "");
  CALL_REFUSES(((double *)s.values)[3] = INFINITY, pselinv_compute_complex(plan, s.values, X, complex_out), NOT_FINITE, "");
  CALL_REFUSES(clear_row(5), compute(), SINGULAR, "singular");
  check_names_a_line();
  for (int k = 0; k < s.slots; k++) CHECK(isnan(out[k]));
  make_rows_sum_to_zero();
  CALL_REFUSES(NOTHING, compute(), SINGULAR, "singular");
  check_names_a_line();

  for (int k = 0; k < s.slots; k++)
    if (s.indices32[k] == 9) s.indices32[k] = 10; /* leaves a column empty */
  REFUSED(NOTHING, analyse_and_compute(), SINGULAR, "singular");
  check_names_a_line();

  options.memory_limit = culprit;
  REFUSED(NOTHING, analyse_and_compute(), MEMORY, "limit");

  options.tolerance = 1e-300;
  REFUSED(NOTHING, analyse_and_compute(), INACCURATE, "");
  SUCCEEDS(pselinv_set_tolerance(plan, 1e-8));
  check_real_inverse(plan, &d, &s);
}

static void check_has_no_inverse(void) {
  FAILS(pselinv_invert(plan), SEQUENCE, "");
  FAILS(pselinv_get_real(plan, X, out), SEQUENCE, "");
  FAILS(pselinv_trace_real(plan, X, s.real_values, out), SEQUENCE, "");
  FAILS(pselinv_log_det_real(plan, out, NULL), SEQUENCE, "");
}

static void reenter(const char *phase, double done, void *status) {
  (void)phase, (void)done;
  *(int *)status = pselinv_destroy(plan);
}

static void test_sequence(void) {
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  FAILS(compute(), SEQUENCE, "");
  FAILS(pselinv_factor_real(plan, s.real_values), SEQUENCE, "");
  FAILS(pselinv_inertia_real(plan, s.real_values, NULL, NULL, NULL), SEQUENCE, "");
  check_has_no_inverse();
  SUCCEEDS(analyse());
  check_has_no_inverse();
  SUCCEEDS(compute());
  SUCCEEDS(pselinv_release(plan));
  check_has_no_inverse();
  SUCCEEDS(compute());
  REFUSED(clear_row(5), compute(), SINGULAR, "");
  check_has_no_inverse(); /* not the inverse of the matrix before */

  int inner = PSELINV_SUCCESS;
  options.progress = reenter, options.progress_context = &inner;
  SUCCEEDS(analyse_and_compute());
  CHECK(rank > 0 || inner == PSELINV_ERROR_SEQUENCE);
  options = defaults;
}

static void test_dead_plans(void) {
  pselinv_plan *dead = plan;
  SUCCEEDS(pselinv_destroy(plan));
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  pselinv_plan *fakes[] = {dead, (pselinv_plan *)1, (pselinv_plan *)&s, (pselinv_plan *)((uintptr_t)plan + 1), NULL};
  for (int k = 0; k < 5; k++) {
    pselinv_stats stats = PSELINV_STATS_INIT;
    FAILS(pselinv_analyse(fakes[k], &s.pattern, NULL, NULL), PLAN, "plan");
    FAILS(pselinv_compute_real(fakes[k], s.real_values, X, out), PLAN, "plan");
    FAILS(pselinv_get_stats(fakes[k], &stats), PLAN, "plan");
    if (fakes[k]) FAILS(pselinv_destroy(fakes[k]), PLAN, "plan");
  }
  SUCCEEDS(pselinv_destroy(NULL));
}

int main(void) {
  pselinv_plan *unborn;
  FAILS_HERE(pselinv_create(MPI_COMM_WORLD, &unborn), MPI, "not been started");
  FAILS_HERE(pselinv_create_fortran(0, &unborn), MPI, "not been started");
  start();
  culprit = rank == ranks - 1;
  options = defaults;
  make_dense(&d, GENERAL, 0, 1);
  make_share(&s, &d, csr, MPI_COMM_WORLD);

  FILE *printed = tmpfile();
  CHECK(printed && dup2(fileno(printed), STDOUT_FILENO) >= 0 && dup2(fileno(printed), STDERR_FILENO) >= 0);
  test_sequence();
  test_dead_plans();
  test_patterns();
  test_fields();
  test_arguments();
  if (ranks > 1) test_disagreements();
  test_values();
  struct stat output;
  CHECK(!fflush(NULL) && !fstat(fileno(printed), &output) && output.st_size == 0);

  finish();
  FAILS_HERE(compute(), MPI, "finalised");
  FAILS_HERE(pselinv_once_real(MPI_COMM_WORLD, &s.pattern, NULL, s.real_values, X, out, NULL), MPI, "finalised");
  SUCCEEDS(pselinv_destroy(plan));
  return 0;
}
