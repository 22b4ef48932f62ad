/* A scope is a set of shared libraries that find their functions in each other, and the C library's in the process. */
#ifndef PSELINV_SCOPE_H
#define PSELINV_SCOPE_H

/* Loads the files, and returns a handle for dlsym that searches them in order. On failure it returns NULL and the reason. */
__attribute__((visibility("hidden"))) void *pselinv_open_scope(const char *const *files, int count, const char **reason);

#endif
