/* Mistakes that callers of SuperLU_DIST will make. */
#include "problem.h"

int64_t order_from_cpp(const SuperMatrix *A);

enum { TRANSPOSED = PSELINV_SELECT_TRANSPOSED };

static gridinfo_t grid;
static dense d;
static share original, given;
static driver v;
static double out[2 * SLOTS];

static int hand_over(const SuperMatrix *A, const dScalePermstruct_t *scale_perm, const dLUstruct_t *lu) {
  return pselinv_superlu_factored_real(A, scale_perm, lu, &grid, NULL, TRANSPOSED, out, NULL);
}

static void test_matrices(void) {
  SuperMatrix spoiled = original.A;
  if (rank == 1) spoiled.Stype = SLU_NC;
  FAILS(pselinv_superlu_real(&spoiled, &grid, NULL, TRANSPOSED, out, NULL), ARGUMENT, "SLU_NR_loc");
  FAILS(pselinv_superlu_real(rank == 2 ? NULL : &original.A, &grid, NULL, TRANSPOSED, out, NULL), ARGUMENT, "null");
  FAILS(pselinv_superlu_complex(&original.A, &grid, NULL, TRANSPOSED, (doublecomplex *)out, NULL), ARGUMENT, "SLU_Z");
  FAILS(pselinv_superlu_real(&original.A, &grid, NULL, 3, out, NULL), ARGUMENT, "selection");
  FAILS(pselinv_superlu_real(&original.A, &grid, NULL, TRANSPOSED, NULL, NULL), ARGUMENT, "out");
  FAILS_HERE(pselinv_superlu_real(&original.A, NULL, NULL, TRANSPOSED, out, NULL), ARGUMENT, "");
}

static void test_factors(void) {
  FAILS(hand_over(&given.A, &v.d_scale_perm, &v.d_lu), SINGULAR, "overwrote"); /* refinement has emptied columns */
  make_share(&given, &d, &grid);
  v.options.Fact = SamePattern_SameRowPerm;
  run_driver(&v, &given, &grid, 0);
  FAILS(hand_over(&given.A, &v.d_scale_perm, &v.d_lu), ARGUMENT, "not those of this matrix");
  FAILS(hand_over(&original.A, rank == 1 ? NULL : &v.d_scale_perm, &v.d_lu), ARGUMENT, "ScalePermstruct");
  FAILS(hand_over(&original.A, &v.d_scale_perm, rank == 1 ? NULL : &v.d_lu), ARGUMENT, "LUstruct");
  FAILS(pselinv_superlu_restore_real(&v.options, &given.A, &v.d_scale_perm, NULL, &grid, given.columns, out), ARGUMENT, "SOLVEstruct");
  SUCCEEDS(hand_over(&original.A, &v.d_scale_perm, &v.d_lu));
  CHECK_BELOW(error_of(&d, &original, TRANSPOSED, out), 1e-11);
}

int main(void) {
  start();
  superlu_gridinit(MPI_COMM_WORLD, 1, ranks, &grid);
  make_dense(&d, 0, 3, 1);
  make_share(&original, &d, &grid), make_share(&given, &d, &grid);
  start_driver(&v, 0);
  run_driver(&v, &given, &grid, 1);
  CHECK(order_from_cpp(&original.A) == N);
  test_matrices();
  test_factors();
  finish_driver(&v, &grid);
  superlu_gridexit(&grid);
  return finish();
}
