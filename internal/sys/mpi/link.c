//go:build !nompi

/* Making and freeing links. */
#include <stdlib.h>

#include "binding.h"

/* MPI_Comm_dup would spin, and keep the core from the ranks that it waits for. A lone rank waits for none,
 * and must not poll: in a session of one process, MPICH 4.0 has not started its network, and crashes. */
static int duplicate(mpi_link *listener, MPI_Comm comm, MPI_Comm *copy) {
  int size;
  TRY(MPI_Comm_size(comm, &size));
  if (size == 1) return MPI_Comm_dup(comm, copy);
  MPI_Request request;
  TRY(MPI_Comm_idup(comm, copy, &request));
  return pselinv_mpi_await(listener, &request);
}

/* Completes a link whose first communicator exists. */
static int furnish(mpi_link *listener, mpi_link *link) {
  MPI_Comm first = link->channels[CHANNEL_TRANSFERS].comm, *second = &link->channels[CHANNEL_COLLECTIVES].comm;
  TRY(MPI_Comm_set_errhandler(first, MPI_ERRORS_RETURN));
  TRY(MPI_Comm_rank(first, &link->rank));
  TRY(MPI_Comm_size(first, &link->size));
  TRY(duplicate(listener, first, second));
  return MPI_Comm_set_errhandler(*second, MPI_ERRORS_RETURN);
}

int pselinv_mpi_adopt(const MPI_Comm *handle, mpi_link *link) {
  TRY(pselinv_mpi_check_handle(handle));
  MPI_Comm comm = *handle, *first = &link->channels[CHANNEL_TRANSFERS].comm;
  int inter;
  TRY(MPI_Comm_test_inter(comm, &inter));
  if (inter) return LINK_INTER;
  link->root = link;

  /* Running out of communicators must not abort the host. There is no channel for a notice yet, so an error is returned
   * only if it turns out that every rank has one. */
  TRY(MPI_Comm_get_errhandler(comm, &link->hosts_handler));
  MPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);
  int code = duplicate(NULL, comm, first), has_first = !code;
  if (has_first) code = furnish(NULL, link);
  int stranded = code && !pselinv_mpi_all_failed(comm);
  MPI_Comm_set_errhandler(comm, link->hosts_handler);
  if (stranded) MPI_Comm_call_errhandler(comm, code);
  if (code && has_first && !stranded) MPI_Comm_free(first);
  if (code) MPI_Errhandler_free(&link->hosts_handler);
  return code;
}

int pselinv_mpi_split(mpi_link *parent, int color, int key, mpi_link *link) {
  MPI_Comm comm = parent->channels[CHANNEL_COLLECTIVES].comm;
  link->root = parent->root, link->synchronous = parent->synchronous, link->piece_bytes = parent->piece_bytes;
  if (parent->size > 1) TRY(pselinv_mpi_assemble(parent, comm));
  TRY(MPI_Comm_split(comm, color, key, &link->channels[CHANNEL_TRANSFERS].comm));
  return furnish(parent, link);
}

/* A borrower does not look for a notice, so its errors go straight to the host's handler. */
MPI_Comm *pselinv_mpi_lend(mpi_link *link) {
  MPI_Comm *comm = &link->channels[CHANNEL_COLLECTIVES].comm;
  MPI_Comm_set_errhandler(*comm, link->root->hosts_handler);
  return comm;
}

/* Gives up what a failed call has left in flight. A send cannot be taken back, nor can a receive that has begun. */
void pselinv_mpi_drop_requests(mpi_link *link) {
  for (mpi_channel *channel = link->channels; channel < link->channels + CHANNELS; channel++) {
    for (int i = 0; i < channel->count; i++) {
      if (channel->requests[i] == MPI_REQUEST_NULL) continue;
      if (!channel->pieces[i].sending) MPI_Cancel(&channel->requests[i]);
      MPI_Request_free(&channel->requests[i]);
    }
    channel->count = 0;
  }
}

void pselinv_mpi_free(mpi_link *link) {
  if (pselinv_mpi_state() != WORLD_FINALISED) {
    pselinv_mpi_drop_requests(link);
    for (int which = 0; which < CHANNELS; which++) MPI_Comm_free(&link->channels[which].comm);
    if (link == link->root) MPI_Errhandler_free(&link->hosts_handler);
  }
  for (mpi_channel *channel = link->channels; channel < link->channels + CHANNELS; channel++)
    free(channel->requests), free(channel->pieces), free(channel->indices), free(channel->finished);
  free(link);
}
