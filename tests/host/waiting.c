/* All ranks share one core. While one of them works, those that wait for it leave it the core. */
#define _GNU_SOURCE
#include <sched.h>
#include <string.h>

#include "cube.h"

static const double delay = 0.4; /* processor seconds */
static const char *slow_phase;   /* or NULL, for the host's own work between calls */
static int delays;

static void work(void) {
  for (double until = cpu_seconds() + delay; cpu_seconds() < until;) continue;
  delays++;
}

static void work_in_phase(const char *phase, double done, void *context) {
  (void)done, (void)context;
  if (slow_phase && !delays && !strcmp(phase, slow_phase)) work();
}

/* The processor time of one inversion on this rank. */
static double cost(cube *c, int slow) {
  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.plain_layout = 1, options.progress = slow ? work_in_phase : NULL;
  double before = cpu_seconds();
  delays = 0;
  if (slow && !slow_phase) work();
  SUCCEEDS(pselinv_once_real(MPI_COMM_WORLD, &c->pattern, &options, c->values, PSELINV_SELECT_TRANSPOSED, c->out, NULL));
  CHECK(delays == slow);
  return cpu_seconds() - before;
}

int main(void) {
  start();
  int core = sched_getcpu();
  MPI_Bcast(&core, 1, MPI_INT, 0, MPI_COMM_WORLD);
  cpu_set_t cpus;
  CPU_ZERO(&cpus);
  CPU_SET(core, &cpus);
  CHECK(!sched_setaffinity(0, sizeof cpus, &cpus));

  cube c = make_cube(8);
  double undelayed = cost(&c, 0);
  const char *phases[] = {NULL, "analyse", "factor", "invert"};
  for (int k = 0; k < 4; k++) {
    slow_phase = phases[k];
    double spent_waiting = cost(&c, rank == 0) - undelayed;
    /* A rank that spins gets as much of the core as the one that works. */
    if (rank > 0) CHECK_BELOW(spent_waiting, delay / 4);
  }
  check_cube(&c);
  free_cube(&c);
  return finish();
}
