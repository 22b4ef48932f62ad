/* pselinv: selected entries of the inverse of a distributed sparse matrix. C99 and C++.
 *
 *     pselinv_create(comm, &plan);
 *     pselinv_analyse(plan, &pattern, NULL, NULL);                        once for a pattern
 *     pselinv_compute_real(plan, values, PSELINV_SELECT_TRANSPOSED, out); for each set of values
 *     pselinv_destroy(plan);
 *
 * A call is collective over the plan's communicator unless it is marked local. It returns PSELINV_SUCCESS or
 * an error, with the same status and message on all ranks even if only one is at fault. The exceptions are a
 * plan or communicator that is not valid and an MPI that is not running: those leave no way to tell the other
 * ranks. After an error the inputs are unchanged, and the plan is still usable unless MPI itself failed (docs/hosts.md).
 *
 * No pointer is kept after a call returns, except the progress callback and its context. An array whose local
 * length is 0 may be NULL. MPI is called on the calling thread only. A plan serves one call at a time.
 *
 * Each struct starts with its size, which the library checks: begin with its _INIT macro, or zero it and set size.
 * Zero is the default of every field. */
#ifndef PSELINV_H
#define PSELINV_H

#include <stddef.h>
#include <stdint.h>

/* The packages of the build without MPI define PSELINV_NO_MPI. It runs on one rank, and ignores the communicator. */
#ifdef PSELINV_NO_MPI
typedef int pselinv_comm;
#define PSELINV_COMM_WORLD ((pselinv_comm)0)
#else
#include <mpi.h>
typedef MPI_Comm pselinv_comm;
#define PSELINV_COMM_WORLD MPI_COMM_WORLD
#endif

#define PSELINV_VERSION_MAJOR 0
#define PSELINV_VERSION_MINOR 2
#define PSELINV_VERSION_PATCH 0

/* Two doubles, the real part first. Define PSELINV_COMPLEX_TYPE to use a type of your own with that layout. */
#if defined(PSELINV_COMPLEX_TYPE)
typedef PSELINV_COMPLEX_TYPE pselinv_complex;
#elif defined(__cplusplus)
extern "C++" {
#include <complex>
}
typedef std::complex<double> pselinv_complex;
#else
typedef double _Complex pselinv_complex;
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status ---- */

/* Later versions may add codes. */
enum {
  PSELINV_SUCCESS = 0,
  PSELINV_ERROR_ARGUMENT = 1,   /* a null pointer, or a value outside its range */
  PSELINV_ERROR_PATTERN = 2,    /* bad indices, pointers or split */
  PSELINV_ERROR_MISMATCH = 3,   /* the ranks disagree about n, the scalar type, an option or the call */
  PSELINV_ERROR_NOT_FINITE = 4, /* NaN or Inf among the values */
  PSELINV_ERROR_SINGULAR = 5,   /* structurally or numerically */
  PSELINV_ERROR_INACCURATE = 6, /* no permitted rung met the tolerance */
  PSELINV_ERROR_MEMORY = 7,     /* an allocation failed or would pass the limit */
  PSELINV_ERROR_SEQUENCE = 8,   /* a call out of order */
  PSELINV_ERROR_PLAN = 9,       /* a null, destroyed or invented plan */
  PSELINV_ERROR_MPI = 10,       /* MPI is not running, or reported an error */
  PSELINV_ERROR_LIMIT = 11,     /* beyond a documented size limit, or left out of this build */
  PSELINV_ERROR_FILE = 12,      /* a file cannot be read or written */
  PSELINV_ERROR_INTERNAL = 13,  /* a defect in the library */
  PSELINV_ERROR_INTERRUPTED = 14 /* by pselinv_interrupt */
};

/* Local. The message of the latest call that failed on this thread, or "". It needs no plan, and stays valid
 * until the next failure on this thread. */
const char *pselinv_message(void);

/* Local. A status's name, such as "PSELINV_ERROR_SINGULAR", as a constant string. */
const char *pselinv_status_name(int status);

/* Local. The running library's version, as the constant string "major.minor.patch". Any pointer may be NULL. */
const char *pselinv_version(int *major, int *minor, int *patch);

/* ---- The matrix ---- */

/* pselinv_pattern.format */
enum { PSELINV_CSR = 0, PSELINV_CSC = 1 };

