/* Pins the options' offsets and defaults, and the poles, none of which need MPI. */
#include <c_pexsi_interface.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

static int failures;

static void check(int condition, const char *what) {
  if (!condition) fprintf(stderr, "wrong: %s\n", what);
  failures += !condition;
}

#define FIELD(name, type, offset, value) \
  check(offsetof(PPEXSIOptions, name) == offset && sizeof o.name == sizeof(type) && o.name == value, #name)

static void check_options(void) {
  PPEXSIOptions o;
  memset(&o, 0x55, sizeof o);
  PPEXSISetDefaultOptions(&o);
  check(sizeof o == 160 && sizeof(PPEXSIPlan) == sizeof(intptr_t), "the sizes");
  FIELD(spin, double, 0, 2);
  FIELD(temperature, double, 8, 0.0019);
  FIELD(gap, double, 16, 0);
  FIELD(deltaE, double, 24, 10);
  FIELD(numPole, int, 32, 20);
  FIELD(isInertiaCount, int, 36, 1);
  FIELD(maxPEXSIIter, int, 40, 3);
  FIELD(muMin0, double, 48, -10);
  FIELD(muMax0, double, 56, 10);
  FIELD(mu0, double, 64, 0);
  FIELD(muInertiaTolerance, double, 72, 0.01);
  FIELD(muInertiaExpansion, double, 80, 0.3);
  FIELD(muPEXSISafeGuard, double, 88, 0.05);
  FIELD(numElectronPEXSITolerance, double, 96, 1e-7);
  FIELD(matrixType, int, 104, 0);
  FIELD(isSymbolicFactorize, int, 108, 1);
  FIELD(isConstructCommPattern, int, 112, 1);
  FIELD(solver, int, 116, 0);
  FIELD(symmetricStorage, int, 120, 0);
  FIELD(ordering, int, 124, 0);
  FIELD(rowOrdering, int, 128, 0);
  FIELD(npSymbFact, int, 132, 1);
  FIELD(symmetric, int, 136, 1);
  FIELD(transpose, int, 140, 0);
  FIELD(method, int, 144, 3);
  FIELD(nPoints, int, 148, 2);
  FIELD(verbosity, int, 152, 1);
  FIELD(iFLAG, int, 156, 0);
}

static int near(const double *pair, double re, double im) { return hypot(pair[0] - re, pair[1] - im) < 1e-11; }

static void check_poles(void) {
  enum { POLES = 80 };
  double z[2 * POLES], w[2 * POLES];
  PPEXSIGetPoleDM(z, w, 4, 0.05, 0, 10, 0.1);
  check(near(z, 0.307995571103, 0.235691178263) && near(w, -5.606668436356e-3, 6.588853919646e-3), "pole 0");
  check(near(z + 6, -3.646258830035, -3.306043317339) && near(w + 6, -7.285094369171, -4.956197527209), "pole 3");

  /* At the level mu itself. */
  const double want[] = {0.1, -2 * 0.05 * log(2)};
  for (int which = 0; which < 2; which++) {
    (which ? PPEXSIGetPoleFDM : PPEXSIGetPoleEDM)(z, w, POLES, 0.05, 0, 10, 0.1);
    double sum = 0;
    for (int l = 0; l < 2 * POLES; l += 2)
      sum += (w[l] * z[l + 1] + w[l + 1] * (0.1 - z[l])) / (pow(0.1 - z[l], 2) + pow(z[l + 1], 2));
    check(fabs(sum - want[which]) < 1e-10, "the sums for EDM and FDM");
  }
  PPEXSIGetPoleDM(z, w, 4, -1, 0, 10, 0.1);
  check(isnan(z[7]) && isnan(w[0]) && !isnan(z[8]), "the poles of a negative temperature");
}

int main(void) {
  check_options();
  check_poles();
  return failures != 0;
}
