/* Makes any MPI's header look like that of MPI 5's standard ABI, as far as Fortran's handles go. */
#include <mpi.h>

#ifndef MPI_ABI_VERSION
#define MPI_ABI_VERSION 1
MPI_Comm MPI_Comm_fromint(int comm);
int MPI_Comm_toint(MPI_Comm comm);
#endif

#undef MPI_Fint
#undef MPI_Comm_c2f
#undef MPI_Comm_f2c
#pragma GCC poison MPI_Fint MPI_Comm_c2f MPI_Comm_f2c
