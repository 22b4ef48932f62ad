/* A first inversion: the entries of inv(A) on the pattern of A = tridiag(-1, 2, -1).
 *
 *     mpicc invert.c $(pkg-config --cflags --libs pselinv) -lm -o invert && mpirun -n 2 ./invert */
#include <math.h>
#include <pselinv.h>
#include <stdio.h>

enum { N = 100 };

static double exact_inverse(int i, int j) { return (fmin(i, j) + 1) * (N - fmax(i, j)) / (N + 1); }

int main(int argc, char **argv) {
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  /* Each rank holds consecutive rows, in compressed sparse row form. */
  int first = N * rank / ranks, count = N * (rank + 1) / ranks - first;
  int pointers[N + 1] = {0}, columns[3 * N], slots = 0;
  double values[3 * N], inverse[3 * N];
  for (int row = 0; row < count; row++) {
    int i = first + row;
    for (int j = i - 1; j <= i + 1; j++) {
      if (j < 0 || j >= N) continue;
      columns[slots] = j;
      values[slots++] = i == j ? 2 : -1;
    }
    pointers[row + 1] = slots;
  }

  pselinv_pattern pattern = PSELINV_PATTERN_INIT;
  pattern.n = N;
  pattern.first = first;
  pattern.count = count;
  pattern.pointers = pointers;
  pattern.indices = columns;

  /* The slot that holds A[i,j] in values gets inv(A)[i,j] in inverse. */
  int status = pselinv_once_real(MPI_COMM_WORLD, &pattern, NULL, values, PSELINV_SELECT_INVERSE, inverse, NULL);
  if (status != PSELINV_SUCCESS) {
    if (rank == 0) fprintf(stderr, "%s\n", pselinv_message()); /* every rank has the same message */
    MPI_Finalize();
    return 1;
  }

  double error = 0;
  for (int row = 0; row < count; row++)
    for (int k = pointers[row]; k < pointers[row + 1]; k++)
      error += fabs(inverse[k] - exact_inverse(first + row, columns[k]));
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  if (rank == 0) printf("%d entries of the inverse, with a total error of %.1e\n", 3 * N - 2, error);

  MPI_Finalize();
  return error < 1e-8 ? 0 : 1;
}
