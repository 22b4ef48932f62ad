// DGDFT's calls: no overlap, the Newton driver on a sub-communicator, and rubbish from the ranks that hold no columns.
#include <c_pexsi_interface.h>

#include <vector>

#include "ring.h"

namespace {

void solve(MPI_Comm comm, int rank) {
  const int per_pole = 2;
  const double wanted = 47;
  PPEXSIOptions options;
  PPEXSISetDefaultOptions(&options);
  options.numPole = 60;
  options.deltaE = 100;
  options.temperature = 0.05;
  options.maxPEXSIIter = 10;

  int info, passes, evaluations;
  PPEXSIPlan plan = PPEXSIPlanInitialize(comm, per_pole, 1, -1, &info);
  expect(info == 0, "initialise");
  Ring ring;
  ring_make(&ring, 1, 1, -0.5, rank % per_pole, per_pole);
  if (rank < per_pole) {
    Ring freed = ring;
    PPEXSILoadRealHSMatrix(plan, options, RING_SITES, RING_ENTRIES, freed.entries, freed.columns, freed.colptr,
                           freed.rowind, freed.h, 1, nullptr, &info);
    ring_make(&freed, 1, 1, 7, 0, 1);
  } else {
    PPEXSILoadRealHSMatrix(plan, options, -3, -3, 1 << 30, -1, reinterpret_cast<int *>(8), reinterpret_cast<int *>(1),
                           reinterpret_cast<double *>(24), 1, nullptr, &info);
  }
  expect(info == 0, "load");

  double mu, electrons, low, high;
  PPEXSIDFTDriver(plan, options, wanted, &mu, &electrons, &low, &high, &passes, &evaluations, &info);
  expect(info == 0, "the driver");
  expect_near(electrons, wanted, options.numElectronPEXSITolerance, "the electron count");
  if (rank < per_pole) {
    std::vector<double> matrices(3 * ring.entries);
    double *m = matrices.data(), band, overlap, free_energy;
    PPEXSIRetrieveRealDFTMatrix(plan, m, m + ring.entries, m + 2 * ring.entries, &band, &overlap, &free_energy, &info);
    expect(info == 0, "retrieve");
    for (int which = RING_DM; which <= RING_FDM; which++)
      ring_expect(&ring, which, mu, options.temperature, 2, m + which * ring.entries);
  }
  PPEXSIPlanFinalize(plan, &info);
  expect(info == 0, "finalise");
}

}  // namespace

int main(int argc, char **argv) {
  int rank;
  MPI_Comm comm;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank > 0, rank, &comm);
  if (rank > 0) solve(comm, rank - 1);
  MPI_Comm_free(&comm);
  MPI_Finalize();
}
