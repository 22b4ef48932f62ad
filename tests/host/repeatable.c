/* With options.deterministic, a later run gives the bits that an earlier one recorded, however its ranks are delayed. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "cube.h"

static void dawdle(const char *phase, double done, void *calls) {
  (void)phase, (void)done;
  struct timespec pause = {0, 1000000};
  if (++*(int *)calls % (5 + 3 * rank) == 0) nanosleep(&pause, NULL);
}

int main(int argc, char **argv) {
  (void)argv;
  start();
  int recording = argc > 1, calls = 0;
  char name[64];
  snprintf(name, sizeof name, "repeatable-%d-of-%d.bin", rank, ranks);
  FILE *record = fopen(name, recording ? "wb" : "rb");
  CHECK(record);
  cube c = make_cube(14), recorded = make_cube(14);
  size_t slots = c.slots;
  for (int variant = 0; variant < 4; variant++) {
    pselinv_plan *plan;
    pselinv_options options = PSELINV_OPTIONS_INIT;
    options.deterministic = 1, options.threads = 2, options.max_width = 24;
    options.symmetric = variant % 2, options.plain_layout = variant / 2;
    options.progress = recording ? NULL : dawdle, options.progress_context = &calls;
    SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
    SUCCEEDS(pselinv_analyse(plan, &c.pattern, NULL, &options));
    if (recording) SUCCEEDS(invert_cube(plan, &recorded));
    CHECK(slots == (recording ? fwrite(recorded.out, sizeof(double), slots, record)
                              : fread(recorded.out, sizeof(double), slots, record)));
    SUCCEEDS(invert_cube(plan, &c));
    CHECK(!memcmp(c.out, recorded.out, slots * sizeof(double)));
    check_cube(&c);
    SUCCEEDS(pselinv_destroy(plan));
  }
  CHECK(!fclose(record));
  free_cube(&c), free_cube(&recorded);
  return finish();
}