/* pselinv_pattern.triangle. One triangle, diagonal included, stands for a symmetric matrix: A[j,i] = A[i,j],
 * with no conjugate except in pselinv_inertia_complex. Lower means i >= j, in CSR and CSC alike. */
enum { PSELINV_TRIANGLE_BOTH = 0, PSELINV_TRIANGLE_LOWER = 1, PSELINV_TRIANGLE_UPPER = 2 };

/* One rank's share of the pattern of an n x n matrix: count consecutive rows (CSR) or columns (CSC). The shares
 * tile the matrix, in any rank order. Indices may come in any order, and the values of duplicates add up.
 * A "slot" is a position in indices; values and results have one element for each slot. */
typedef struct pselinv_pattern {
  size_t size;
  int64_t n;
  int64_t first;        /* the first local row or column, counted from base; unread if count is 0 */
  int64_t count;        /* may be 0 */
  const void *pointers; /* [count + 1] local offsets into indices; pointers[0] equals base */
  const void *indices;  /* [pointers[count] - base] global columns (CSR) or rows (CSC), counted from base */
  int pointer_bits;     /* 32 for int32_t, 64 for int64_t; 0 means the same as index_bits */
  int index_bits;       /* 32 or 64; 0 means 32 */
  int base;             /* 0 or 1 */
  int format;           /* PSELINV_CSR or PSELINV_CSC */
  int triangle;         /* PSELINV_TRIANGLE_... */
} pselinv_pattern;

#define PSELINV_PATTERN_INIT {sizeof(pselinv_pattern), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}

/* What to return. For a slot at row i and column j, in the caller's distribution and order: */
enum {
  PSELINV_SELECT_TRANSPOSED = 1, /* inv(A)[j,i] on A's pattern, with no conjugate. The cheapest */
  PSELINV_SELECT_INVERSE = 2,    /* inv(A)[i,j] on A's pattern */
  PSELINV_SELECT_DIAGONAL = 4,   /* inv(A)[i,i] for each local row or column, also where A stores none */
  PSELINV_SELECT_EXTRA = 8       /* inv(A)[i,j] on the extra pattern given to pselinv_analyse */
};

/* ---- Options ---- */

/* pselinv_options.ordering */
enum {
  PSELINV_ORDERING_METIS = 0,    /* nested dissection */
  PSELINV_ORDERING_AMD = 1,      /* approximate minimum degree */
  PSELINV_ORDERING_NATURAL = 2,  /* the rows as given */
  PSELINV_ORDERING_GIVEN = 3,    /* pselinv_options.permutation */
  PSELINV_ORDERING_PTSCOTCH = 4, /* parallel nested dissection, if it was built in */
  PSELINV_ORDERING_AUTO = 5      /* minimum degree, and nested dissection too if expected_calls would repay it */
};

/* pselinv_options.tree: the shape of broadcasts and reductions */
enum { PSELINV_TREE_SHIFTED = 0, PSELINV_TREE_BINARY = 1, PSELINV_TREE_FLAT = 2 };

/* Further flags for pselinv_options.prepare */
enum {
  PSELINV_PREPARE_SOLVES = 256, /* without it, the first solve may analyse and factor again */
  PSELINV_PREPARE_IMPORT = 512  /* leaves the ordering to the first numeric call, since an import brings its own */
};

/* pselinv_options.rung and pselinv_stats.rung: the levels of the accuracy ladder */
enum {
  PSELINV_RUNG_AUTO = 0,     /* climb until the check passes */
  PSELINV_RUNG_BLOCKS = 1,   /* scaling, and pivoting inside diagonal blocks */
  PSELINV_RUNG_MATCHING = 2, /* adds a maximum-product matching */
  PSELINV_RUNG_THRESHOLD = 3 /* takes the pivot order from a threshold-pivoting LU */
};

/* pselinv_stats.precision. Each rung goes on to double-double where double precision does not pass. */
enum {
  PSELINV_PRECISION_DOUBLE = 0,
  PSELINV_PRECISION_WIDE_FACTOR = 1, /* the factor in double-double; an inversion took it rounded */
  PSELINV_PRECISION_WIDE = 2         /* the inversion in double-double too */
};

/* Told the phase, such as "analyse", "factor" or "invert", and the part of it done, from 0 to 1. It runs on the
 * calling thread with floating-point traps masked. It must return normally, not wait for other ranks, and not call
 * the plan except by pselinv_interrupt. */
