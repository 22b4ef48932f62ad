/* Density matrices through pselinv.h, on rings that plane waves diagonalise. A flux through a ring plays the k-point,
 * and a shift of its levels the spin. */
#include <complex.h>
#include <math.h>
#include <string.h>

#include "harness.h"

enum { N = 24, SLOTS = 3 * N, MOST = 4, DM = 0, EDM, FDM };
static const double hopping = -1, pi = 3.14159265358979323846;

typedef struct {
  double flux, shift, weight;
} ring;

static const ring spins[] = {{0, -0.3, 1}, {0, 0.4, 1}};
static const ring points[MOST] = {{0.02, -0.3, 0.25}, {0.02, 0.4, 0.25}, {0.11, -0.3, 0.75}, {0.07, 0.1, 0}};

static pselinv_plan *plan;
static pselinv_pattern pattern;
static int pointers[N + 1], indices[SLOTS], slots, reports;
static double overlap;

/* The arrays hold real values in their first halves, or complex ones. */
static double complex h[MOST][SLOTS], s[MOST][SLOTS], out[MOST][3][SLOTS];
static pselinv_density_channel channels[MOST];

static void count_report(const char *phase, double done, void *context) {
  CHECK(*phase && done >= 0 && done <= 1);
  ++*(int *)context;
}

/* Of three or more ranks in a team, the first holds nothing. */
static int analyse(int teams, int format, int ranks_per_pole) {
  int team = rank % teams, size = (ranks - team + teams - 1) / teams, idle = size > 2, part = rank / teams - idle;
  int first = part < 0 ? 0 : N * part / (size - idle), count = part < 0 ? 0 : N * (part + 1) / (size - idle) - first;
  slots = 3 * count;
  for (int i = 0; i <= count; i++) pointers[i] = 3 * i + 1;
  for (int e = 0; e < slots; e++) indices[e] = (first + e / 3 + e % 3 - 1 + N) % N + 1;
  pattern = (pselinv_pattern)PSELINV_PATTERN_INIT;
  pattern.n = N, pattern.first = first + 1, pattern.count = count, pattern.base = 1, pattern.format = format;
  pattern.pointers = pointers, pattern.indices = indices;
  pselinv_options options = PSELINV_OPTIONS_INIT;
  options.progress = count_report, options.progress_context = &reports;
  return pselinv_density_analyse(plan, &pattern, &options, team, ranks_per_pole);
}

/* The column of a slot, less its row. */
static int distance(int slot) { return (pattern.format == PSELINV_CSC ? -1 : 1) * (slot % 3 - 1); }

static void fill(const ring *rings, int count, int is_complex) {
  for (int c = 0; c < count; c++) {
    for (int e = 0; e < slots; e++) {
      double complex phase = cexp(I * rings[c].flux * distance(e)), of_s = distance(e) ? overlap * phase : 1;
      double complex of_h = (distance(e) ? hopping * phase : 0) + rings[c].shift * of_s;
      if (is_complex)
        h[c][e] = of_h, s[c][e] = of_s;
      else
        ((double *)h[c])[e] = creal(of_h), ((double *)s[c])[e] = creal(of_s);
    }
    channels[c] = (pselinv_density_channel)PSELINV_DENSITY_CHANNEL_INIT;
    channels[c].weight = rings[c].weight;
    if (slots == 0) continue;
    channels[c].h = h[c], channels[c].s = overlap != 0 ? s[c] : NULL;
    channels[c].dm = out[c][DM], channels[c].edm = out[c][EDM], channels[c].fdm = out[c][FDM];
  }
}

/* The sum of g over a ring's states: an entry at that distance, or the trace with S. */
static double complex exact(const ring *r, const pselinv_density_request *request, double mu, int g, int apart, int trace) {
  double complex sum = 0;
  for (int k = 0; k < N; k++) {
    double angle = 2 * pi * k / N, wave = 2 * cos(angle + r->flux), norm = 1 + overlap * wave;
    double level = hopping * wave / norm + r->shift, x = (level - mu) / request->temperature, f = 1 / (1 + exp(x));
    double value = g == DM ? f : g == EDM ? level * f : -request->temperature * log1p(exp(-x));
    sum += trace ? value : value * cexp(-I * angle * apart) / (N * norm);
  }
  return (request->occupancy != 0 ? request->occupancy : 2) * sum;
}

static int step(int is_complex, const pselinv_density_request *request, int count, pselinv_density_result *result) {
  return (is_complex ? pselinv_density_complex : pselinv_density_real)(plan, request, count, channels, result);
}

