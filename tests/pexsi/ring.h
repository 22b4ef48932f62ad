/* A pencil with closed forms: a ring with hopping to two neighbours and, if complex, a magnetic flux. Each site has
 * its own scale and phase, so that no entry can stand in for another. Rows are unsorted. Fortran calls this too. */
#ifndef RING_H
#define RING_H

#ifdef __cplusplus
extern "C" {
#endif

/* It follows c_pexsi_interface.h, and so mpi.h. */
#ifdef MPI_ABI_VERSION
#define FORTRAN_HANDLE MPI_Comm_toint
#else
#define FORTRAN_HANDLE MPI_Comm_c2f
#endif

enum { RING_SITES = 61, RING_ROWS = 5, RING_ENTRIES = RING_SITES * RING_ROWS };
enum { RING_DM, RING_EDM, RING_FDM };

typedef struct {
  int width, identity; /* doubles to a value; whether S = I */
  int first, columns, entries;
  int colptr[RING_SITES + 1], rowind[RING_ENTRIES];
  double hopping, h[2 * RING_ENTRIES], s[2 * RING_ENTRIES];
} Ring;

typedef struct {
  double electrons, slope, band_energy, grand_potential;
} RingTotals;

/* The columns at a position in a pole group of that size. */
void ring_make(Ring *ring, int width, int identity, double hopping, int position, int size);
int ring_levels_below(const Ring *ring, double shift);
void ring_totals(const Ring *ring, double mu, double temperature, double spin, RingTotals *totals);
/* Checks DM, EDM or FDM to 1e-8. */
void ring_expect(const Ring *ring, int which, double mu, double temperature, double spin, const double *values);
/* Checks the complex entries of inv(H - (re + i im) S), or of its transpose. */
void ring_expect_inverse(const Ring *ring, double re, double im, int transposed, const double *values);

/* These end all ranks with a message. */
void expect(int condition, const char *what);
void expect_near(double got, double want, double tolerance, const char *what);

#ifdef __cplusplus
}
#endif

#endif