typedef void (*pselinv_progress)(const char *phase, double done, void *context);

/* All ranks pass the same options, except for those marked "here". Flags are 0 or nonzero. */
typedef struct pselinv_options {
  size_t size;
  double tolerance;           /* the most that pselinv_stats.accuracy may be; 0 means 1e-8 */
  int64_t memory_limit;       /* here: the most bytes that the plan may hold; 0 means no limit */
  const int64_t *permutation; /* [n] for PSELINV_ORDERING_GIVEN: the rows in order of elimination, from base */
  pselinv_progress progress;  /* here: may be NULL */
  void *progress_context;     /* here: passed to progress */
  int symmetric;              /* flag: A equals its transpose, so use LDL^T. One triangle implies it */
  int complex_values;         /* flag: tune and predict memory for complex values. A plan accepts both types */
  int prepare;                /* PSELINV_SELECT_... and _PREPARE_... joined by |, to spare a second analysis */
  int ordering;               /* PSELINV_ORDERING_... */
  int rung;                   /* PSELINV_RUNG_...: pins the ladder to one rung */
  int deterministic;          /* flag: bit-identical results from run to run, on a fixed grid and thread count */
  int threads;                /* here: 0 means PSELINV_NUM_THREADS, OMP_NUM_THREADS or 1. Cut to the rank's cores */
  int grid_rows, grid_cols;   /* their product is the number of ranks; 0 lets the library choose */
  int tree;                   /* PSELINV_TREE_... */
  int plain_layout;           /* flag: every supernode on the 2D grid, no subtree kept on one rank */
  int max_width;              /* of a supernode */
  int expected_calls;         /* sets of values that the analysis will serve; 0 means unknown, or 1 in pselinv_once_* */
  int keep_factor;            /* flag: keep the factor beside the inverse, so that a later solve need not factor again */
} pselinv_options;

#define PSELINV_OPTIONS_INIT {sizeof(pselinv_options), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}

/* ---- Plans ---- */

/* A plan holds one analysed pattern and its latest factor or inverse. The pointer is a token that is never
 * followed and never reused, so a stale or invented one gives PSELINV_ERROR_PLAN. */
typedef struct pselinv_plan pselinv_plan;

/* Makes an empty plan, whose messages never meet the caller's on comm. After an error *plan is NULL. */
int pselinv_create(pselinv_comm comm, pselinv_plan **plan);

/* The same, from a Fortran communicator: the integer of `use mpi`, or comm%MPI_VAL of `use mpi_f08`. */
int pselinv_create_fortran(int comm, pselinv_plan **plan);

/* Frees all that the plan holds, at once. NULL is ignored. It also works after MPI_Finalize. */
int pselinv_destroy(pselinv_plan *plan);

/* Copies and analyses a pattern, replacing any earlier one. options may be NULL. So may extra, which names more
 * entries of the inverse to compute: it has the same n, a split and format of its own, and both triangles. */
int pselinv_analyse(pselinv_plan *plan, const pselinv_pattern *pattern, const pselinv_pattern *extra,
                    const pselinv_options *options);

/* Changes the tolerance for later calls. */
int pselinv_set_tolerance(pselinv_plan *plan, double tolerance);

/* Local. The number of elements that a selection has on this rank. That of PSELINV_SELECT_TRANSPOSED is also
 * the number of values. It is 0 before the analysis. */
int pselinv_entries(pselinv_plan *plan, int selection, int64_t *entries);

/* Local. Frees the factor or inverse and keeps the analysis. */
int pselinv_release(pselinv_plan *plan);

/* Turns a failure of the caller's own, on any rank, into the same failure on all. Each rank passes
 * PSELINV_SUCCESS or an error with its message; all get the error of the lowest rank that has one. */
int pselinv_agree(pselinv_plan *plan, int status, const char *message);

/* Local, and allowed from the progress callback or another thread, but not from a signal handler. The call that the
 * plan is running soon returns PSELINV_ERROR_INTERRUPTED on all ranks, unless it ends first. No later call is affected. */
int pselinv_interrupt(pselinv_plan *plan);

/* ---- Inversion ---- */

/* Factors, inverts, checks the inverse, and writes one selection to out. This is the fastest way, since it keeps
 * no copy of the values. out may be the same array as values; a separate out holds NaN if the computation fails. */
