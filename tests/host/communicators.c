/* The library shares MPI with its host: other plans, the host's messages, and plain MPI_Init. */
#include <limits.h>

#include "cube.h"
#include "small.h"
#include "spy.h"

static const pselinv_pattern csr = PSELINV_PATTERN_INIT;
static dense d[2];
static share s[2];

static pselinv_plan *analysed_plan(int which, unsigned seed, MPI_Comm comm) {
  pselinv_plan *plan;
  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.max_width = 3, options.plain_layout = 1; /* for many messages */
  make_dense(&d[which], GENERAL, 0, seed);
  make_share(&s[which], &d[which], csr, comm);
  SUCCEEDS(pselinv_create(comm, &plan));
  SUCCEEDS(pselinv_analyse(plan, &s[which].pattern, NULL, &options));
  return plan;
}

static void test_disjoint_communicators(void) {
  int color = rank % 2;
  MPI_Comm half;
  MPI_Comm_split(MPI_COMM_WORLD, color, -rank, &half);
  spy_forbids_world = 1;
  pselinv_plan *first = analysed_plan(0, 10 + color, half), *second = analysed_plan(1, 20 + color, half);
  MPI_Errhandler handler;
  MPI_Comm_get_errhandler(half, &handler);
  CHECK(handler == MPI_ERRORS_ARE_FATAL);
  MPI_Errhandler_free(&handler);
  MPI_Comm_free(&half); /* the plans have their own */
  for (int round = 0; round < 1 + 2 * color; round++) {
    SUCCEEDS(pselinv_factor_real(second, s[1].real_values));
    check_real_inverse(first, &d[0], &s[0]);
    double out[SLOTS];
    SUCCEEDS(pselinv_get_real(second, PSELINV_SELECT_TRANSPOSED, out));
    CHECK_BELOW(error_of(&d[1], &s[1], PSELINV_SELECT_TRANSPOSED, out, NULL), TOLERANCE);
  }
  SUCCEEDS(pselinv_destroy(first));
  SUCCEEDS(pselinv_destroy(second));
  spy_forbids_world = 0;
}

static void invert_on_world(void) {
  pselinv_plan *plan = analysed_plan(0, 1, MPI_COMM_WORLD);
  check_real_inverse(plan, &d[0], &s[0]);
  SUCCEEDS(pselinv_destroy(plan));
}

/* The host's own calls go to PMPI, past the spy. */
static void test_host_messages(void) {
  enum { TAGS = 64 };
  int next = (rank + 1) % ranks, previous = (rank + ranks - 1) % ranks, got = -1, done, sent[TAGS];
  MPI_Request wildcard, sends[TAGS];
  PMPI_Irecv(&got, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &wildcard);
  invert_on_world();
  PMPI_Test(&wildcard, &done, MPI_STATUS_IGNORE);
  CHECK(!done);
  MPI_Barrier(MPI_COMM_WORLD);

  for (int tag = 0; tag < TAGS; tag++) {
    sent[tag] = 1000 * rank + tag;
    PMPI_Isend(&sent[tag], 1, MPI_INT, next, tag < TAGS - 1 ? tag : 32767, MPI_COMM_WORLD, &sends[tag]);
  }
  invert_on_world();
  MPI_Wait(&wildcard, MPI_STATUS_IGNORE);
  for (int tag = 0; tag < TAGS; tag++) {
    if (tag > 0) MPI_Recv(&got, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    CHECK(got == 1000 * previous + tag);
  }
  for (int tag = 0; tag < TAGS; tag++) MPI_Wait(&sends[tag], MPI_STATUS_IGNORE);
  MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &done, MPI_STATUS_IGNORE);
  CHECK(!done);
}

/* The spy sees that MPI stays on this thread. */
static void test_threads_leave_mpi_alone(void) {
  cube c = make_cube(14);
  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.threads = 2, options.max_width = 16;
  SUCCEEDS(pselinv_once_real(MPI_COMM_WORLD, &c.pattern, &options, c.values, PSELINV_SELECT_TRANSPOSED, c.out, NULL));
  check_cube(&c);
  free_cube(&c);
}

/* A plan takes two communicators, and either may be refused. */
static void test_no_communicator_left(void) {
  for (int granted = 0; granted < 2; granted++) {
    pselinv_plan *plan;
    spy_communicator_limit = spy.communicators + granted;
    FAILS(pselinv_create(MPI_COMM_WORLD, &plan), MPI, "MPI reported an error");
    CHECK(!plan);
  }
  spy_communicator_limit = LONG_MAX;
  invert_on_world();
}

/* The numbers of docs/hosts.md. */
static void test_communicators_taken(void) {
  cube c = make_cube(4);
  pselinv_plan *plan;
  pselinv_density_request request = PSELINV_DENSITY_REQUEST_INIT;
  pselinv_density_channel channel = PSELINV_DENSITY_CHANNEL_INIT;
  pselinv_density_result result = PSELINV_DENSITY_RESULT_INIT;
  request.electrons = 20, request.temperature = 0.1, request.identity_overlap = 1, request.method = PSELINV_METHOD_POLES;
  channel.h = c.values, channel.dm = c.out;
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  SUCCEEDS(pselinv_analyse(plan, &c.pattern, NULL, NULL));
  SUCCEEDS(invert_cube(plan, &c));
  CHECK(spy.communicators == 2);
  SUCCEEDS(pselinv_density_analyse(plan, &c.pattern, NULL, 0, 1));
  CHECK(spy.communicators == 8);
  SUCCEEDS(pselinv_density_real(plan, &request, 1, &channel, &result));
  CHECK(spy.communicators == (ranks > 1 ? 12 : 8));
  SUCCEEDS(pselinv_destroy(plan));
  free_cube(&c);
}

int main(void) {
  start();
  test_disjoint_communicators();
  test_host_messages();
  test_threads_leave_mpi_alone();
  test_no_communicator_left();
  test_communicators_taken();
  CHECK(spy.calls > 20 && spy.communicators == 0 && spy.requests == 0 && spy.error_handlers == 0);
  return finish();
}
