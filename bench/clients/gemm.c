/* gemm ORDER: the system BLAS's best rate on a product of square matrices, in flop/s. */
#include <math.h>
#include <stdlib.h>

#include "client.h"

typedef void Product(char *, char *, int *, int *, int *, double *, double *, int *, double *, int *, double *, double *,
                     int *, size_t, size_t);
Product dgemm_, zgemm_;

static double rate(Product *product, int n, int doubles) {
  int64_t length = (int64_t)n * n * doubles;
  double *a = zeros(3 * length, sizeof(double)), one[] = {1, 0}, best = INFINITY;
  for (int64_t k = 0; k < 3 * length; k++) a[k] = sin(k);
  for (int repeat = 0; repeat < 3; repeat++) {
    double started = now();
    product("N", "N", &n, &n, &n, one, a, &n, a + length, &n, one, a + 2 * length, &n, 1, 1);
    best = fmin(best, now() - started);
  }
  free(a);
  return 2.0 * doubles * length * n / best;
}

int main(int argc, char **argv) {
  begin(&argc, &argv, 1);
  report("real", rate(dgemm_, atoi(argv[1]), 1));
  report("complex", rate(zgemm_, atoi(argv[1]), 2));
  return MPI_Finalize();
}
