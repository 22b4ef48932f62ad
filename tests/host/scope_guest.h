/* What the library of scope_guest.c saw while it was loaded. */
#ifndef SCOPE_GUEST_H
#define SCOPE_GUEST_H

#include <stdio.h>

typedef struct {
  const char *owner, *first_variable;
  char ***environment;
  FILE **errors;
  void *block;
} guests_view;

#endif
