/* Shows that one target brings SuperLU_DIST and pselinv, on the same MPI. */
#include <pselinv_superlu.h>

int main(int argc, char **argv) {
  gridinfo_t grid;
  pselinv_plan *plan;
  MPI_Init(&argc, &argv);
  superlu_gridinit(MPI_COMM_WORLD, 1, 2, &grid);
  if (pselinv_create(grid.comm, &plan) != PSELINV_SUCCESS || pselinv_destroy(plan) != PSELINV_SUCCESS) return 1;
  superlu_gridexit(&grid);
  MPI_Finalize();
  return 0;
}
