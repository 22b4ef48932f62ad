/* A host's own BLAS and LAPACK, in which every routine ends the program. Isolation.cmake lists them in rivals.h. */
#include <stdio.h>
#include <stdlib.h>

static void rival(void) {
  fputs("pselinv called the host's BLAS or LAPACK\n", stderr);
  abort();
}

#define RIVAL(name) void name(void) __attribute__((alias("rival")));
#include "rivals.h"
