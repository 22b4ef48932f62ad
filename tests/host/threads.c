/* The library takes the threads that the host allows, and hands the BLAS back as it found it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <string.h>
#include <time.h>

#include "cube.h"

static int (*blas_threads)(void);
static void (*set_blas_threads)(int);

static void watch_blas(const char *phase, double done, void *looks) {
  (void)phase, (void)done;
  CHECK(!blas_threads || blas_threads() == 1);
  ++*(int *)looks;
}

static int threads_used(int requested) {
  int looks = 0;
  cube c = make_cube(10);
  pselinv_options options = PSELINV_OPTIONS_INIT;
  pselinv_stats stats = PSELINV_STATS_INIT;
  options.threads = requested, options.progress = watch_blas, options.progress_context = &looks;
  SUCCEEDS(pselinv_once_real(MPI_COMM_WORLD, &c.pattern, &options, c.values, PSELINV_SELECT_TRANSPOSED, c.out, &stats));
  CHECK(rank > 0 || looks > 0);
  check_cube(&c);
  free_cube(&c);
  return stats.threads;
}

static void test_idle_plan_uses_no_core(void) {
  cube c = make_cube(10);
  pselinv_plan *plan;
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  SUCCEEDS(pselinv_analyse(plan, &c.pattern, NULL, NULL));
  SUCCEEDS(invert_cube(plan, &c));
  struct timespec pause = {0, 200000000};
  nanosleep(&pause, NULL); /* a new BLAS thread spins for a while */
  double before = cpu_seconds();
  nanosleep(&pause, NULL);
  CHECK_BELOW(cpu_seconds() - before, 0.05);
  SUCCEEDS(pselinv_destroy(plan));
  free_cube(&c);
}

static void *fail_elsewhere(void *unused) {
  FAILS_HERE(pselinv_release(NULL), PLAN, "plan");
  return unused;
}

static void test_messages_are_per_thread(void) {
  pthread_t thread;
  FAILS_HERE(pselinv_create(MPI_COMM_NULL, NULL), ARGUMENT, "MPI_COMM_NULL");
  CHECK(!pthread_create(&thread, NULL, fail_elsewhere, NULL) && !pthread_join(thread, NULL));
  CHECK(strstr(pselinv_message(), "MPI_COMM_NULL"));
}

/* OMP_NUM_THREADS is 2, and the launcher binds nothing. */
int main(void) {
  start();
  *(void **)&blas_threads = dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
  *(void **)&set_blas_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  cpu_set_t cpus;
  CHECK(!sched_getaffinity(0, sizeof cpus, &cpus));
  int share = CPU_COUNT(&cpus) >= ranks ? CPU_COUNT(&cpus) / ranks : 1;

  CHECK(threads_used(0) == (share < 2 ? 1 : 2));
  CHECK(threads_used(1) == 1);
  CHECK(threads_used(10000) <= share);
  test_idle_plan_uses_no_core();
  test_messages_are_per_thread();

  if (set_blas_threads) set_blas_threads(2);
  CPU_ZERO(&cpus);
  CPU_SET(sched_getcpu(), &cpus);
  CHECK(!sched_setaffinity(0, sizeof cpus, &cpus));
  CHECK(threads_used(0) == 1);
  CHECK(!blas_threads || blas_threads() == 2);
  return finish();
}
