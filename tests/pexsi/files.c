/* The eight readers, on files that this program writes. */
#include <c_pexsi_interface.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "ring.h"

typedef void FortranHead(char *, int *, int *, int *, int *, int *);
typedef void FortranData(char *, int, int, int, int, int *, int *, double *, int *);
FortranHead f_read_distsparsematrix_formatted_head, f_read_distsparsematrix_head;
FortranData f_read_distsparsematrix_formatted, f_para_read_distsparsematrix;

static int rank, ranks;
static char path[40];

/* Writes that many of the values, and in text form anything beyond them too. */
static void write_file(int binary, int values) {
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank == 0) {
    Ring all;
    ring_make(&all, 1, 0, -0.5, 0, 1);
    FILE *file = fopen(path, "wb");
    expect(file != NULL, "create the file");
    if (binary) {
      const int head[] = {RING_SITES, RING_ENTRIES, RING_SITES + 1};
      fwrite(head, sizeof(int), 3, file);
      fwrite(all.colptr, sizeof(int), RING_SITES + 1, file);
      fwrite(head + 1, sizeof(int), 1, file);
      fwrite(all.rowind, sizeof(int), RING_ENTRIES, file);
      fwrite(head + 1, sizeof(int), 1, file);
      fwrite(all.h, sizeof(double), values, file);
    } else {
      fprintf(file, "%d %d %d 0\n", RING_SITES, RING_SITES, RING_ENTRIES);
      for (int j = 0; j <= RING_SITES; j++) fprintf(file, "%d ", all.colptr[j]);
      for (int k = 0; k < RING_ENTRIES; k++) fprintf(file, "\n%d", all.rowind[k]);
      for (int k = 0; k < values; k++) fprintf(file, "\t%.17E", all.h[k]);
    }
    fclose(file);
  }
  MPI_Barrier(MPI_COMM_WORLD);
}

/* Reads into got, with surplus added to the size that the data routine is told. Returns the size. */
static int read_file(int binary, int fortran, int surplus, Ring *got) {
  int handle = FORTRAN_HANDLE(MPI_COMM_WORLD);
  int n, stored;
  memset(got, 1, sizeof *got);
  if (fortran) {
    (binary ? f_read_distsparsematrix_head : f_read_distsparsematrix_formatted_head)(
        path, &n, &stored, &got->entries, &got->columns, &handle);
    (binary ? f_para_read_distsparsematrix : f_read_distsparsematrix_formatted)(
        path, n + surplus, stored, got->entries, got->columns, got->colptr, got->rowind, got->h, &handle);
  } else {
    (binary ? ReadDistSparseMatrixHeadInterface : ReadDistSparseMatrixFormattedHeadInterface)(
        path, &n, &stored, &got->entries, &got->columns, MPI_COMM_WORLD);
    (binary ? ParaReadDistSparseMatrixInterface : ReadDistSparseMatrixFormattedInterface)(
        path, n + surplus, stored, got->entries, got->columns, got->colptr, got->rowind, got->h, MPI_COMM_WORLD);
  }
  expect(stored == n * RING_ROWS, "nnz");
  return n;
}

static int spoiled(const Ring *got) { return got->colptr[0] == 0 && (got->entries == 0 || isnan(got->h[0])); }

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  snprintf(path, sizeof path, "ring%d.matrix", ranks);
  Ring want, got;
  ring_make(&want, 1, 0, -0.5, rank, ranks);
  for (int binary = 0; binary < 2; binary++) {
    write_file(binary, RING_ENTRIES + (binary ? 0 : RING_SITES));
    for (int fortran = 0; fortran < 2; fortran++) {
      expect(read_file(binary, fortran, 0, &got) == RING_SITES, "the size");
      expect(got.columns == want.columns && got.entries == want.entries, "the local sizes");
      expect(!memcmp(got.colptr, want.colptr, (want.columns + 1) * sizeof(int)), "the pointers");
      expect(!memcmp(got.rowind, want.rowind, want.entries * sizeof(int)), "the rows");
      expect(!memcmp(got.h, want.h, want.entries * sizeof(double)), "the values");
    }
    read_file(binary, 0, rank == ranks - 1, &got);
    expect(spoiled(&got), "a wrong size");
    write_file(binary, RING_ENTRIES - 1);
    read_file(binary, 0, 0, &got);
    expect(spoiled(&got), "a truncated file");
  }
  if (rank == 0) remove(path);
  expect(read_file(0, 0, 0, &got) == 0 && spoiled(&got), "a missing file");
  MPI_Finalize();
  return 0;
}
