/* The density matrix of a ring of N atoms, through PEXSI's interface. The driver finds the chemical potential.
 *
 *     mpicc density.c $(pkg-config --cflags --libs pexsi) -lm -o density && mpirun -n 2 ./density */
#include <c_pexsi_interface.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 100 };
static const double hopping = -1, overlap = 0.1, temperature = 0.05, electrons = 80, pi = 3.14159265358979323846;

/* The entry between atoms that far apart. Plane waves diagonalise both H and S. */
static double exact_density(int distance, double mu) {
  double sum = 0;
  for (int k = 0; k < N; k++) {
    double angle = 2 * pi * k / N, norm = 1 + 2 * overlap * cos(angle), energy = 2 * hopping * cos(angle) / norm;
    sum += 2 / (1 + exp((energy - mu) / temperature)) * cos(angle * distance) / norm;
  }
  return sum / N;
}

/* The library has printed the reason, and every rank has the same info. */
static void check(int info) {
  if (info == 0) return;
  MPI_Finalize();
  exit(1);
}

int main(int argc, char **argv) {
  int rank, ranks, info;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  /* Each rank holds consecutive columns, with pointers and rows counted from 1. */
  int first = N * rank / ranks, count = N * (rank + 1) / ranks - first;
  int pointers[N + 1] = {1}, rows[3 * N], slots = 0;
  double h[3 * N], s[3 * N], density[3 * N];
  for (int column = 0; column < count; column++) {
    for (int step = -1; step <= 1; step++, slots++) {
      rows[slots] = (first + column + step + N) % N + 1;
      h[slots] = step == 0 ? 0 : hopping;
      s[slots] = step == 0 ? 1 : overlap;
    }
    pointers[column + 1] = slots + 1;
  }

  PPEXSIOptions options;
  PPEXSISetDefaultOptions(&options);
  options.temperature = temperature;
  options.deltaE = 5; /* covers the spectrum, seen from mu */
  options.numPole = 40;
  options.muMin0 = -2;
  options.muMax0 = 2;
  options.maxPEXSIIter = 10;
  options.numElectronPEXSITolerance = 1e-6;

  /* One pole group of 1 x ranks, and no log file. A smaller grid makes several groups, which share out the poles. */
  PPEXSIPlan plan = PPEXSIPlanInitialize(MPI_COMM_WORLD, 1, ranks, -1, &info);
  check(info);
  PPEXSILoadRealHSMatrix(plan, options, N, 3 * N, slots, count, pointers, rows, h, 0, s, &info);
  check(info);

  double mu, found, mu_min, mu_max, band_energy;
  int inertia_steps, newton_steps;
  PPEXSIDFTDriver(plan, options, electrons, &mu, &found, &mu_min, &mu_max, &inertia_steps, &newton_steps, &info);
  check(info);
  PPEXSIRetrieveRealDM(plan, density, &band_energy, &info);
  check(info);
  PPEXSIPlanFinalize(plan, &info);
  check(info);

  double error = 0;
  for (int k = 0; k < slots; k++) error += fabs(density[k] - exact_density(k % 3 - 1, mu)) / (3 * N);
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  if (rank == 0) printf("mu %.6f, electrons %.6f, band energy %.6f, mean error %.1e\n", mu, found, band_energy, error);

  MPI_Finalize();
  return error < 1e-7 && fabs(found - electrons) <= options.numElectronPEXSITolerance ? 0 : 1;
}
