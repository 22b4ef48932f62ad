#include "spy.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "harness.h"

spy_counts spy;
int spy_forbids_world;
long spy_communicator_limit = LONG_MAX;

static void observe(MPI_Comm comm) {
  static __thread int on_main_thread;
  if (!on_main_thread) CHECK((on_main_thread = syscall(SYS_gettid) == getpid()));
  CHECK(!spy_forbids_world || comm != MPI_COMM_WORLD);
  spy.calls++;
}

#define WATCH(name, effect, on, parameters, arguments) \
  int MPI_##name parameters {                          \
    observe(on);                                       \
    effect;                                            \
    return PMPI_##name arguments;                      \
  }

/* The sends in flight, each with a copy of its buffer. */
enum { MOST_SENDS = 1 << 14 };
static struct {
  const void *buf;
  void *copy;
  int bytes;
  MPI_Request request;
} sends[MOST_SENDS];
static int sends_in_flight;

static void note_transfer(int count, MPI_Datatype type, int tag, MPI_Comm comm) {
  observe(comm);
  CHECK(tag >= 0 && tag <= 32767 && type == MPI_BYTE);
  spy.requests++;
  if (count > spy.longest_message) spy.longest_message = count;
}

static void note_finished(MPI_Request request) {
  spy.requests--;
  for (int i = 0; i < sends_in_flight; i++) {
    if (sends[i].request != request) continue;
    CHECK(!sends[i].bytes || !memcmp(sends[i].buf, sends[i].copy, sends[i].bytes));
    free(sends[i].copy);
    sends[i] = sends[--sends_in_flight];
    return;
  }
}

/* Every send becomes a synchronous one, which holds its buffer longest and has a request of its own. */
int MPI_Issend(const void *buf, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request) {
  note_transfer(count, type, tag, comm);
  void *copy = malloc(count + 1u);
  CHECK(copy && sends_in_flight < MOST_SENDS);
  if (count) memcpy(copy, buf, count);
  int code = PMPI_Issend(buf, count, type, peer, tag, comm, request), at = sends_in_flight++;
  sends[at].buf = buf, sends[at].copy = copy, sends[at].bytes = count, sends[at].request = *request;
  return code;
}

int MPI_Isend(const void *buf, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request) {
  return MPI_Issend(buf, count, type, peer, tag, comm, request);
}

int MPI_Irecv(void *buf, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request) {
  note_transfer(count, type, tag, comm);
  return PMPI_Irecv(buf, count, type, peer, tag, comm, request);
}

#define WATCH_ALL_TO_ALL(name)                                                                                  \
  WATCH(name, spy.requests++, comm,                                                                             \
        (const void *send, int sent, MPI_Datatype send_type, void *recv, int received, MPI_Datatype recv_type,  \
         MPI_Comm comm, MPI_Request *request),                                                                  \
        (send, sent, send_type, recv, received, recv_type, comm, request))

WATCH_ALL_TO_ALL(Iallgather)
WATCH_ALL_TO_ALL(Ialltoall)
WATCH(Ibarrier, spy.requests++, comm, (MPI_Comm comm, MPI_Request *request), (comm, request))
WATCH(Ibcast, spy.requests++, comm, (void *buf, int count, MPI_Datatype type, int root, MPI_Comm comm, MPI_Request *request),
      (buf, count, type, root, comm, request))
WATCH(Comm_split, spy.communicators++, comm, (MPI_Comm comm, int color, int key, MPI_Comm *part), (comm, color, key, part))
WATCH(Comm_free, spy.communicators--, *comm, (MPI_Comm *comm), (comm))
WATCH(Comm_get_errhandler, spy.error_handlers++, comm, (MPI_Comm comm, MPI_Errhandler *handler), (comm, handler))
WATCH(Errhandler_free, spy.error_handlers--, MPI_COMM_NULL, (MPI_Errhandler *handler), (handler))

static int count_duplicate(MPI_Comm comm) {
  observe(comm);
  if (spy.communicators >= spy_communicator_limit) {
    MPI_Comm_call_errhandler(comm, MPI_ERR_INTERN);
    return 0;
  }
  spy.communicators++;
  return 1;
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm *copy) { return count_duplicate(comm) ? PMPI_Comm_dup(comm, copy) : MPI_ERR_INTERN; }

int MPI_Comm_idup(MPI_Comm comm, MPI_Comm *copy, MPI_Request *request) {
  if (!count_duplicate(comm)) return MPI_ERR_INTERN;
  spy.requests++;
  return PMPI_Comm_idup(comm, copy, request);
}

int MPI_Test(MPI_Request *request, int *done, MPI_Status *status) {
  observe(MPI_COMM_NULL);
  MPI_Request before = *request;
  int code = PMPI_Test(request, done, status);
  if (*done) note_finished(before);
  return code;
}

int MPI_Testsome(int count, MPI_Request requests[], int *done, int indices[], MPI_Status statuses[]) {
  observe(MPI_COMM_NULL);
  MPI_Request before[count + 1];
  memcpy(before, requests, count * sizeof(MPI_Request));
  int code = PMPI_Testsome(count, requests, done, indices, statuses);
  for (int i = 0; *done != MPI_UNDEFINED && i < *done; i++) note_finished(before[indices[i]]);
  return code;
}
