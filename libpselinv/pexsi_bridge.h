/* What the Go half of PEXSI's interface needs from C. */
#ifndef PSELINV_PEXSI_BRIDGE_H
#define PSELINV_PEXSI_BRIDGE_H

#include "bridge.h"
#include "c_pexsi_interface.h"

/* The call of a plan's routine. Arrays travel as integers: hosts pass uninitialised pointers where an array is
 * unread, and Go would end the process on finding one in a pointer variable. */
typedef struct {
  const char *routine;
  PPEXSIPlan plan;
  PPEXSIOptions *options;
  int scalar;
  int *info;
} pexsi_call;

/* A communicator in either language; the other field is null. */
typedef struct {
  MPI_Comm *c;
  int *fortran;
} pexsi_comm;

#endif
