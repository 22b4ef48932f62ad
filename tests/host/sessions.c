/* A communicator from an MPI session serves, in a program that never calls MPI_Init. */
#include "small.h"

#ifdef MPI_SESSION_NULL
static dense d;
static share s;

static void invert_and_destroy(pselinv_plan *plan) {
  SUCCEEDS(pselinv_analyse(plan, &s.pattern, NULL, NULL));
  check_real_inverse(plan, &d, &s);
  SUCCEEDS(pselinv_destroy(plan));
}

/* A density plan splits its communicator. */
static void test_splitting(MPI_Comm comm) {
  pselinv_plan *plan;
  SUCCEEDS(pselinv_create(comm, &plan));
  SUCCEEDS(pselinv_density_analyse(plan, &s.pattern, NULL, 0, 0));
  SUCCEEDS(pselinv_destroy(plan));
}

/* Destroying a plan must free its communicators: MPICH has about 2,000. */
static void test_communicators_are_freed(MPI_Comm comm) {
  for (int i = 0; i < 1100; i++) {
    pselinv_plan *plan;
    SUCCEEDS(pselinv_create(comm, &plan));
    SUCCEEDS(pselinv_destroy(plan));
  }
}

int main(void) {
  MPI_Session session;
  MPI_Group group;
  MPI_Comm comm;
  MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
  MPI_Group_from_session_pset(session, "mpi://WORLD", &group);
  MPI_Comm_create_from_group(group, "pselinv.test", MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &comm);
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  make_dense(&d, SYMMETRIC, 0, 1);
  make_share(&s, &d, (pselinv_pattern)PSELINV_PATTERN_INIT, comm);

  pselinv_plan *plan;
  SUCCEEDS(pselinv_create(comm, &plan));
  invert_and_destroy(plan);
  SUCCEEDS(pselinv_create_fortran(fortran_handle(comm), &plan));
  invert_and_destroy(plan);
  test_splitting(comm);
  if (ranks == 1) test_communicators_are_freed(comm);
  FAILS_HERE(pselinv_create(MPI_COMM_WORLD, &plan), MPI, "not been started");

  MPI_Comm_free(&comm);
  MPI_Group_free(&group);
  return MPI_Session_finalize(&session);
}
#else
int main(void) { return 77; } /* this MPI has no sessions */
#endif
