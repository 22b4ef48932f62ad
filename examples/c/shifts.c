/* One analysis for many shifts: the density of states Im Tr[S inv(H - zS)] / (pi N) of a ring of N atoms.
 *
 *     mpicc shifts.c $(pkg-config --cflags --libs pselinv) -lm -o shifts && mpirun -n 2 ./shifts */
#include <complex.h>
#include <math.h>
#include <pselinv.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 400, SHIFTS = 9 };
static const double hopping = -1, overlap = 0.1, pi = 3.14159265358979323846;

/* Plane waves diagonalise both H and S. */
static double complex exact_trace(double complex z) {
  double complex trace = 0;
  for (int k = 0; k < N; k++) {
    double wave = 2 * cos(2 * pi * k / N);
    trace += 1 / (hopping * wave / (1 + overlap * wave) - z);
  }
  return trace;
}

/* All ranks get the same status, so they all stop together. */
static void check(int status) {
  if (status == PSELINV_SUCCESS) return;
  fprintf(stderr, "%s\n", pselinv_message());
  MPI_Finalize();
  exit(1);
}

int main(int argc, char **argv) {
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  /* H and S share a pattern: each atom and its two neighbours. */
  int first = N * rank / ranks, count = N * (rank + 1) / ranks - first;
  int pointers[N + 1] = {0}, columns[3 * N], slots = 0;
  double complex h[3 * N], s[3 * N], a[3 * N];
  for (int row = 0; row < count; row++) {
    for (int step = -1; step <= 1; step++, slots++) {
      columns[slots] = (first + row + step + N) % N;
      h[slots] = step == 0 ? 0 : hopping;
      s[slots] = step == 0 ? 1 : overlap;
    }
    pointers[row + 1] = slots;
  }

  pselinv_pattern pattern = PSELINV_PATTERN_INIT;
  pattern.n = N;
  pattern.first = first;
  pattern.count = count;
  pattern.pointers = pointers;
  pattern.indices = columns;
  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.symmetric = 1; /* H - zS equals its plain transpose, which halves the work */
  options.complex_values = 1;

  pselinv_plan *plan;
  check(pselinv_create(MPI_COMM_WORLD, &plan));
  check(pselinv_analyse(plan, &pattern, NULL, &options));

  double error = 0;
  if (rank == 0) printf("energy  states\n");
  for (int shift = 0; shift < SHIFTS; shift++) {
    double complex z = -2 + 0.5 * shift + 0.05 * I, trace;
    for (int k = 0; k < slots; k++) a[k] = h[k] - z * s[k];
    check(pselinv_compute_complex(plan, a, PSELINV_SELECT_TRANSPOSED, a)); /* the inverse replaces a */
    check(pselinv_trace_complex(plan, PSELINV_SELECT_TRANSPOSED, s, &trace));
    error += cabs(trace / exact_trace(z) - 1);
    if (rank == 0) printf("%6.2f  %6.4f\n", creal(z), cimag(trace) / (pi * N));
  }
  if (rank == 0) printf("total relative error %.1e\n", error);

  pselinv_destroy(plan);
  MPI_Finalize();
  return error < 1e-10 ? 0 : 1;
}
