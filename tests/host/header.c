/* The header alone, in strict C99. */
#include <pselinv.h>

const pselinv_pattern pattern = PSELINV_PATTERN_INIT;
const pselinv_options options = PSELINV_OPTIONS_INIT;
const pselinv_stats stats = PSELINV_STATS_INIT;
