#define _GNU_SOURCE
#include "scope_guest.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

guests_view seen;

const char *owner(void) { return "guest"; }

/* libgomp 13.1 reads environ here, and libgfortran frees what libc has allocated. */
__attribute__((constructor)) static void look(void) {
  char *volatile copy = strdup(environ[0]);
  free(copy);
  seen = (guests_view){owner(), environ[0], &environ, &stderr, malloc(1)};
}
