/* Counts that outgrow MPI's tags, one message, or 32 bits. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "harness.h"
#include "spy.h"

/* Arrows along the diagonal, each with a full first row and column. In their natural order they fill in completely. */
typedef struct {
  pselinv_pattern pattern;
  int *pointers, *indices, slots;
  double *values, *wanted;
} arrows;

static void add(arrows *a, int column, double value, double wanted) {
  a->indices[a->slots] = column, a->values[a->slots] = value, a->wanted[a->slots++] = wanted;
}

static arrows make_arrows(int number, int width) {
  int64_t n = (int64_t)number * width;
  int first = (int)(n * rank / ranks), count = (int)(n * (rank + 1) / ranks) - first;
  size_t room = 3 * (size_t)count + width;
  arrows a = {PSELINV_PATTERN_INIT, calloc(room, sizeof(int)),    calloc(room, sizeof(int)),
              0,                    calloc(room, sizeof(double)), calloc(room, sizeof(double))};
  CHECK(a.pointers && a.indices && a.values && a.wanted);
  const double across = 1, down = -0.5, schur = width - (width - 1) * across * down;
  for (int row = first; row < first + count; row++) {
    int tip = row - row % width;
    if (row == tip) {
      add(&a, tip, width, 1 / schur);
      for (int j = 1; j < width; j++) add(&a, tip + j, across, -down / schur);
    } else {
      add(&a, tip, down, -across / schur);
      add(&a, row, 1, 1 + across * down / schur);
    }
    a.pointers[row - first + 1] = a.slots;
  }
  a.pattern.n = n, a.pattern.first = first, a.pattern.count = count;
  a.pattern.pointers = a.pointers, a.pattern.indices = a.indices;
  return a;
}

static int invert(int number, int width, pselinv_options options, pselinv_stats *stats) {
  arrows a = make_arrows(number, width);
  options.ordering = PSELINV_ORDERING_NATURAL;
  int status = pselinv_once_real(MPI_COMM_WORLD, &a.pattern, &options, a.values, PSELINV_SELECT_TRANSPOSED, a.values, stats);
  for (int k = 0; !status && k < a.slots; k++) CHECK_BELOW(fabs(a.values[k] / a.wanted[k] - 1), 1e-11);
  free(a.pointers), free(a.indices), free(a.values), free(a.wanted);
  return status;
}

static const pselinv_options defaults = PSELINV_OPTIONS_INIT;
static pselinv_stats stats = PSELINV_STATS_INIT;

static void test_more_supernodes_than_tags(void) {
  pselinv_options options = defaults;
  options.max_width = 1, options.plain_layout = 1;
  SUCCEEDS(invert(17000, 2, options, &stats));
  CHECK(stats.supernodes > 32768 && stats.messages_sent + stats.messages_received > 0);
}

/* PSELINV_MAX_MESSAGE_BYTES stands in for MPI's 2 GiB. */
static void test_long_messages_go_in_pieces(void) {
  pselinv_options options = defaults;
  options.max_width = 64, options.plain_layout = 1;
  SUCCEEDS(invert(1, 400, options, &stats));
  CHECK(spy.longest_message == 4099 && stats.bytes_sent > 4099 * stats.messages_sent);
}

static void test_entries_beyond_32_bits_are_counted(void) {
  const int64_t n = 68000;
  pselinv_options options = defaults;
  options.memory_limit = 1 << 30, options.max_width = 1024;
  FAILS(invert(1, n, options, &stats), MEMORY, "limit");
  CHECK(stats.factor_entries >= n * n && stats.factor_entries < 1.1 * n * n);
  CHECK(stats.predicted_bytes > 8 * (int64_t)INT32_MAX && stats.peak_bytes <= options.memory_limit);
}

int main(int argc, char **argv) {
  (void)argv;
  if (argc > 1 && !getenv("PSELINV_LARGE_TESTS")) return puts("skipped, since it needs 6 GB: set PSELINV_LARGE_TESTS=1"), 77;
  start();
  if (argc > 1) {
    SUCCEEDS(invert(8400, 256, defaults, &stats));
    CHECK(8 * stats.factor_entries > UINT32_MAX);
  } else {
    test_more_supernodes_than_tags();
    test_long_messages_go_in_pieces();
    test_entries_beyond_32_bits_are_counted();
  }
  return finish();
}
