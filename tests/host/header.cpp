// The header in C++, with std::complex.
#include <pselinv.h>

#include <cassert>

int main() {
  MPI_Init(nullptr, nullptr);
  const int pointers[] = {0, 1}, indices[] = {0};
  const std::complex<double> value(0, 2);
  std::complex<double> inverse;
  pselinv_pattern pattern = PSELINV_PATTERN_INIT;
  const pselinv_options options = PSELINV_OPTIONS_INIT;
  pselinv_stats stats = PSELINV_STATS_INIT;
  pattern.n = pattern.count = 1, pattern.pointers = pointers, pattern.indices = indices;
  int status = pselinv_once_complex(MPI_COMM_SELF, &pattern, &options, &value, PSELINV_SELECT_INVERSE, &inverse, &stats);
  assert(status == PSELINV_SUCCESS && stats.n == 1 && std::abs(inverse * value - 1.0) < 1e-15);
  return MPI_Finalize();
}
