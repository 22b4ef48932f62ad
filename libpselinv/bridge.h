/* What the Go half needs from C. */
#ifndef PSELINV_BRIDGE_H
#define PSELINV_BRIDGE_H

#include "pselinv.h"

#pragma GCC visibility push(hidden)

/* The scalar type of a call's arrays. */
enum { BRIDGE_REAL, BRIDGE_COMPLEX };

void pselinv_bridge_set_message(const char *text, size_t length);
void pselinv_bridge_progress(pselinv_progress progress, const char *phase, double done, uintptr_t context);

#pragma GCC visibility pop

#endif
