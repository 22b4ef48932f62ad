/* Inverts the matrix tridiag(-1, 2, -1) through both interfaces and compares with the closed form.
 * It is valid as C and as C++. */
#include <stdio.h>
#include <stdlib.h>

#include <c_pexsi_interface.h>
#include <pselinv.h>

enum { N = 24 };

/* One rank's columns, 1-based. */
static int first, count, stored, pointers[N + 1], rows[3 * N];
static double values[3 * N], exact[3 * N];

static void fill(int rank, int ranks) {
  first = rank * (N / ranks) + 1;
  count = rank == ranks - 1 ? N + 1 - first : N / ranks;
  pointers[0] = 1;
  for (int j = first; j < first + count; j++) {
    for (int i = j > 1 ? j - 1 : 1; i <= j + 1 && i <= N; i++) {
      rows[stored] = i;
      values[stored] = i == j ? 2 : -1;
      exact[stored++] = (i < j ? i * (N + 1 - j) : j * (N + 1 - i)) / (N + 1.0);
    }
    pointers[j - first + 1] = stored + 1;
  }
}

static void require(int holds, const char *what) {
  if (holds) return;
  fprintf(stderr, "failed: %s %s\n", what, pselinv_message());
  exit(1);
}

static void compare(const double *inverse, const char *what) {
  for (int k = 0; k < stored; k++) require(inverse[k] - exact[k] < 1e-11 && exact[k] - inverse[k] < 1e-11, what);
}

static void through_pselinv(void) {
  double inverse[3 * N] = {0};
  pselinv_pattern pattern = PSELINV_PATTERN_INIT;
  pattern.n = N;
  pattern.first = first;
  pattern.count = count;
  pattern.pointers = pointers;
  pattern.indices = rows;
  pattern.base = 1;
  int status = pselinv_once_real(MPI_COMM_WORLD, &pattern, NULL, values, PSELINV_SELECT_TRANSPOSED, inverse, NULL);
  require(status == PSELINV_SUCCESS, "pselinv_once_real");
  compare(inverse, "pselinv's inverse");
}

static void through_pexsi(int ranks) {
  double inverse[3 * N] = {0};
  int info;
  PPEXSIOptions options;
  PPEXSISetDefaultOptions(&options);
  PPEXSIPlan plan = PPEXSIPlanInitialize(MPI_COMM_WORLD, 1, ranks, -1, &info);
  require(info == 0, "PlanInitialize");
  PPEXSILoadRealHSMatrix(plan, options, N, 3 * N - 2, stored, count, pointers, rows, values, 1, NULL, &info);
  require(info == 0, "LoadRealHSMatrix");
  PPEXSISymbolicFactorizeRealSymmetricMatrix(plan, options, &info);
  require(info == 0, "SymbolicFactorize");
  PPEXSISelInvRealSymmetricMatrix(plan, options, values, inverse, &info);
  require(info == 0, "SelInv");
  compare(inverse, "PEXSI's inverse");
  PPEXSIPlanFinalize(plan, &info);
}

int main(int argc, char **argv) {
  int rank, ranks, major, minor, patch;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  require(ranks > 1, "a launcher of the program's own MPI");
  pselinv_version(&major, &minor, &patch);
  require(major == PSELINV_VERSION_MAJOR && minor == PSELINV_VERSION_MINOR && patch == PSELINV_VERSION_PATCH,
          "the header's version in the library");
  fill(rank, ranks);
  through_pselinv();
  through_pexsi(ranks);
  MPI_Finalize();
  return 0;
}
