/* A thousand plans, some of which fail, leave no memory, thread or MPI handle behind. */
#include <limits.h>

#include "small.h"
#include "spy.h"

static dense d;
static share s;

static void cycle(int number) {
  pselinv_plan *plan;
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  SUCCEEDS(pselinv_analyse(plan, &s.pattern, NULL, NULL));
  check_real_inverse(plan, &d, &s);
  if (number % 10 == 0) {
    double zeros[SLOTS] = {0};
    FAILS_HERE(pselinv_compute_real(plan, zeros, PSELINV_SELECT_TRANSPOSED, zeros), SINGULAR, "singular");
  }
  SUCCEEDS(pselinv_destroy(plan));
}

/* The least over some cycles, since Go's garbage comes and goes. */
static long resident_kb_over(int cycles) {
  long least = LONG_MAX;
  for (int number = 0; number < cycles; number++) {
    cycle(number);
    long now = process_status("VmRSS:");
    if (number >= cycles / 2 && now < least) least = now;
  }
  return least;
}

int main(void) {
  start();
  make_dense(&d, GENERAL, 0, 1);
  make_share(&s, &d, (pselinv_pattern)PSELINV_PATTERN_INIT, MPI_COMM_WORLD);
  long early = resident_kb_over(300), threads = process_status("Threads:");
  resident_kb_over(400);
  long late = resident_kb_over(300);
  CHECK_BELOW(late - early, 2000);
  CHECK_BELOW(process_status("Threads:") - threads, 4);
  CHECK(spy.calls > 1000 && spy.communicators == 0 && spy.requests == 0 && spy.error_handlers == 0);
  return finish();
}
