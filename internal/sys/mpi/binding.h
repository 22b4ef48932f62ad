/* The C half of the binding: every MPI call, behind types that are the same for all MPIs, except MPI_Comm.
 * Functions return an MPI error code, or one of the negative codes below. */
#ifndef PSELINV_MPI_BINDING_H
#define PSELINV_MPI_BINDING_H

#include <mpi.h>
#include <stddef.h>
#include <stdint.h>

#pragma GCC visibility push(hidden)

#define TRY(call)                           \
  do {                                      \
    int code_ = (call);                     \
    if (code_ != MPI_SUCCESS) return code_; \
  } while (0)

enum {
  LINK_NO_MEMORY = -1,
  LINK_NULL = -2,
  LINK_INTER = -3,
  LINK_IDLE = -4,
  LINK_NOTIFIED = -5, /* another rank has failed, and the root's notice says how */
  LINK_UNSTARTED = -6,
  LINK_FINALISED = -7
};
enum { WORLD_UNSTARTED, WORLD_RUNNING, WORLD_FINALISED };
enum { CHANNEL_TRANSFERS, CHANNEL_COLLECTIVES, CHANNELS };

/* On the collectives' channel. They keep clear of the low tags that a borrower of it uses. */
enum { TAG_COLLECTIVE = 32767, TAG_NOTICE = 32766 };

/* The address of memory that MPI may pin. */
typedef struct {
  uintptr_t address;
} mpi_buffer;

/* A communicator and its requests in flight. pieces[i] describes requests[i], and those of one message are neighbours. */
typedef struct {
  MPI_Comm comm;
  int count, capacity;
  MPI_Request *requests;
  struct piece {
    int64_t id, serial;
    uintptr_t address;
    int sending;
  } *pieces;
  int *indices;
  int64_t *finished; /* ids, from the latest pselinv_mpi_test */
  int finished_count;
  int64_t serial;
} mpi_channel;

typedef struct {
  int code;
  char message[400];
} mpi_notice;

/* A group of ranks. Collectives have a channel of their own, so that transfers keep all the tags. */
typedef struct mpi_link {
  mpi_channel channels[CHANNELS];
  int rank, size, synchronous;
  size_t piece_bytes;

  /* The link that was made from the host's communicator. It outlives those split from it, and it alone uses the rest. */
  struct mpi_link *root;
  MPI_Errhandler hosts_handler;
  mpi_notice sent, received;
  unsigned polls;
} mpi_link;

/* world.c */
int pselinv_mpi_state(void);
int pselinv_mpi_init(void);
int pselinv_mpi_finalize(void);
void pselinv_mpi_abort(int status);
void pselinv_mpi_describe(int code, char *text);
MPI_Comm pselinv_mpi_world(void);

/* handles.c */
int pselinv_mpi_check_handle(const MPI_Comm *comm);
int pselinv_mpi_from_fortran(int handle, MPI_Comm *comm);

/* link.c */
int pselinv_mpi_adopt(const MPI_Comm *handle, mpi_link *link);
int pselinv_mpi_split(mpi_link *parent, int color, int key, mpi_link *link);
MPI_Comm *pselinv_mpi_lend(mpi_link *link);
void pselinv_mpi_drop_requests(mpi_link *link);
void pselinv_mpi_free(mpi_link *link);

/* transfer.c */
int pselinv_mpi_start(mpi_link *link, int channel, int sending, mpi_buffer buf, size_t bytes, int peer, int tag, int64_t id);
int pselinv_mpi_test(mpi_link *link, int blocking);
int pselinv_mpi_drain(mpi_link *link);
int pselinv_mpi_bcast(mpi_link *link, mpi_buffer buf, int bytes, int root);
int pselinv_mpi_allgather(mpi_link *link, mpi_buffer mine, mpi_buffer all, int bytes);
int pselinv_mpi_alltoall(mpi_link *link, mpi_buffer send, mpi_buffer recv, int bytes);

/* wait.c. A null link waits without looking for a notice. */
int pselinv_mpi_await(mpi_link *link, MPI_Request *request);
int pselinv_mpi_assemble(mpi_link *link, MPI_Comm comm);

/* failure.c */
int pselinv_mpi_listen(mpi_link *link);
void pselinv_mpi_announce(mpi_link *root, int code);
int pselinv_mpi_all_failed(MPI_Comm comm);

#pragma GCC visibility pop

#endif
