/* Watches MPI calls through the profiling interface. Each must come from the thread that runs main. */
#ifndef SPY_H
#define SPY_H

typedef struct {
  long calls, communicators, requests, error_handlers; /* all but the first count the live ones */
} spy_counts;

extern spy_counts spy;

/* While set, a call on MPI_COMM_WORLD fails the test. */
extern int spy_forbids_world;

#endif
