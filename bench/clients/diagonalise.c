/* diagonalise H ANSWER S MU TEMPERATURE: the reference density matrix, with spin 2, from LAPACK on one rank.
 * Compile with -DCOMPLEX for complex values. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "client.h"

#ifdef COMPLEX
typedef double complex Scalar;
void zhegvd_(int *, char *, char *, int *, Scalar *, int *, Scalar *, int *, double *, Scalar *, int *, double *, int *,
             int *, int *, int *, size_t, size_t);
#define rank_update zherk_
#else
typedef double Scalar;
void dsygvd_(int *, char *, char *, int *, Scalar *, int *, Scalar *, int *, double *, Scalar *, int *, int *, int *,
             int *, size_t, size_t);
#define rank_update dsyrk_
#endif
void rank_update(char *, char *, int *, int *, double *, Scalar *, int *, double *, Scalar *, int *, size_t, size_t);

static Scalar *dense(const Share *a) {
  Scalar *full = zeros((int64_t)a->n * a->n, sizeof(Scalar));
  for (int64_t j = 0; j < a->n; j++)
    for (int k = a->start[j] - 1; k < a->start[j + 1] - 1; k++) full[j * a->n + a->row[k] - 1] = ((Scalar *)a->value)[k];
  return full;
}

/* Overwrites h with the states, and returns their energies. */
static double *solve(int n, Scalar *h, Scalar *s) {
  int type = 1, room = 2 * n * n + 70 * n, integers = 5 * n + 3, info;
  double *energies = zeros(n, sizeof(double));
  Scalar *work = zeros(room, sizeof(Scalar));
#ifdef COMPLEX
  zhegvd_(&type, "V", "L", &n, h, &n, s, &n, energies, work, &room, zeros(room, sizeof(double)), &room,
          zeros(integers, sizeof(int)), &integers, &info, 1, 1);
#else
  dsygvd_(&type, "V", "L", &n, h, &n, s, &n, energies, work, &room, zeros(integers, sizeof(int)), &integers, &info, 1, 1);
#endif
  must(info, "the diagonalisation");
  return energies;
}

int main(int argc, char **argv) {
  begin(&argc, &argv, 5);
  Share h = read_share(argv[1], 0, 1), s = read_share(argv[3], 0, 1);
  double mu = atof(argv[4]), temperature = atof(argv[5]), one = 1, zero = 0, started = now();
  int n = h.n;
  Scalar *states = dense(&h), *full = dense(&s), *density = (Scalar *)like_values(&h);
  double *energies = solve(n, states, full);
  for (int64_t j = 0; j < n; j++) {
    double weight = sqrt(2 / (1 + exp((energies[j] - mu) / temperature)));
    for (int i = 0; i < n; i++) states[j * n + i] *= weight < 1e-20 ? 0 : weight; /* subnormal numbers are slow */
  }
  rank_update("L", "N", &n, &n, &one, states, &n, &zero, full, &n, 1, 1);
  for (int64_t j = 0; j < n; j++)
    for (int k = h.start[j] - 1; k < h.start[j + 1] - 1; k++) {
      int64_t i = h.row[k] - 1;
      density[k] = i >= j ? full[j * n + i] : (Scalar)conj(full[i * n + j]);
    }
  report("seconds", now() - started);
  report("radius", fmax(mu - energies[0], energies[n - 1] - mu));
  write_values(MPI_COMM_SELF, argv[2], &h, (double *)density);
  return MPI_Finalize();
}
