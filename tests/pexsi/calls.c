/* The routines that no host's replay reaches, and what a caller sees of an error. */
#define _POSIX_C_SOURCE 200809L
#include <c_pexsi_interface.h>
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "ring.h"

/* Exported, but absent from PEXSI's header too. */
void PPEXSIRetrieveRealDMEDM(PPEXSIPlan plan, double *dm, double *edm, int *entries, int *info);
void PPEXSIRetrieveComplexDMEDM(PPEXSIPlan plan, double *dm, double *edm, int *entries, int *info);
MPI_Comm f2c_comm(int *comm);

static int rank, ranks, info;
static PPEXSIOptions options;
static Ring ring;
static double out[3][2 * RING_ENTRIES];

static void load(PPEXSIPlan plan, int width) {
  ring_make(&ring, width, 0, -0.5, rank, ranks);
  (width == 2 ? PPEXSILoadComplexHSMatrix : PPEXSILoadRealHSMatrix)(plan, options, RING_SITES, RING_ENTRIES,
      ring.entries, ring.columns, ring.colptr, ring.rowind, ring.h, 0, ring.s, &info);
  expect(info == 0, "load");
}

static void invert_complex(PPEXSIPlan plan) {
  double complex a[RING_ENTRIES];
  load(plan, 2);
  for (int k = 0; k < ring.entries; k++)
    a[k] = ring.h[2 * k] + I * ring.h[2 * k + 1] - (0.2 + 0.1 * I) * (ring.s[2 * k] + I * ring.s[2 * k + 1]);
  for (options.transpose = 0; options.transpose < 2; options.transpose++) {
    PPEXSISymbolicFactorizeComplexUnsymmetricMatrix(plan, options, NULL, &info);
    PPEXSISelInvComplexUnsymmetricMatrix(plan, options, (double *)a, out[0], &info);
    ring_expect_inverse(&ring, 0.2, 0.1, !options.transpose, out[0]);
  }
}

static void invert_real(PPEXSIPlan plan) {
  load(plan, 1);
  PPEXSISymbolicFactorizeRealUnsymmetricMatrix(plan, options, NULL, &info);
  for (int symmetric = 0; symmetric < 2; symmetric++) {
    (symmetric ? PPEXSISelInvRealSymmetricMatrix : PPEXSISelInvRealUnsymmetricMatrix)(plan, options, ring.h, out[0], &info);
    for (int k = 0; k < ring.entries; k++) out[1][2 * k] = out[0][k], out[1][2 * k + 1] = 0;
    ring_expect_inverse(&ring, 0, 0, 0, out[1]);
  }
}

static void retrieve(PPEXSIPlan plan, int width) {
  double mu, electrons, low, high, energies[3];
  int passes, evaluations, entries;
  load(plan, width);
  PPEXSIDFTDriver(plan, options, 50, &mu, &electrons, &low, &high, &passes, &evaluations, &info);
  expect_near(electrons, 50, options.numElectronPEXSITolerance, "the electron count");
  (width == 2 ? PPEXSIRetrieveComplexDFTMatrix : PPEXSIRetrieveRealDFTMatrix)(plan, NULL, NULL, out[RING_FDM], energies,
                                                                              energies + 1, energies + 2, &info);
  (width == 2 ? PPEXSIRetrieveComplexDMEDM : PPEXSIRetrieveRealDMEDM)(plan, out[RING_DM], out[RING_EDM], &entries, &info);
  expect(info == 0 && entries == ring.entries, "the local count");
  for (int which = RING_DM; which <= RING_FDM; which++) ring_expect(&ring, which, mu, options.temperature, 2, out[which]);
}

static FILE *captured;
static int saved_stderr;

static void capture(void) {
  info = 0;
  saved_stderr = dup(STDERR_FILENO);
  expect((captured = tmpfile()) && dup2(fileno(captured), STDERR_FILENO) >= 0, "capture standard error");
}

static void expect_error(int speaks, const char *message) {
  char text[1000] = "";
  dup2(saved_stderr, STDERR_FILENO);
  close(saved_stderr);
  rewind(captured);
  size_t length = fread(text, 1, sizeof text - 1, captured);
  fclose(captured);
  expect(info == 1, message);
  expect(speaks ? strstr(text, message) && strchr(text, '\n') == text + length - 1 : length == 0, message);
}

#define REFUSED(call, speaks, message) (capture(), call, expect_error(speaks, message))

static void refusals(PPEXSIPlan plan) {
  double mu = 0, electrons = 0, energy = 0;
  int passes, last = rank == ranks - 1;
  REFUSED(PPEXSIPlanInitialize(MPI_COMM_WORLD, ranks, 2, -1, &info), rank == 0, "do not divide");
  REFUSED(PPEXSIPlanInitialize(MPI_COMM_NULL, 1, 1, -1, &info), 1, "MPI_COMM_NULL");
  REFUSED(PPEXSISymbolicFactorizeRealSymmetricMatrix(plan, options, &info), rank == 0, "no matrix is loaded");
  REFUSED(PPEXSIRetrieveRealDM(plan, out[0], &energy, &info), 1, "PPEXSIRetrieveRealDM: there is no density matrix");
  load(plan, 1);
  REFUSED(PPEXSISelInvRealSymmetricMatrix(plan, options, last ? NULL : ring.h, out[0], &info), rank == 0, "null pointer");
  REFUSED(PPEXSIDFTDriver2(plan, last ? NULL : &options, 50, &mu, &electrons, &passes, &info), rank == 0, "null pointer");
  expect(isnan(energy) && isnan(mu) && isnan(electrons), "the results of failed calls");
  REFUSED(PPEXSICalculateFermiOperatorReal3(plan, options, 50, NULL, &electrons, &info), rank == 0, "mu is NaN");
  if (last) ring.rowind[3] = RING_SITES + 1;
  REFUSED(PPEXSILoadRealHSMatrix(plan, options, RING_SITES, RING_ENTRIES, ring.entries, ring.columns, ring.colptr,
                                 ring.rowind, ring.h, 1, NULL, &info), rank == 0, "out of range (1 to 61)");
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  int handle = FORTRAN_HANDLE(MPI_COMM_WORLD);
  PPEXSISetDefaultOptions(&options);
  options.numPole = 80;
  options.temperature = 0.03;
  options.maxPEXSIIter = 10;
  PPEXSIPlan plan = PPEXSIPlanInitialize(f2c_comm(&handle), 1, ranks, -1, &info);
  refusals(plan);
  invert_complex(plan);
  invert_real(plan);
  retrieve(plan, 1);
  retrieve(plan, 2);
  PPEXSIPlanFinalize(plan, &info);
  expect(info == 0, "finalise");
  REFUSED(PPEXSIPlanFinalize(plan, &info), 1, "has been finalised");
  MPI_Finalize();
  return 0;
}
