//go:build !nompi

/* The host's handles. Nothing here calls MPI before it is known to be running. */
#include "binding.h"

/* MPI 5's standard ABI has no Fortran conversions. Its integers serve as Fortran's handles. */
static MPI_Comm from_integer(int handle) {
#ifdef MPI_ABI_VERSION
  return MPI_Comm_fromint(handle);
#else
  return MPI_Comm_f2c(handle);
#endif
}

static int is_null(MPI_Comm comm) { return comm == MPI_COMM_NULL || comm == (MPI_Comm)0; }

static int is_predefined(MPI_Comm comm) { return is_null(comm) || comm == MPI_COMM_WORLD || comm == MPI_COMM_SELF; }

/* Open MPI numbers its predefined communicators from 0. Elsewhere they have the same value in both languages. */
static int is_predefined_integer(int handle) {
#if defined(OPEN_MPI) && !defined(MPI_ABI_VERSION)
  return handle <= 2;
#else
  return is_predefined((MPI_Comm)(intptr_t)handle);
#endif
}

/* MPI_Initialized need not know of sessions. Without MPI_Init, a communicator that is not predefined has come from one. */
static int check_running(int predefined) {
#ifdef MPI_SESSION_NULL
  const int has_sessions = 1;
#else
  const int has_sessions = 0;
#endif
  const int state = pselinv_mpi_state();
  if (state == WORLD_FINALISED) return LINK_FINALISED;
  return state == WORLD_RUNNING || (has_sessions && !predefined) ? MPI_SUCCESS : LINK_UNSTARTED;
}

int pselinv_mpi_check_handle(const MPI_Comm *comm) {
  TRY(check_running(is_predefined(*comm)));
  return is_null(*comm) ? LINK_NULL : MPI_SUCCESS;
}

int pselinv_mpi_from_fortran(int handle, MPI_Comm *comm) {
  TRY(check_running(is_predefined_integer(handle)));
  *comm = from_integer(handle);
  return MPI_SUCCESS;
}
