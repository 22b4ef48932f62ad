/* Under MPI_THREAD_MULTIPLE, the host's threads each run plans of their own at the same time. */
#include <pthread.h>
#include <stdio.h>

#include "small.h"

enum { THREADS = 3, ROUNDS = 10 };

static struct worker {
  pthread_t thread;
  MPI_Comm comm;
  dense d;
  share s;
} workers[THREADS];

static void *work(void *argument) {
  struct worker *w = argument;
  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.max_width = 4;
  for (int round = 0; round < ROUNDS; round++) {
    pselinv_plan *plan;
    SUCCEEDS(pselinv_create(w->comm, &plan));
    SUCCEEDS(pselinv_analyse(plan, &w->s.pattern, NULL, &options));
    check_real_inverse(plan, &w->d, &w->s);
    SUCCEEDS(pselinv_destroy(plan));
  }
  return NULL;
}

int main(void) {
  int provided;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &provided);
  if (provided < MPI_THREAD_MULTIPLE) return finish(), puts("skipped, since this MPI lacks MPI_THREAD_MULTIPLE"), 77;
  for (struct worker *w = workers; w < workers + THREADS; w++) {
    MPI_Comm_dup(MPI_COMM_WORLD, &w->comm);
    make_dense(&w->d, GENERAL, 0, (unsigned)(w - workers));
    make_share(&w->s, &w->d, (pselinv_pattern)PSELINV_PATTERN_INIT, w->comm);
  }
  for (struct worker *w = workers; w < workers + THREADS; w++) CHECK(!pthread_create(&w->thread, NULL, work, w));
  for (struct worker *w = workers; w < workers + THREADS; w++) CHECK(!pthread_join(w->thread, NULL) && !MPI_Comm_free(&w->comm));
  return finish();
}
