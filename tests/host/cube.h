/* A larger matrix: the Laplacian of a cube with Dirichlet walls, whose inverse has a trace in closed form. */
#ifndef CUBE_H
#define CUBE_H

#include "harness.h"

typedef struct {
  pselinv_pattern pattern;
  int side, slots, *pointers, *indices;
  double *values, *out;
} cube;

/* This rank's rows, among those of MPI_COMM_WORLD. */
cube make_cube(int side);
void free_cube(cube *c);

/* Computes the default selection into c->out. */
int invert_cube(pselinv_plan *plan, cube *c);
void check_cube(const cube *c);

#endif
