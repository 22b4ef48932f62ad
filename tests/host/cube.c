#include "cube.h"

#include <math.h>
#include <stdlib.h>

cube make_cube(int side) {
  int n = side * side * side, first = n * rank / ranks, count = n * (rank + 1) / ranks - first;
  size_t room = 7 * (size_t)count + 1;
  cube c = {PSELINV_PATTERN_INIT, side, 0, calloc(room, sizeof(int)), calloc(room, sizeof(int)),
            calloc(room, sizeof(double)), calloc(room, sizeof(double))};
  CHECK(c.pointers && c.indices && c.values && c.out);
  for (int row = first; row < first + count; row++) {
    c.indices[c.slots] = row, c.values[c.slots++] = 6;
    for (int stride = 1; stride < n; stride *= side) {
      int at = row / stride % side;
      if (at > 0) c.indices[c.slots] = row - stride, c.values[c.slots++] = -1;
      if (at < side - 1) c.indices[c.slots] = row + stride, c.values[c.slots++] = -1;
    }
    c.pointers[row - first + 1] = c.slots;
  }
  c.pattern.n = n, c.pattern.first = first, c.pattern.count = count;
  c.pattern.pointers = c.pointers, c.pattern.indices = c.indices;
  return c;
}

void free_cube(cube *c) { free(c->pointers), free(c->indices), free(c->values), free(c->out); }

int invert_cube(pselinv_plan *plan, cube *c) {
  return pselinv_compute_real(plan, c->values, PSELINV_SELECT_TRANSPOSED, c->out);
}

void check_cube(const cube *c) {
  double trace = 0, wanted = 0;
  for (int i = 0; i < c->pattern.count; i++) trace += c->out[c->pointers[i]];
  MPI_Allreduce(MPI_IN_PLACE, &trace, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  for (int mode = 0; mode < c->pattern.n; mode++) {
    double eigenvalue = 6;
    for (int stride = 1; stride < c->pattern.n; stride *= c->side)
      eigenvalue -= 2 * cos(M_PI * (mode / stride % c->side + 1) / (c->side + 1));
    wanted += 1 / eigenvalue;
  }
  CHECK_BELOW(fabs(trace / wanted - 1), 1e-11);
}
