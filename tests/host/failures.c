/* MPI fails on the last rank alone. While it still delivers, all ranks return the error. With the argument "refused" or
 * "lost", that rank's sends fail or vanish from then on, and the host's error handler must end the job. */
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cube.h"

enum { SEND, RECEIVE, TEST, BROADCAST, KINDS };
static long calls[KINDS], failing_call = -1;
static int failing_kind, has_failed;
static const char *afterwards = "";

static int fails(int kind) {
  if (calls[kind]++ != failing_call || kind != failing_kind || rank != ranks - 1) return 0;
  return has_failed = 1;
}

int MPI_Isend(const void *buf, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request) {
  return fails(SEND) ? MPI_ERR_OTHER : PMPI_Isend(buf, count, type, peer, tag, comm, request);
}

int MPI_Issend(const void *buf, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request) {
  if (has_failed && !strcmp(afterwards, "refused")) return MPI_ERR_OTHER;
  if (has_failed && !strcmp(afterwards, "lost")) tag = 12345;
  return PMPI_Issend(buf, count, type, peer, tag, comm, request);
}

int MPI_Irecv(void *buf, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request) {
  return fails(RECEIVE) ? MPI_ERR_OTHER : PMPI_Irecv(buf, count, type, peer, tag, comm, request);
}

int MPI_Testsome(int count, MPI_Request requests[], int *done, int indices[], MPI_Status statuses[]) {
  return fails(TEST) ? MPI_ERR_OTHER : PMPI_Testsome(count, requests, done, indices, statuses);
}

int MPI_Ibcast(void *buf, int count, MPI_Datatype type, int root, MPI_Comm comm, MPI_Request *request) {
  return fails(BROADCAST) ? MPI_ERR_OTHER : PMPI_Ibcast(buf, count, type, root, comm, request);
}

static void end_job(MPI_Comm *comm, int *code, ...) {
  (void)comm;
  printf("the host's handler got %s\n", *code == MPI_ERR_OTHER && *afterwards ? "the error" : "called in vain");
  fflush(stdout);
  /* MPICH's launcher drops what it has not yet read when the job ends. */
  for (int unread; !ioctl(STDOUT_FILENO, FIONREAD, &unread) && unread > 0;) sched_yield();
  MPI_Abort(MPI_COMM_WORLD, 1);
}

static cube c;

/* A rank that finishes a call before it hears of the failure gets the error from its next one. */
static int invert(int kind, long call) {
  pselinv_plan *plan;
  memset(calls, 0, sizeof calls);
  failing_kind = kind, failing_call = call, has_failed = 0;
  int status = pselinv_create(MPI_COMM_WORLD, &plan);
  if (!status) status = pselinv_analyse(plan, &c.pattern, NULL, NULL);
  if (!status) status = invert_cube(plan, &c);
  failing_call = -1;
  if (!status) status = pselinv_agree(plan, PSELINV_SUCCESS, "");
  if (status) FAILS_HERE(status, MPI, "MPI reported an error"); /* before the next call replaces the message */
  if (status && plan) FAILS_HERE(invert_cube(plan, &c), MPI, "MPI reported an error");
  SUCCEEDS(pselinv_destroy(plan));
  return status;
}

int main(int argc, char **argv) {
  enum { POINTS = 8 };
  start();
  afterwards = argc > 1 ? argv[1] : "";
  MPI_Errhandler handler;
  MPI_Comm_create_errhandler(end_job, &handler);
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
  c = make_cube(11);

  long usual[KINDS];
  SUCCEEDS(invert(SEND, -1));
  memcpy(usual, calls, sizeof usual);
  usual[TEST] = 2; /* the number of polls varies */
  for (int kind = 0; kind < KINDS; kind++)
    for (int point = 0; point < POINTS; point++) FAILS(invert(kind, usual[kind] * point / POINTS), MPI, "MPI reported an error");

  /* No stray message reaches a new plan. */
  SUCCEEDS(invert(SEND, -1));
  check_cube(&c);
  free_cube(&c);
  return finish();
}
