// ABACUS's calls: a new plan for every solve, the second driver with one point, and the bracket carried along.
#include <c_pexsi_interface.h>

#include <fstream>
#include <vector>

#include "ring.h"

namespace {

const double wanted = 58, temperature = 0.02;

long resident_pages() {
  long size = 0, resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident;
}

// Returns the exact electron count at the mu that was found.
double solve(int rank, int per_pole, double &low, double &high) {
  PPEXSIOptions options;
  PPEXSISetDefaultOptions(&options);
  options.method = 1;
  options.numPole = 40;
  options.nPoints = 1;
  options.symmetricStorage = 1;
  options.rowOrdering = 1;
  options.temperature = temperature;
  options.deltaE = 20;
  options.muMin0 = low;
  options.muMax0 = high;

  Ring ring;
  ring_make(&ring, 1, 0, -0.5, rank % per_pole, per_pole);
  int info, passes;
  double mu, electrons;
  PPEXSIPlan plan = PPEXSIPlanInitialize(MPI_COMM_WORLD, 1, per_pole, -1, &info);
  PPEXSILoadRealHSMatrix(plan, options, RING_SITES, RING_ENTRIES, ring.entries, ring.columns, ring.colptr, ring.rowind,
                         ring.h, 0, ring.s, &info);
  PPEXSIDFTDriver2(plan, &options, wanted, &mu, &electrons, &passes, &info);
  expect_near(electrons, wanted, 1e-9, "the electron count");
  low = options.muMin0;
  high = options.muMax0;

  RingTotals exact;
  ring_totals(&ring, mu, temperature, 2, &exact);
  if (rank < per_pole) {
    std::vector<double> dm(ring.entries), edm(ring.entries), fdm(ring.entries);
    double band, overlap, free_energy, scale = wanted / exact.electrons;
    PPEXSIRetrieveRealDFTMatrix(plan, dm.data(), edm.data(), fdm.data(), &band, &overlap, &free_energy, &info);
    ring_expect(&ring, RING_DM, mu, temperature, 2 * scale, dm.data());
    ring_expect(&ring, RING_EDM, mu, temperature, 2 * scale, edm.data());
    ring_expect(&ring, RING_FDM, mu, temperature, 2, fdm.data());
    expect_near(band, scale * exact.band_energy, 1e-8, "totalEnergyH");
    expect_near(overlap, band, 1e-8, "totalEnergyS");
    expect_near(free_energy, exact.grand_potential + mu * wanted, 1e-7, "totalFreeEnergy");
  }
  PPEXSIPlanFinalize(plan, &info);
  return exact.electrons;
}

}  // namespace

int main(int argc, char **argv) {
  int rank;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  double low = -10, high = 10, electrons = 0;
  long pages = 0;
  for (int step = 0; step < 16; step++) {
    electrons = solve(rank, 2, low, high);
    if (step == 3) pages = resident_pages();
  }
  expect_near(electrons, wanted, 2e-3, "the convergence of mu");
  expect(resident_pages() - pages < 3000, "plans leave no memory behind");
  MPI_Finalize();
}
