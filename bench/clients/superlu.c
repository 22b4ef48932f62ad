/* superlu MATRIX ANSWER: SuperLU_DIST's numerical factorisation, with METIS and no row permutation, as PEXSI uses it.
 * One solve then gives one entry of the inverse's diagonal. Compile with -DCOMPLEX for complex values. */
#include "client.h"

#ifdef COMPLEX
#include <superlu_zdefs.h>
#define TYPED(name) z##name
#define DRIVER pzgssvx
#define TYPE SLU_Z
typedef doublecomplex Scalar;
#else
#include <superlu_ddefs.h>
#define TYPED(name) d##name
#define DRIVER pdgssvx
#define TYPE SLU_D
typedef double Scalar;
#endif

static int_t *from_zero(int *indices, int count) {
  int_t *shifted = zeros(count, sizeof(int_t));
  for (int k = 0; k < count; k++) shifted[k] = indices[k] - 1;
  free(indices);
  return shifted;
}

int main(int argc, char **argv) {
  begin(&argc, &argv, 2);
  Share a = read_share(argv[1], rank, ranks);
  gridinfo_t grid;
  superlu_gridinit(MPI_COMM_WORLD, 1, ranks, &grid);
  /* Columns go in as rows: the transpose's inverse has the same diagonal. */
  SuperMatrix matrix;
  TYPED(Create_CompRowLoc_Matrix_dist)(&matrix, a.n, a.n, a.slots, a.columns, a.first, (Scalar *)a.value,
                                       from_zero(a.row, a.slots), from_zero(a.start, a.columns + 1), SLU_NR_loc, TYPE, SLU_GE);
  superlu_dist_options_t options;
  set_default_options_dist(&options);
  options.ColPerm = METIS_AT_PLUS_A;
  options.RowPerm = NOROWPERM;
  options.Equil = options.ReplaceTinyPivot = options.PrintStat = NO;
  options.IterRefine = SLU_DOUBLE;
  TYPED(ScalePermstruct_t) permutations;
  TYPED(LUstruct_t) factors;
  TYPED(SOLVEstruct_t) solving;
  SuperLUStat_t stats;
  TYPED(ScalePermstructInit)(a.n, a.n, &permutations);
  TYPED(LUstructInit)(a.n, &factors);
  PStatInit(&stats);

  double *column = zeros(a.columns, sizeof(Scalar)), residual;
  int info, row = 1;
  column[0] = rank == 0;
  DRIVER(&options, &matrix, &permutations, (Scalar *)column, a.columns, 1, &grid, &factors, &solving, &residual, &stats, &info);
  must(info, "the factorisation");
  double seconds = stats.utime[FACT], flops = stats.ops[FACT];
  MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  MPI_Allreduce(MPI_IN_PLACE, &flops, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  report("seconds", seconds);
  report("flops", flops);
  report("peak", memory("VmHWM"));
  if (rank == 0) append_diagonal(argv[2], 1, &row, column, a.is_complex);
  superlu_gridexit(&grid);
  return MPI_Finalize();
}
