/* Watches MPI calls through the profiling interface. Each must come from the thread that runs main, keep to the tags
 * that every MPI has, and leave a buffer alone while it is being sent. */
#ifndef SPY_H
#define SPY_H

typedef struct {
  long calls, longest_message;
  long communicators, requests, error_handlers; /* live ones */
} spy_counts;

extern spy_counts spy;

/* While set, a call on MPI_COMM_WORLD fails the test. */
extern int spy_forbids_world;

/* With this many live communicators, MPI refuses another. */
extern long spy_communicator_limit;

#endif
