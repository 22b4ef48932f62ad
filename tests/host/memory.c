/* Too little memory on the last rank, by the caller's limit and by the kernel's, is an error on all. */
#include <string.h>
#include <sys/resource.h>

#include "cube.h"

enum { MB = 1 << 20 };

static cube c;
static pselinv_options options = PSELINV_OPTIONS_INIT;
static int culprit;

/* Ranks cannot agree on an error unless MPI can still map its own buffers. MPICH on UCX hangs if it cannot. */
static long least_spare_bytes(void) { return ranks > 1 ? 32 * MB : 2 * MB; }

static int analyse_and_invert(pselinv_plan *plan) {
  int status = pselinv_analyse(plan, &c.pattern, NULL, &options);
  return status ? status : invert_cube(plan, &c);
}

static void cap(int resource, const char *usage, long spare_bytes) {
  struct rlimit limit;
  CHECK(!getrlimit(resource, &limit));
  limit.rlim_cur = usage ? (rlim_t)(process_status(usage) * 1024 + spare_bytes) : limit.rlim_max;
  CHECK(!culprit || !setrlimit(resource, &limit));
}

/* From the library's first call on, whatever the cap, there is an answer or an error, never a crash. */
static void test_rising_cap(int resource, const char *usage) {
  pselinv_plan *plan;
  int status = PSELINV_ERROR_MEMORY, refusals = 0;
  for (long spare = least_spare_bytes(); status; spare += spare < 80 * MB ? 20 * MB : spare / 12) {
    CHECK_BELOW(spare, 1000 * MB);
    cap(resource, usage, spare);
    status = pselinv_create(MPI_COMM_WORLD, &plan);
    if (!status) status = analyse_and_invert(plan);
    SUCCEEDS(pselinv_destroy(plan));
    cap(resource, NULL, 0);
    if (status) FAILS(status, MEMORY, "memory"), refusals++;
  }
  CHECK(refusals > 0);
  check_cube(&c);
}

static void test_plan_survives(void) {
  pselinv_plan *plan;
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  SUCCEEDS(pselinv_analyse(plan, &c.pattern, NULL, &options));
  cap(RLIMIT_AS, "VmSize:", least_spare_bytes());
  int status = invert_cube(plan, &c);
  cap(RLIMIT_AS, NULL, 0);
  FAILS(status, MEMORY, "memory");
  SUCCEEDS(invert_cube(plan, &c));
  check_cube(&c);
  SUCCEEDS(pselinv_destroy(plan));
}

static void test_prediction_and_limit(void) {
  pselinv_plan *plan;
  pselinv_stats before = PSELINV_STATS_INIT, after = PSELINV_STATS_INIT;
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  SUCCEEDS(pselinv_analyse(plan, &c.pattern, NULL, &options));
  SUCCEEDS(pselinv_get_stats(plan, &before));
  SUCCEEDS(invert_cube(plan, &c));
  SUCCEEDS(pselinv_get_stats(plan, &after));
  CHECK_BELOW(after.peak_bytes, 1.1 * before.predicted_bytes);
  CHECK_BELOW(before.predicted_bytes, 1.5 * after.peak_bytes);

  long held_kb = process_status("VmRSS:");
  SUCCEEDS(pselinv_destroy(plan));
  CHECK_BELOW(process_status("VmRSS:"), held_kb - after.peak_bytes / 1024 / 2);

  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  options.memory_limit = culprit ? before.predicted_bytes / 2 : 0;
  FAILS(analyse_and_invert(plan), MEMORY, "limit");
  options.memory_limit = before.predicted_bytes + before.predicted_bytes / 10;
  SUCCEEDS(analyse_and_invert(plan));
  check_cube(&c);
  SUCCEEDS(pselinv_destroy(plan));
}

int main(int argc, char **argv) {
  start();
  culprit = rank == ranks - 1;
  const char *variant = argc > 1 ? argv[1] : "";
  c = make_cube(strcmp(variant, "ladder") ? 24 : 14);
  if (!strcmp(variant, "data")) {
    options.threads = 2, options.symmetric = 1;
    test_rising_cap(RLIMIT_DATA, "VmData:");
  } else if (!strcmp(variant, "ladder")) {
    options.rung = PSELINV_RUNG_THRESHOLD;
    test_rising_cap(RLIMIT_AS, "VmSize:");
  } else {
    test_rising_cap(RLIMIT_AS, "VmSize:");
    test_plan_survives();
    test_prediction_and_limit();
  }
  free_cube(&c);
  return finish();
}