int pselinv_compute_real(pselinv_plan *plan, const double *values, int selection, double *out);
int pselinv_compute_complex(pselinv_plan *plan, const pselinv_complex *values, int selection, pselinv_complex *out);

/* Copies the values and factors the matrix. */
int pselinv_factor_real(pselinv_plan *plan, const double *values);
int pselinv_factor_complex(pselinv_plan *plan, const pselinv_complex *values);

/* Overwrites the factor with the selected inverse and checks it, climbing the ladder as needed. */
int pselinv_invert(pselinv_plan *plan);

/* Writes a selection of the inverse to out; the type is that of the values. After pselinv_factor_* it inverts
 * first if needed. After pselinv_compute_* it serves the selections that were prepared. So does the trace. */
int pselinv_get_real(pselinv_plan *plan, int selection, double *out);
int pselinv_get_complex(pselinv_plan *plan, int selection, pselinv_complex *out);

/* Tr[B inv(A)], on every rank. With PSELINV_SELECT_TRANSPOSED, b holds B stored like A. With
 * PSELINV_SELECT_EXTRA, b holds B[j,i] in the extra pattern's slot for row i and column j. */
int pselinv_trace_real(pselinv_plan *plan, int selection, const double *b, double *trace);
int pselinv_trace_complex(pselinv_plan *plan, int selection, const pselinv_complex *b, pselinv_complex *trace);

/* det A = sign * exp(log_abs), or phase * exp(log_abs), on every rank. It follows pselinv_factor_*,
 * _import_* or _compute_*, and inverts nothing. Either output may be NULL. The complex form serves real matrices too. */
int pselinv_log_det_real(pselinv_plan *plan, double *log_abs, double *sign);
int pselinv_log_det_complex(pselinv_plan *plan, double *log_abs, pselinv_complex *phase);

/* Counts by sign the eigenvalues of a real symmetric or complex Hermitian matrix, on every rank. zero counts those
 * too near 0 for their sign to be known. The plan must be symmetric, and loses its factor or inverse.
 * Any output may be NULL. */
int pselinv_inertia_real(pselinv_plan *plan, const double *values, int64_t *negative, int64_t *zero,
                         int64_t *positive);
int pselinv_inertia_complex(pselinv_plan *plan, const pselinv_complex *values, int64_t *negative, int64_t *zero,
                            int64_t *positive);

/* ---- Solves ---- */

/* The matrix of a solve: A, its transpose, or its conjugate transpose */
enum { PSELINV_SOLVE_PLAIN = 0, PSELINV_SOLVE_TRANSPOSE = 1, PSELINV_SOLVE_CONJUGATE_TRANSPOSE = 2 };

/* Solves op(A) x = b for count vectors with iterative refinement, after pselinv_factor_* or pselinv_import_*. It
 * factors again if the factor has been inverted or is too inaccurate. A vector has one element for each local row or
 * column of the pattern, and vector j starts at b[j * ldb] and x[j * ldx]. x may be the same array as b; a separate x
 * holds NaN if the computation fails. backward_errors is NULL, or gets count componentwise backward errors. */
int pselinv_solve_real(pselinv_plan *plan, int operation, int64_t count, const double *b, int64_t ldb, double *x,
                       int64_t ldx, double *backward_errors);
int pselinv_solve_complex(pselinv_plan *plan, int operation, int64_t count, const pselinv_complex *b, int64_t ldb,
                          pselinv_complex *x, int64_t ldx, double *backward_errors);

/* Turns count vectors z of independent standard normal numbers into vectors x with covariance inv(A), after
 * pselinv_factor_real on a symmetric plan. A must be positive definite. The vectors are stored as for a solve. */
int pselinv_sample_real(pselinv_plan *plan, int64_t count, const double *z, int64_t ldz, double *x, int64_t ldx);

/* ---- Products ---- */

/* Writes a selection of Y = inv(A) B inv(op(A)) to out, with Y in the place of inv(A), and checks it. b holds B stored
 * like A. operation is PSELINV_SOLVE_CONJUGATE_TRANSPOSE, which gives a lesser Green's function, or
 * PSELINV_SOLVE_PLAIN, for which -Y is the derivative of inv(A) in the direction B. */
int pselinv_sandwich_real(pselinv_plan *plan, const double *values, const double *b, int operation, int selection,
                          double *out);
