/* Checks shared by the host programs. A failure prints its line and aborts all ranks. */
#ifndef HARNESS_H
#define HARNESS_H

#include <pselinv.h>

extern int rank, ranks; /* in MPI_COMM_WORLD */

/* Starts MPI with plain MPI_Init. */
void start(void);
int finish(void);

int fortran_handle(MPI_Comm comm);

/* A number from /proc/self/status, such as "VmRSS:" in kB. */
long process_status(const char *label);

/* The processor time of this process, on all its threads. */
double cpu_seconds(void);

void fail(const char *file, int line, const char *format, ...) __attribute__((format(printf, 3, 4), noreturn));
void expect_status(const char *file, int line, int collective, int status, int wanted, const char *words);

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, "%s", #condition))
#define CHECK_BELOW(value, bound) \
  ((value) < (bound) ? (void)0 : fail(__FILE__, __LINE__, "%s is %g, not below %g", #value, (double)(value), (double)(bound)))

#define SUCCEEDS(call) expect_status(__FILE__, __LINE__, 0, call, PSELINV_SUCCESS, "")
/* The call gives that error, and a message that holds the words and is the same on all ranks. */
#define FAILS(call, error, words) expect_status(__FILE__, __LINE__, 1, call, PSELINV_ERROR_##error, words)
#define FAILS_HERE(call, error, words) expect_status(__FILE__, __LINE__, 0, call, PSELINV_ERROR_##error, words)

#endif
