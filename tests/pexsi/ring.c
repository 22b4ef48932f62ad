#include "ring.h"

#include <complex.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>

static const int offsets[RING_ROWS] = {1, -2, 0, 2, -1};

void expect(int condition, const char *what) {
  if (condition) return;
  fprintf(stderr, "failed: %s\n", what);
  MPI_Abort(MPI_COMM_WORLD, 1);
}

void expect_near(double got, double want, double tolerance, const char *what) {
  int near = islessequal(fabs(got - want), tolerance);
  if (!near) fprintf(stderr, "got %.15g, want %.15g\n", got, want);
  expect(near, what);
}

static double complex gauge(const Ring *ring, int site) {
  double scale = ring->identity ? 1 : 1 + 0.3 * sin(site);
  return ring->width == 2 ? scale * cexp(I * 0.37 * site * site) : site % 3 ? scale : -scale;
}

/* The entries at that many rows below the diagonal, before the gauge. */
static double complex flux(const Ring *ring, int offset) { return ring->width == 2 ? cexp(0.3 * I * offset) : 1; }

static double complex hamiltonian(const Ring *ring, int offset) {
  return flux(ring, offset) * (offset == 0 ? 0.1 : offset % 2 ? ring->hopping : 0.07);
}

static double complex overlap(const Ring *ring, int offset) {
  return flux(ring, offset) * (offset == 0 ? 1 : offset % 2 && !ring->identity ? 0.15 : 0);
}

static double complex wave(int k, int sites) { return cexp(2 * acos(-1) * I * k * sites / RING_SITES); }

static double symbol(const Ring *ring, double complex (*entry)(const Ring *, int), int k) {
  double complex sum = 0;
  for (int r = 0; r < RING_ROWS; r++) sum += entry(ring, offsets[r]) * wave(k, -offsets[r]);
  return creal(sum);
}

static double level(const Ring *ring, int k) { return symbol(ring, hamiltonian, k) / symbol(ring, overlap, k); }

static void put(double *values, int width, int slot, double complex value) {
  values[width * slot] = creal(value);
  if (width == 2) values[2 * slot + 1] = cimag(value);
}

void ring_make(Ring *ring, int width, int identity, double hopping, int position, int size) {
  *ring = (Ring){.width = width, .identity = identity, .hopping = hopping, .first = position * (RING_SITES / size)};
  ring->columns = position == size - 1 ? RING_SITES - ring->first : RING_SITES / size;
  ring->entries = ring->columns * RING_ROWS;
  for (int j = 0; j <= ring->columns; j++) ring->colptr[j] = 1 + j * RING_ROWS;
  for (int slot = 0; slot < ring->entries; slot++) {
    int j = ring->first + slot / RING_ROWS, offset = offsets[(slot + j) % RING_ROWS];
    int i = (j + offset + RING_SITES) % RING_SITES;
    double complex scale = gauge(ring, i) * conj(gauge(ring, j));
    ring->rowind[slot] = i + 1;
    put(ring->h, width, slot, scale * hamiltonian(ring, offset));
    put(ring->s, width, slot, scale * overlap(ring, offset));
  }
}

int ring_levels_below(const Ring *ring, double shift) {
  int count = 0;
  for (int k = 0; k < RING_SITES; k++) count += level(ring, k) < shift;
  return count;
}

static double weight(int which, double energy, double mu, double temperature) {
  double x = (energy - mu) / temperature, potential = fmax(-x, 0) + log1p(exp(-fabs(x))), f = exp(-x - potential);
  return which == RING_DM ? f : which == RING_EDM ? energy * f : -temperature * potential;
}

void ring_totals(const Ring *ring, double mu, double temperature, double spin, RingTotals *totals) {
  *totals = (RingTotals){0, 0, 0, 0};
  for (int k = 0; k < RING_SITES; k++) {
    double energy = level(ring, k), f = weight(RING_DM, energy, mu, temperature);
    totals->electrons += spin * f;
    totals->slope += spin * f * (1 - f) / temperature;
    totals->band_energy += spin * f * energy;
    totals->grand_potential += spin * weight(RING_FDM, energy, mu, temperature);
  }
}

/* Checks values against the sum over the states of weight times projector. */
static void expect_sum(const Ring *ring, double complex *weights, int transposed, int width, const double *values,
                       const char *what) {
  for (int k = 0; k < RING_SITES; k++) weights[k] /= RING_SITES * symbol(ring, overlap, k);
  for (int slot = 0; slot < ring->entries; slot++) {
    int row = ring->rowind[slot] - 1, column = ring->first + slot / RING_ROWS;
    int i = transposed ? column : row, j = transposed ? row : column;
    double complex sum = 0;
    for (int k = 0; k < RING_SITES; k++) sum += weights[k] * wave(k, i - j);
    sum /= conj(gauge(ring, i)) * gauge(ring, j);
    expect_near(values[width * slot], creal(sum), 1e-8, what);
    expect_near(width == 2 ? values[2 * slot + 1] : 0, cimag(sum), 1e-8, what);
  }
}

void ring_expect(const Ring *ring, int which, double mu, double temperature, double spin, const double *values) {
  const char *names[] = {"DM", "EDM", "FDM"};
  double complex weights[RING_SITES];
  for (int k = 0; k < RING_SITES; k++) weights[k] = spin * weight(which, level(ring, k), mu, temperature);
  expect_sum(ring, weights, 0, ring->width, values, names[which]);
}

void ring_expect_inverse(const Ring *ring, double re, double im, int transposed, const double *values) {
  double complex weights[RING_SITES];
  for (int k = 0; k < RING_SITES; k++) weights[k] = 1 / (level(ring, k) - (re + I * im));
  expect_sum(ring, weights, transposed, 2, values, "the inverse");
}