int pselinv_sandwich_complex(pselinv_plan *plan, const pselinv_complex *values, const pselinv_complex *b, int operation,
                             int selection, pselinv_complex *out);

/* ---- Another solver's factors ---- */

/* A dense part of L and U. Alone among the structs, it has no size. */
typedef struct pselinv_block {
  int64_t rows, cols;
  int64_t first_row, first_col;          /* counted from base; read where the list below is NULL */
  const void *row_indices, *col_indices; /* [rows] and [cols] positions in any order; NULL for consecutive ones */
  const void *values;                    /* real or complex; row i and column j is values[i + j * stride] */
  int64_t stride;
} pselinv_block;

/* F = L U, where F[row_positions[i], col_positions[j]] = row_scales[i] * A[i,j] * col_scales[j]. L has a unit
 * diagonal, which is not stored: entries below the diagonal are L's, and the others U's. Any rank may hold any block.
 * Blocks may hold zeros, and add up where they overlap. The four arrays of length n are equal on all ranks. */
typedef struct pselinv_factors {
  size_t size;
  const int64_t *row_positions, *col_positions; /* [n] counted from base; NULL for the identity */
  const double *row_scales, *col_scales;        /* [n] NULL for ones */
  int64_t count;                                /* of blocks on this rank; may be 0 */
  const pselinv_block *blocks;
  int index_bits; /* of the blocks' lists: 32 or 64; 0 means 32 */
  int base;       /* 0 or 1 */
} pselinv_factors;

#define PSELINV_FACTORS_INIT {sizeof(pselinv_factors), 0, 0, 0, 0, 0, 0, 0, 0}

/* pselinv_factor_*, with a copy of the given factors in place of a factorisation. values are A's own, unscaled.
 * If the factors are too inaccurate, now or for a later call, the plan factors A itself and pselinv_stats.imported
 * turns 0. Factors of some other matrix give PSELINV_ERROR_ARGUMENT. */
int pselinv_import_real(pselinv_plan *plan, const double *values, const pselinv_factors *factors);
int pselinv_import_complex(pselinv_plan *plan, const pselinv_complex *values, const pselinv_factors *factors);

/* ---- Density matrices ---- */

/* pselinv_density_request.method and pselinv_density_result.method */
enum {
  PSELINV_METHOD_AUTO = 0,  /* the route that PSELINV_DENSITY_METHOD names, or else the one predicted to be faster */
  PSELINV_METHOD_POLES = 1, /* a sum of selected inverses */
  PSELINV_METHOD_DENSE = 2  /* diagonalisation, if LAPACK was built in */
};

/* The physics of one step. All ranks pass the same. Energies are in the unit of H. */
typedef struct pselinv_density_request {
  size_t size;
  double electrons;          /* of all channels together, weights included */
  double temperature;        /* times Boltzmann's constant; must be positive */
  double occupancy;          /* of a full state; 0 means 2. Two spin channels take 1 */
  double mu;                 /* read if fixed_mu is set */
  double accuracy;           /* bounds the error of each matrix, relative to its largest entry; 0 means 1e-8 */
  double electron_tolerance; /* 0 means accuracy times the count, or 1e-8 if accuracy is 0 too */
  int fixed_mu;              /* flag: use mu, and leave electrons unread */
  int identity_overlap;      /* flag: S is the identity. Then s is unread, and the pattern holds the whole diagonal */
  int method;                /* PSELINV_METHOD_... */
  int poles;                 /* the most that may be used, which implies PSELINV_METHOD_POLES; 0 means no limit */
} pselinv_density_request;

#define PSELINV_DENSITY_REQUEST_INIT {sizeof(pselinv_density_request), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}

/* One spin at one k-point. Each array has a real or complex element for each local slot. With H c = e S c, c^H S c = 1
 * and f the Fermi function, the slot at row i and column j gets the sum over the states of
 * occupancy * g(e) * c[i] * conj(c[j]). The outputs overlap nothing, and hold NaN if the computation fails. */
typedef struct pselinv_density_channel {
  size_t size;
  const void *h, *s; /* real symmetric or complex Hermitian; S is positive definite */
  void *dm;          /* g = f(e); NULL if it is not wanted, like the next two */
  void *edm;         /* g = e f(e) */
  void *fdm;         /* g = -temperature * log(1 + exp((mu - e) / temperature)) */
  double weight;     /* in the electron count and the energies, but not in the matrices. The macro sets 1; 0 means 0 */
} pselinv_density_channel;

