/* The host's floating-point environment and random numbers neither reach the library nor are changed by it. */
#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

#include "cube.h"

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW | FE_INEXACT };

static unsigned vector_control(void) {
#ifdef __SSE2__
  return _mm_getcsr();
#else
  return 0;
#endif
}

static int invert_in_hostile_environment(cube *c, const pselinv_options *options) {
  fesetround(FE_UPWARD);
  feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(TRAPS);
#ifdef __SSE2__
  _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
  int traps = fegetexcept();
  unsigned control = vector_control();
  int status = pselinv_once_real(MPI_COMM_WORLD, &c->pattern, options, c->values, PSELINV_SELECT_TRANSPOSED, c->out, NULL);
  CHECK(fegetexcept() == traps && fegetround() == FE_UPWARD && !fetestexcept(FE_ALL_EXCEPT) && vector_control() == control);
  fesetenv(FE_DFL_ENV);
  return status;
}

int main(void) {
  start();
  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.deterministic = 1, options.threads = 2;
  cube c = make_cube(14), calm = make_cube(14);
  srand(5);
  int next_random = rand();
  srand(5);
  SUCCEEDS(invert_in_hostile_environment(&c, &options)); /* first, so that Go starts its threads from here */
  CHECK(rand() == next_random);
  check_cube(&c);

  feclearexcept(FE_ALL_EXCEPT);
  feraiseexcept(FE_DIVBYZERO);
  SUCCEEDS(pselinv_once_real(MPI_COMM_WORLD, &calm.pattern, &options, calm.values, PSELINV_SELECT_TRANSPOSED, calm.out, NULL));
  CHECK(fetestexcept(FE_ALL_EXCEPT) == FE_DIVBYZERO);
  CHECK(!memcmp(c.out, calm.out, c.slots * sizeof *c.out));

  c.values[0] = NAN;
  FAILS(invert_in_hostile_environment(&c, &options), NOT_FINITE, "");
  memset(c.values, 0, c.slots * sizeof *c.values);
  FAILS(invert_in_hostile_environment(&c, &options), SINGULAR, "singular");
  free_cube(&c), free_cube(&calm);
  return finish();
}