/* The teams take unequal runs of the rings. */
static void check_step(const ring *rings, int total, int teams, int is_complex, pselinv_density_request request) {
  int team = rank % teams, first = team * (team + 1) / 2, count = team == teams - 1 ? total - first : team + 1;
  pselinv_density_result result = PSELINV_DENSITY_RESULT_INIT;
  request.identity_overlap = overlap == 0;
  fill(rings + first, count, is_complex);
  reports = 0;
  SUCCEEDS(step(is_complex, &request, count, &result));

  double sums[3] = {0}, shared[] = {result.mu, result.electrons, result.band_energy, result.entropy_term};
  for (int c = 0; c < total; c++)
    for (int g = DM; g <= FDM; g++) sums[g] += rings[c].weight * creal(exact(&rings[c], &request, result.mu, g, 0, 1));
  CHECK(request.fixed_mu ? result.mu == request.mu : fabs(sums[DM] - request.electrons) < 2e-8);
  CHECK_BELOW(fabs(result.electrons - sums[DM]), 1e-6);
  CHECK_BELOW(fabs(result.band_energy - sums[EDM]), 1e-6);
  CHECK_BELOW(fabs(result.entropy_term - (sums[FDM] + result.mu * sums[DM] - sums[EDM])), 1e-6);
  CHECK(result.accuracy <= 1e-8 && result.size == sizeof result && reports > 0);
  CHECK(request.method == PSELINV_METHOD_AUTO ? result.method != PSELINV_METHOD_AUTO : result.method == request.method);
  CHECK((result.method == PSELINV_METHOD_POLES) == (result.inversions > 0));
  MPI_Bcast(shared, 4, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  CHECK(shared[0] == result.mu && shared[1] == result.electrons && shared[2] == result.band_energy && shared[3] == result.entropy_term);

  for (int c = 0; c < count; c++)
    for (int g = DM; g <= FDM; g++) {
      const ring *r = &rings[first + c];
      double largest = fmax(cabs(exact(r, &request, result.mu, g, 0, 0)), cabs(exact(r, &request, result.mu, g, 1, 0)));
      for (int e = 0; e < slots; e++) {
        double complex got = is_complex ? out[c][g][e] : ((double *)out[c][g])[e];
        CHECK_BELOW(cabs(got - exact(r, &request, result.mu, g, distance(e), 0)) / largest, 1e-8);
      }
    }
}

static pselinv_density_request usual(void) {
  pselinv_density_request request = PSELINV_DENSITY_REQUEST_INIT;
  request.electrons = 17.3, request.temperature = 0.05;
  return request;
}

static void test_answers(int method, int teams, int format, int ranks_per_pole) {
  pselinv_density_request request = usual();
  request.method = method;
  SUCCEEDS(analyse(teams, format, ranks_per_pole));
  overlap = 0.1;
  if (teams == 1) check_step(spins, 1, teams, 0, request);
  request.occupancy = 1;
  check_step(spins, 2, teams, 0, request);
  check_step(points, MOST, teams, 1, request);
  overlap = 0;
  request.fixed_mu = 1, request.mu = 0.2;
  check_step(points, MOST, teams, 1, request);
}

static int has_dense_route(void) {
  pselinv_density_request request = usual();
  request.method = PSELINV_METHOD_DENSE;
  SUCCEEDS(analyse(1, PSELINV_CSR, 0));
  overlap = 0.1;
  fill(spins, 1, 0);
  int status = step(0, &request, 1, NULL);
  CHECK(status == PSELINV_SUCCESS || status == PSELINV_ERROR_LIMIT);
  return status == PSELINV_SUCCESS;
}

static void test_bad_input(void) {
  const int last = rank == ranks - 1;
  pselinv_density_request request = usual();
  pselinv_density_result result;
  double complex before[SLOTS];
  overlap = 0.1;
  FAILS(step(0, &request, 1, NULL), SEQUENCE, "pselinv_density_analyse");
  FAILS(pselinv_density_analyse(plan, NULL, NULL, 0, 0), ARGUMENT, "pattern");
  FAILS(analyse(1, PSELINV_CSR, -1), ARGUMENT, "");
  FAILS(pselinv_density_analyse(plan, &pattern, NULL, -last, 0), ARGUMENT, "team");
  if (ranks > 1) FAILS(pselinv_density_analyse(plan, &pattern, NULL, last, 0), PATTERN, "gap");
  SUCCEEDS(analyse(1, PSELINV_CSR, 0));
  FAILS(pselinv_compute_real(plan, (double *)h[0], PSELINV_SELECT_TRANSPOSED, (double *)h[1]), SEQUENCE, "analyse");

#define REFUSES(culprit, change, error, words)                                     \
  request = usual(), result = (pselinv_density_result)PSELINV_DENSITY_RESULT_INIT; \
  fill(points, 2, 1);                                                              \
  if (culprit) change;                                                             \
  memcpy(before, h[1], sizeof before);                                             \
  FAILS(step(1, &request, 2, &result), error, words);                              \
  CHECK(!memcmp(before, h[1], sizeof before) && result.electrons == 0)
  REFUSES(last, request.size = 8, ARGUMENT, "request.size");
  REFUSES(last, result.size = 0, ARGUMENT, "result.size");
  REFUSES(last, channels[1].size += 8, ARGUMENT, "channels[1]");
  REFUSES(last, channels[1].h = NULL, ARGUMENT, "channels[1].h");
  REFUSES(last, channels[0].s = NULL, ARGUMENT, "channels[0].s");
  REFUSES(last, channels[0].edm = h[1] + 1, ARGUMENT, "overlaps");
  REFUSES(last, channels[1].dm = channels[0].dm, ARGUMENT, "overlaps");
  REFUSES(last, request.method = 3, ARGUMENT, "method");
  REFUSES(1, request.temperature = 0, ARGUMENT, "temperature");
  REFUSES(1, request.electrons = N + 0.5, ARGUMENT, "electron");
  REFUSES(1, request.accuracy = -1, ARGUMENT, "accuracy");
  REFUSES(1, channels[1].weight = -1, ARGUMENT, "weight");
  REFUSES(1, channels[0].weight = channels[1].weight = 0, ARGUMENT, "weight");
  REFUSES(last, h[1][1] = NAN, NOT_FINITE, "");
  REFUSES(last, h[1][0] += 0.5, ARGUMENT, "Hermitian");
  REFUSES(last, s[1][1] = -1, ARGUMENT, "positive definite");
  CHECK(slots == 0 || isnan(creal(out[0][DM][0])));
  REFUSES(1, request.poles = 2, INACCURATE, "");
  if (ranks > 1) {
    REFUSES(last, request.electrons += 1, MISMATCH, "electron");
    REFUSES(last, request.identity_overlap = 1, MISMATCH, "identity");
    REFUSES(last, channels[1].weight = 0.5, MISMATCH, "weight");
    FAILS(step(1, &request, 1 + last, NULL), MISMATCH, "");
    FAILS(step(last, &request, 1, NULL), MISMATCH, "pselinv_density_complex");
  }
  FAILS(step(0, &request, 0, NULL), ARGUMENT, "count");
  FAILS(step(0, NULL, 1, NULL), ARGUMENT, "request");
  FAILS(pselinv_density_real(plan, &request, 1, NULL, NULL), ARGUMENT, "channels");
  check_step(points, 2, 1, 1, usual());

  SUCCEEDS(pselinv_analyse(plan, &pattern, NULL, NULL));
  FAILS(step(0, &request, 1, NULL), SEQUENCE, "pselinv_density_analyse");
}

/* A C caller hears no warning, so the default accuracy is as binding as any other. S's least eigenvalue is 2e-10. */
static void test_ill_conditioned_overlap(void) {
  pselinv_density_request request = usual();
  pselinv_density_result result = PSELINV_DENSITY_RESULT_INIT;
  request.method = PSELINV_METHOD_DENSE;
  SUCCEEDS(analyse(1, PSELINV_CSR, 0));
  overlap = 0.5 - 1e-10;
  fill(spins, 1, 0);
  FAILS(step(0, &request, 1, NULL), INACCURATE, "ill-conditioned");
  CHECK(slots == 0 || isnan(creal(out[0][DM][0])));
  request.accuracy = 1e-3;
  SUCCEEDS(step(0, &request, 1, &result));
  CHECK(result.accuracy > 1e-8 && result.accuracy <= request.accuracy);
}

int main(void) {
  start();
  SUCCEEDS(pselinv_create(MPI_COMM_WORLD, &plan));
  test_bad_input();
  if (has_dense_route()) test_ill_conditioned_overlap();
  for (int teams = 1; teams <= 2 && teams <= ranks; teams++) {
    test_answers(PSELINV_METHOD_POLES, teams, PSELINV_CSR, 0);
    test_answers(has_dense_route() ? PSELINV_METHOD_DENSE : PSELINV_METHOD_AUTO, teams, PSELINV_CSC, 0);
  }
  test_answers(PSELINV_METHOD_POLES, 1, PSELINV_CSC, ranks > 2 ? 2 : 1);
  int status = finish();
  SUCCEEDS(pselinv_destroy(plan));
  return status;
}