#define PSELINV_DENSITY_CHANNEL_INIT {sizeof(pselinv_density_channel), 0, 0, 0, 0, 0, 1}

/* The sums run over all channels of all teams. Fields marked "here" concern this rank; the others are equal on all. */
typedef struct pselinv_density_result {
  size_t size;
  double mu, electrons;
  double band_energy;  /* the sum of weight * Tr[H DM] */
  double entropy_term; /* -temperature * entropy, which turns the band energy into the free energy */
  double accuracy;     /* the error estimate of the matrices */
  int64_t inversions, inertia_counts;
  int64_t peak_bytes; /* here */
  int method;         /* the route taken */
  int poles;
} pselinv_density_result;

#define PSELINV_DENSITY_RESULT_INIT {sizeof(pselinv_density_result), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}

/* Copies and analyses the pattern of H and S, with both triangles. It replaces any earlier analysis, and the plan then
 * serves pselinv_density_* in place of inversions. options may be NULL. Ranks that pass the same team, which is not
 * negative, tile one pattern and pass the same channels; each team has channels of its own, and all share mu.
 * Groups of ranks_per_pole ranks of a team invert different poles; 0 chooses from the ranks and the memory. */
int pselinv_density_analyse(pselinv_plan *plan, const pselinv_pattern *pattern, const pselinv_options *options,
                            int team, int ranks_per_pole);

/* One step of a self-consistent loop: finds mu, starting from the last step's, and fills the matrices of this team's
 * count channels. Missing the accuracy or the electron count is an error. result may be NULL. */
int pselinv_density_real(pselinv_plan *plan, const pselinv_density_request *request, int count,
                         const pselinv_density_channel *channels, pselinv_density_result *result);
int pselinv_density_complex(pselinv_plan *plan, const pselinv_density_request *request, int count,
                            const pselinv_density_channel *channels, pselinv_density_result *result);

/* ---- Statistics ---- */

/* Fields marked "here" concern this rank; the others are equal on all. */
typedef struct pselinv_stats {
  size_t size;
  int64_t n, entries;     /* of A, as stored */
  int64_t factor_entries; /* on all ranks together */
  int64_t supernodes;
  int64_t analyses, factorings;      /* since the plan was made */
  double accuracy;                   /* the error estimate of the latest result, or of the best one refused */
  double factor_flops, invert_flops; /* real operations on all ranks; a complex multiply-add counts 8 */
  /* Here, for the latest run of each phase. Transfer is scaling, and moving values to and from the factor. */
  double analyse_seconds, factor_seconds, invert_seconds, transfer_seconds, check_seconds, solve_seconds;
  int64_t predicted_bytes; /* here: the peak, as the analysis predicts it */
  int64_t peak_bytes;      /* here: the most that the plan has held */
  /* Here, in the latest factorisation and inversion. */
  int64_t bytes_sent, bytes_received, messages_sent, messages_received;
  int grid_rows, grid_cols;
  int threads;   /* here */
  int symmetric; /* 1 if the latest factorisation was LDL^T */
  int rung;      /* PSELINV_RUNG_...; 0 for an imported factor */
  int imported;  /* 1 if the latest factor came from pselinv_import_* */
  int precision; /* PSELINV_PRECISION_...: what gave the latest result */
  int64_t refinements; /* steps of iterative refinement in the latest solve */
} pselinv_stats;

#define PSELINV_STATS_INIT \
  {sizeof(pselinv_stats), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}

/* Local. stats starts as PSELINV_STATS_INIT. */
int pselinv_get_stats(pselinv_plan *plan, pselinv_stats *stats);

/* ---- All in one call ---- */

/* Create, analyse, compute, get_stats and destroy. options and stats may be NULL. */
int pselinv_once_real(pselinv_comm comm, const pselinv_pattern *pattern, const pselinv_options *options,
                      const double *values, int selection, double *out, pselinv_stats *stats);
int pselinv_once_complex(pselinv_comm comm, const pselinv_pattern *pattern, const pselinv_options *options,
                         const pselinv_complex *values, int selection, pselinv_complex *out, pselinv_stats *stats);

#ifdef __cplusplus
}
#endif

#endif
