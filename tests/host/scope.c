/* A library in a scope keeps its own functions, and shares the host's libc, from its constructor on. */
#define _GNU_SOURCE
#include "scope.h"

#include <assert.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "scope_guest.h"

const char *owner(void) { return "host"; }

static int stack_is_executable(void) {
  FILE *maps = fopen("/proc/self/maps", "r");
  int executable = 0;
  for (char line[4096]; fgets(line, sizeof line, maps);) executable |= strstr(line, "[stack]") && strstr(line, " rwxp ");
  fclose(maps);
  return executable;
}

/* The argument is the path of scope_guest.c's library. */
int main(int argc, char **argv) {
  assert(argc == 2);
  const char *files[] = {argv[1], "libpselinv_absent.so"}, *reason = NULL;
  assert(!pselinv_open_scope(files, 2, &reason) && strstr(reason, files[1]));

  void *scope = pselinv_open_scope(files, 1, &reason);
  assert(scope && !dlsym(RTLD_DEFAULT, "seen") && !stack_is_executable());
  const guests_view *seen = dlsym(scope, "seen");
  assert(!strcmp(seen->owner, "guest"));
  assert(seen->environment == &environ && seen->errors == &stderr && seen->first_variable == environ[0]);
  free(seen->block);
  return 0;
}
