//go:build !nompi

/* MPI's own life. */
#include "binding.h"

int pselinv_mpi_state(void) {
  int started, finalised;
  MPI_Initialized(&started);
  MPI_Finalized(&finalised);
  return finalised ? WORLD_FINALISED : started ? WORLD_RUNNING : WORLD_UNSTARTED;
}

int pselinv_mpi_init(void) {
  int provided;
  return MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
}

int pselinv_mpi_finalize(void) {
  TRY(pselinv_mpi_assemble(NULL, MPI_COMM_WORLD));
  return MPI_Finalize();
}

void pselinv_mpi_abort(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

void pselinv_mpi_describe(int code, char *text) {
  int length;
  MPI_Error_string(code, text, &length);
}

MPI_Comm pselinv_mpi_world(void) { return MPI_COMM_WORLD; }
