#include "spy.h"

#include <sys/syscall.h>
#include <unistd.h>

#include "harness.h"

spy_counts spy;
int spy_forbids_world;

static void observe(MPI_Comm comm) {
  CHECK(syscall(SYS_gettid) == getpid());
  CHECK(!spy_forbids_world || comm != MPI_COMM_WORLD);
  spy.calls++;
}

#define WATCH(name, effect, on, parameters, arguments) \
  int MPI_##name parameters {                          \
    observe(on);                                       \
    effect;                                            \
    return PMPI_##name arguments;                      \
  }

#define WATCH_TRANSFER(name, buffer)                                                                            \
  WATCH(name, (CHECK(tag >= 0 && tag <= 32767 && peer >= 0), spy.requests++), comm,                              \
        (buffer buf, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request),     \
        (buf, count, type, peer, tag, comm, request))

#define WATCH_ALL_TO_ALL(name)                                                                                  \
  WATCH(name, spy.requests++, comm,                                                                             \
        (const void *send, int sent, MPI_Datatype send_type, void *recv, int received, MPI_Datatype recv_type,  \
         MPI_Comm comm, MPI_Request *request),                                                                  \
        (send, sent, send_type, recv, received, recv_type, comm, request))

WATCH_TRANSFER(Isend, const void *)
WATCH_TRANSFER(Issend, const void *)
WATCH_TRANSFER(Irecv, void *)
WATCH_ALL_TO_ALL(Iallgather)
WATCH_ALL_TO_ALL(Ialltoall)
WATCH(Ibarrier, spy.requests++, comm, (MPI_Comm comm, MPI_Request *request), (comm, request))
WATCH(Ibcast, spy.requests++, comm, (void *buf, int count, MPI_Datatype type, int root, MPI_Comm comm, MPI_Request *request),
      (buf, count, type, root, comm, request))
WATCH(Comm_dup, spy.communicators++, comm, (MPI_Comm comm, MPI_Comm *copy), (comm, copy))
WATCH(Comm_split, spy.communicators++, comm, (MPI_Comm comm, int color, int key, MPI_Comm *part), (comm, color, key, part))
WATCH(Comm_free, spy.communicators--, *comm, (MPI_Comm *comm), (comm))
WATCH(Comm_get_errhandler, spy.error_handlers++, comm, (MPI_Comm comm, MPI_Errhandler *handler), (comm, handler))
WATCH(Errhandler_free, spy.error_handlers--, MPI_COMM_NULL, (MPI_Errhandler *handler), (handler))

int MPI_Test(MPI_Request *request, int *done, MPI_Status *status) {
  observe(MPI_COMM_NULL);
  int code = PMPI_Test(request, done, status);
  spy.requests -= *done;
  return code;
}

int MPI_Testsome(int count, MPI_Request requests[], int *done, int indices[], MPI_Status statuses[]) {
  observe(MPI_COMM_NULL);
  int code = PMPI_Testsome(count, requests, done, indices, statuses);
  if (*done != MPI_UNDEFINED) spy.requests -= *done;
  return code;
}
