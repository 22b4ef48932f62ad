/* Opens the shared libraries that libpselinv calls, out of the host's sight.
 *
 * A linked library joins the one namespace of the process, where the first definition of a name or a soname serves
 * all: a host's 64-bit METIS would get our calls, or our BLAS the host's. So they are opened by their paths, in a scope
 * of their own, and their functions are defined here as hidden jumps. cmake/Isolation.cmake writes the lists. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "private_lists.h"
#include "scope.h"

#if defined(__x86_64__)
#define JUMP_THROUGH(slot) "jmp *" slot "(%rip)"
#elif defined(__aarch64__)
#define JUMP_THROUGH(slot) "adrp x16, " slot "\n ldr x16, [x16, :lo12:" slot "]\n br x16"
#endif

#define HIDDEN __attribute__((visibility("hidden")))
#define DEFINE(need, name)                                                                               \
  HIDDEN __attribute__((used)) void *pselinv_slot_##name;                                                \
  __asm__(".pushsection .text\n .p2align 2\n .globl " #name "\n .hidden " #name "\n .type " #name        \
          ", %function\n" #name ": " JUMP_THROUGH("pselinv_slot_" #name) "\n .popsection");
FUNCTIONS(DEFINE)

/* An optional function is one that only some BLAS have, such as their thread controls. */
enum { REQUIRED, OPTIONAL };

#define ENTRY(need, name) {need, #name, &pselinv_slot_##name},
static const struct {
  int need;
  const char *name;
  void **slot;
} functions[] = {FUNCTIONS(ENTRY)};

/* In the order in which they are searched. */
static const struct {
  const char *path, *soname;
} libraries[] = {LIBRARIES};

enum { FUNCTION_COUNT = sizeof functions / sizeof *functions, LIBRARY_COUNT = sizeof libraries / sizeof *libraries };

/* Why a library could not be opened, or "". Every entry point refuses with it. */
HIDDEN char pselinv_open_failure[512];

static long absent(void) { return 0; }

/* What the loader does when a function is called that its library has lost since the build. */
static void lost(void) {
  fputs("pselinv: symbol lookup error: a library lacks a function that it had when pselinv was built\n", stderr);
  abort();
}

/* The folders in which the loader would seek a library for us, our run path among them, or NULL. */
static Dl_serinfo *search_path(void) {
  Dl_info unused;
  Dl_serinfo sizes, *folders;
  void *self;
  if (!dladdr1(libraries, &unused, &self, RTLD_DL_LINKMAP) || dlinfo(self, RTLD_DI_SERINFOSIZE, &sizes)) return NULL;
  if (!(folders = malloc(sizes.dls_size))) return NULL;
  folders->dls_size = sizes.dls_size, folders->dls_cnt = sizes.dls_cnt;
  dlinfo(self, RTLD_DI_SERINFO, folders);
  return folders;
}

/* Returns where a library is, which may differ from machine to machine. The bare soname leaves it to the loader's cache. */
static const char *locate(int library, const Dl_serinfo *folders, char path[PATH_MAX]) {
  if (!access(libraries[library].path, R_OK)) return libraries[library].path;
  for (unsigned k = 0; folders && k < folders->dls_cnt; k++) {
    snprintf(path, PATH_MAX, "%s/%s", folders->dls_serpath[k].dls_name, libraries[library].soname);
    if (!access(path, R_OK)) return path;
  }
  return libraries[library].soname;
}

static void *open_scope(void) {
  char paths[LIBRARY_COUNT][PATH_MAX];
  const char *files[LIBRARY_COUNT], *reason;
  Dl_serinfo *folders = search_path();
  for (int i = 0; i < LIBRARY_COUNT; i++) files[i] = locate(i, folders, paths[i]);
  free(folders);
  void *scope = pselinv_open_scope(files, LIBRARY_COUNT, &reason);
  if (!scope)
    snprintf(pselinv_open_failure, sizeof pselinv_open_failure,
             "pselinv needs a library that it was built with, and cannot load it: %s", reason);
  return scope;
}

/* The priority puts this before the start of Go's runtime. */
__attribute__((constructor(101))) static void open_libraries(void) {
  const int hosts_errno = errno;
  void *scope = open_scope();
  for (int k = 0; k < FUNCTION_COUNT; k++) {
    const int optional = functions[k].need == OPTIONAL;
    void *address = scope ? dlsym(scope, functions[k].name) : NULL;
    if (!address && optional) address = dlsym(RTLD_DEFAULT, functions[k].name);
    *functions[k].slot = address ? address : optional ? __extension__(void *) absent : __extension__(void *) lost;
  }
  dlerror(); /* the host must not find our failed look-ups there */
  errno = hosts_errno;
}
