/* invert MATRIX ANSWER REPEATS: selected inversion through PEXSI's interface, linked to either library. */
#include <math.h>
#include <stdlib.h>

#include "c_pexsi_interface.h"
#include "client.h"

static PPEXSIPlan analyse(const Share *a, PPEXSIOptions options) {
  int info;
  PPEXSIPlan plan = PPEXSIPlanInitialize(MPI_COMM_WORLD, 1, ranks, -1, &info);
  must(info, "making the plan");
  if (a->is_complex) {
    PPEXSILoadComplexHSMatrix(plan, options, a->n, a->entries, a->slots, a->columns, a->start, a->row, a->value, 1, NULL, &info);
    must(info, "loading");
    if (a->symmetric) PPEXSISymbolicFactorizeComplexSymmetricMatrix(plan, options, &info);
    else PPEXSISymbolicFactorizeComplexUnsymmetricMatrix(plan, options, a->value, &info);
  } else {
    PPEXSILoadRealHSMatrix(plan, options, a->n, a->entries, a->slots, a->columns, a->start, a->row, a->value, 1, NULL, &info);
    must(info, "loading");
    if (a->symmetric) PPEXSISymbolicFactorizeRealSymmetricMatrix(plan, options, &info);
    else PPEXSISymbolicFactorizeRealUnsymmetricMatrix(plan, options, a->value, &info);
  }
  must(info, "the analysis");
  return plan;
}

static void (*const inverters[2][2])(PPEXSIPlan, PPEXSIOptions, double *, double *, int *) = {
    {PPEXSISelInvRealUnsymmetricMatrix, PPEXSISelInvRealSymmetricMatrix},
    {PPEXSISelInvComplexUnsymmetricMatrix, PPEXSISelInvComplexSymmetricMatrix}};

int main(int argc, char **argv) {
  begin(&argc, &argv, 3);
  Share a = read_share(argv[1], rank, ranks);
  double *inverse = like_values(&a);
  PPEXSIOptions options;
  PPEXSISetDefaultOptions(&options);
  options.ordering = 1; /* METIS */
  options.rowOrdering = 0;
  options.symmetric = a.symmetric;
  options.verbosity = 0;

  double started = now(), best = INFINITY;
  PPEXSIPlan plan = analyse(&a, options);
  report("analyse", now() - started);
  int info;
  for (int repeat = 0; repeat < atoi(argv[3]); repeat++) {
    started = now();
    inverters[a.is_complex][a.symmetric](plan, options, a.value, inverse, &info);
    must(info, "the inversion");
    best = fmin(best, now() - started);
  }
  report("seconds", best);
  report("peak", memory("VmHWM"));
  report("identity", identity_error(&a, inverse));
  write_values(MPI_COMM_WORLD, argv[2], &a, inverse);
  PPEXSIPlanFinalize(plan, &info);
  return MPI_Finalize();
}
