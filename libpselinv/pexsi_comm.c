//go:build !nompi

/* PEXSI's conversion of a Fortran communicator. MPI 5's standard ABI has its own name for that. */
#include "pexsi_bridge.h"

MPI_Comm f2c_comm(int *Fcomm) {
  if (!Fcomm) return MPI_COMM_NULL;
#ifdef MPI_ABI_VERSION
  return MPI_Comm_fromint(*Fcomm);
#else
  return MPI_Comm_f2c(*Fcomm);
#endif
}
