#include "harness.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

int rank, ranks = 1;

static int report = STDERR_FILENO; /* a test may redirect the original */

void start(void) {
  MPI_Init(NULL, NULL);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  report = dup(STDERR_FILENO);
}

int finish(void) { return MPI_Finalize(); }

int fortran_handle(MPI_Comm comm) {
#ifdef MPI_ABI_VERSION
  return MPI_Comm_toint(comm);
#else
  return (int)MPI_Comm_c2f(comm);
#endif
}

long process_status(const char *label) {
  FILE *file = fopen("/proc/self/status", "r");
  CHECK(file);
  char line[256];
  long number = -1;
  while (fgets(line, sizeof line, file))
    if (!strncmp(line, label, strlen(label))) number = atol(line + strlen(label));
  fclose(file);
  CHECK(number >= 0);
  return number;
}

double cpu_seconds(void) { return (double)clock() / CLOCKS_PER_SEC; }

void fail(const char *file, int line, const char *format, ...) {
  char text[2048];
  va_list values;
  va_start(values, format);
  vsnprintf(text, sizeof text, format, values);
  va_end(values);
  dprintf(report, "%s:%d: rank %d of %d: %s\n", file, line, rank, ranks, text);
  _exit(1); /* the launcher ends the others */
}

void expect_status(const char *file, int line, int collective, int status, int wanted, const char *words) {
  const char *message = pselinv_message();
  if (status != wanted || (status && (!*message || !strstr(message, words))))
    fail(file, line, "got %s \"%s\", want %s \"%s\"", pselinv_status_name(status), status ? message : "",
         pselinv_status_name(wanted), words);
  if (!collective) return;
  char first[1024];
  snprintf(first, sizeof first, "%s", message);
  MPI_Bcast(first, sizeof first, MPI_CHAR, 0, MPI_COMM_WORLD);
  if (strcmp(first, message)) fail(file, line, "got \"%s\", but rank 0 got \"%s\"", message, first);
}
