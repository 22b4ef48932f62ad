/* pselinv's implementation of the C interface of PEXSI 2.0, binary compatible with it. Link with -lpexsi.
 *
 * Ranks. A plan cuts its communicator into pole groups of numProcRow * numProcCol consecutive ranks. A group
 * inverts one matrix at a time, and the groups share out the poles and shifts.
 *
 * Matrices. They are in compressed columns with 1-based indices, both triangles stored, and the rows of a column in
 * any order. The ranks of the first group hold consecutive columns. Complex values are (re, im) pairs. Every value
 * array, given or returned, follows rowindLocal.
 *
 * Errors. *info is 0 on success. On failure it is 1 on every rank that took part, one line goes to standard
 * error. Unless MPI itself fails (docs/hosts.md), the plan stays usable and no call aborts. None changes an input
 * array, or keeps a pointer. */
#ifndef C_PEXSI_INTERFACE_H
#define C_PEXSI_INTERFACE_H

#include <mpi.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef intptr_t PPEXSIPlan;

/* Energies and the temperature share the unit of H. The ranks of a call pass equal options. */
typedef struct {
  double spin;        /* occupancy of a full state; DFTDriver and CalculateFermiOperatorReal always use 2 */
  double temperature; /* k_B T, positive */
  double gap;         /* no eigenvalue is nearer to mu; read by DFTDriver and CalculateFermiOperatorReal */
  double deltaE;      /* no occupied state is further from mu; widened, with a warning, if one is */
  int numPole;        /* the most inversions for one value of mu */
  int isInertiaCount; /* 1: DFTDriver starts by counting eigenvalues; otherwise it starts at mu0 */
  int maxPEXSIIter;   /* the most Newton steps in a round of DFTDriver */
  double muMin0;      /* the bracket for mu; DFTDriver2 and InterpolateDM update it */
  double muMax0;
  double mu0;
  double muInertiaTolerance;        /* the width of bracket that counting aims for */
  double muInertiaExpansion;        /* DFTDriver's first step outward from a bracket that misses mu */
  double muPEXSISafeGuard;          /* the longest Newton step */
  double numElectronPEXSITolerance; /* absolute */
  int matrixType;                   /* must be 0 in the drivers */
  int isSymbolicFactorize;          /* 1 lets a driver apply a new ordering; a new pattern is always analysed */
  int isConstructCommPattern;       /* unread */
  int solver;                       /* 0 or 1, with the same result */
  int symmetricStorage;             /* unread: symmetric matrices always get symmetric storage */
  int ordering;    /* 0 automatic, 1 dissection, 2 minimum degree, 3 natural; with solver 1 also 4 AMD, 5 and 6 automatic */
  int rowOrdering; /* 0 or 1, with the same result: rows are permuted whenever accuracy needs it */
  int npSymbFact;  /* unread */
  int symmetric;   /* unread: the routine's name decides */
  int transpose;   /* read by the unsymmetric analyses; see PPEXSISelInvRealUnsymmetricMatrix */
  int method;      /* 1, 2 or 3, with the same result: a rational fit */
  int nPoints;     /* values of mu evaluated side by side */
  int verbosity;   /* detail of the log file: 0, 1 or 2 */
  int iFLAG;       /* output of InterpolateDM and DFTDriver2: 1 if the electron count fell as mu rose */
} PPEXSIOptions;

/* ---- Files. All ranks of comm call. Each gets size / ranks columns, and the last also the remainder. The Head
 * routines return the sizes that the data routines take. On failure they return zeros, and the data routines
 * fill the caller's indices with 0 and its values with NaN. ---- */

/* Text form. */
void ReadDistSparseMatrixFormattedHeadInterface(char *filename, int *size, int *nnz, int *nnzLocal, int *numColLocal,
                                                MPI_Comm comm);
void ReadDistSparseMatrixFormattedInterface(char *filename, int size, int nnz, int nnzLocal, int numColLocal,
                                            int *colptrLocal, int *rowindLocal, double *nzvalLocal, MPI_Comm comm);

/* Binary form. */
void ReadDistSparseMatrixHeadInterface(char *filename, int *size, int *nnz, int *nnzLocal, int *numColLocal,
                                       MPI_Comm comm);
void ParaReadDistSparseMatrixInterface(char *filename, int size, int nnz, int nnzLocal, int numColLocal,
                                       int *colptrLocal, int *rowindLocal, double *nzvalLocal, MPI_Comm comm);

/* ---- Plans. All ranks call. ---- */

/* Local, and needs no MPI. The values are PEXSI 2.0's, except that muInertiaTolerance is 0.01, which ELSI needs. */
void PPEXSISetDefaultOptions(PPEXSIOptions *options);

/* numProcRow * numProcCol must divide the size of comm, of which the plan keeps a copy. A rank with
 * outputFileIndex >= 0 appends to the file logPEXSI<index>. Returns 0 on failure. */
PPEXSIPlan PPEXSIPlanInitialize(MPI_Comm comm, int numProcRow, int numProcCol, int outputFileIndex, int *info);

/* Call it before MPI_Finalize. */
void PPEXSIPlanFinalize(PPEXSIPlan plan, int *info);

/* Copies H and S, which share a pattern. Sizes and arrays are read on the first pole group only. With isSIdentity
 * nonzero, SnzvalLocal is unread, and density matrices and inertia counts need the whole diagonal stored. Loading
 * an unchanged pattern keeps its analyses. */
void PPEXSILoadRealHSMatrix(PPEXSIPlan plan, PPEXSIOptions options, int nrows, int nnz, int nnzLocal, int numColLocal,
                            int *colptrLocal, int *rowindLocal, double *HnzvalLocal, int isSIdentity,
                            double *SnzvalLocal, int *info);
void PPEXSILoadComplexHSMatrix(PPEXSIPlan plan, PPEXSIOptions options, int nrows, int nnz, int nnzLocal,
                               int numColLocal, int *colptrLocal, int *rowindLocal, double *HnzvalLocal,
                               int isSIdentity, double *SnzvalLocal, int *info);

/* ---- Analysis of the loaded pattern. All ranks of a pole group call; groups are independent. A routine that
 * needs an analysis makes it if the caller has not. AnzvalLocal is unread. ---- */

void PPEXSISymbolicFactorizeRealSymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, int *info);
void PPEXSISymbolicFactorizeComplexSymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, int *info);
void PPEXSISymbolicFactorizeRealUnsymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, double *AnzvalLocal,
                                                  int *info);
void PPEXSISymbolicFactorizeComplexUnsymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, double *AnzvalLocal,
                                                     int *info);

/* ---- Checked selected inversion of the matrix A that has the loaded pattern and the values AnzvalLocal. The
 * first pole group calls; other ranks may, and return at once. ---- */

/* A equals its plain transpose. The slot at row i and column j gets inv(A)[i,j]. */
void PPEXSISelInvRealSymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, double *AnzvalLocal,
                                     double *AinvnzvalLocal, int *info);
void PPEXSISelInvComplexSymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, double *AnzvalLocal,
                                        double *AinvnzvalLocal, int *info);

/* The slot at row i and column j gets inv(A)[j,i], or inv(A)[i,j] if options.transpose was 1 in the analysis. */
void PPEXSISelInvRealUnsymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, double *AnzvalLocal,
                                       double *AinvnzvalLocal, int *info);
void PPEXSISelInvComplexUnsymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, double *AnzvalLocal,
                                          double *AinvnzvalLocal, int *info);

/* ---- Density matrices. All ranks call. H is real symmetric or complex Hermitian, and S is also positive
 * definite. The plan keeps the matrices of the latest evaluation for the Retrieve routines. ---- */

/* inertiaList[l] gets the number of eigenvalues below shiftList[l], with no spin factor. */
void PPEXSIInertiaCountRealMatrix(PPEXSIPlan plan, PPEXSIOptions options, int numShift, double *shiftList,
                                  double *inertiaList, int *info);
void PPEXSIInertiaCountComplexMatrix(PPEXSIPlan plan, PPEXSIOptions options, int numShift, double *shiftList,
                                     double *inertiaList, int *info);

/* Evaluates at mu with the pruned contour rule and spin 2. Returns the electron count and its derivative in mu. */
void PPEXSICalculateFermiOperatorReal(PPEXSIPlan plan, PPEXSIOptions options, double mu, double numElectronExact,
                                      double *numElectronPEXSI, double *numElectronDrvMuPEXSI, int *info);

/* These two use a rational fit and options.spin. The ranks form options.nPoints consecutive point groups, each
 * made of whole pole groups, and each may pass its own mu, which is only read. */
void PPEXSICalculateFermiOperatorReal3(PPEXSIPlan plan, PPEXSIOptions options, double numElectronExact, double *mu,
                                       double *numElectronPEXSI, int *info);
void PPEXSICalculateFermiOperatorComplex(PPEXSIPlan plan, PPEXSIOptions options, double mu, double numElectronExact,
                                         double *numElectronPEXSI, double *numElectronDrvMuPEXSI, int *info);

/* The stored EDM is always complete, so these change nothing. Any rank may call. */
void PPEXSICalculateEDMCorrectionReal(PPEXSIPlan plan, PPEXSIOptions options, int *info);
void PPEXSICalculateEDMCorrectionComplex(PPEXSIPlan plan, PPEXSIOptions options, int *info);

/* Point group p has evaluated at muMin0 + (p + 1) (muMax0 - muMin0) / (nPoints + 1) and found NeVec[p] electrons.
 * Combines the points' matrices into ones with numElectronExact electrons, and narrows the bracket in options.
 * A single point is scaled by numElectronExact / numElectronPEXSI. */
void PPEXSIInterpolateDMReal(PPEXSIPlan plan, PPEXSIOptions *options, double numElectronExact, double numElectronPEXSI,
                             double *NeVec, double *muPEXSI, int *info);
void PPEXSIInterpolateDMComplex(PPEXSIPlan plan, PPEXSIOptions *options, double numElectronExact,
                                double numElectronPEXSI, double *NeVec, double *muPEXSI, int *info);

/* Finds mu by inertia counts and Newton's method, for real or complex matrices. If the Newton steps run out, it
 * warns and succeeds, and muPEXSI is one step ahead of the other results: pass it back as options.mu0. */
void PPEXSIDFTDriver(PPEXSIPlan plan, PPEXSIOptions options, double numElectronExact, double *muPEXSI,
                     double *numElectronPEXSI, double *muMinInertia, double *muMaxInertia, int *numTotalInertiaIter,
                     int *numTotalPEXSIIter, int *info);

/* Narrows the bracket in options by inertia counts, evaluates at nPoints values of mu inside it, and interpolates.
 * The density matrix has numElectronExact electrons; mu converges over calls that pass the options back. */
void PPEXSIDFTDriver2(PPEXSIPlan plan, PPEXSIOptions *options, double numElectronExact, double *muPEXSI,
                      double *numElectronPEXSI, int *numTotalInertiaIter, int *info);

/* ---- Results. Any rank may call alone, and gets the columns of its position in its pole group.
 * totalEnergyH is Tr[H DM], totalEnergyS is Tr[S EDM], and totalFreeEnergy is Tr[S FDM] + mu N. ---- */

void PPEXSIRetrieveRealDFTMatrix(PPEXSIPlan plan, double *DMnzvalLocal, double *EDMnzvalLocal, double *FDMnzvalLocal,
                                 double *totalEnergyH, double *totalEnergyS, double *totalFreeEnergy, int *info);
void PPEXSIRetrieveComplexDFTMatrix(PPEXSIPlan plan, double *DMnzvalLocal, double *EDMnzvalLocal,
                                    double *FDMnzvalLocal, double *totalEnergyH, double *totalEnergyS,
                                    double *totalFreeEnergy, int *info);
void PPEXSIRetrieveRealDM(PPEXSIPlan plan, double *DMnzvalLocal, double *totalEnergyH, int *info);
void PPEXSIRetrieveComplexDM(PPEXSIPlan plan, double *DMnzvalLocal, double *totalEnergyH, int *info);
void PPEXSIRetrieveRealEDM(PPEXSIPlan plan, PPEXSIOptions options, double *EDMnzvalLocal, double *totalEnergyS,
                           int *info);
void PPEXSIRetrieveComplexEDM(PPEXSIPlan plan, PPEXSIOptions options, double *EDMnzvalLocal, double *totalEnergyS,
                              int *info);
void PPEXSIRetrieveRealFDM(PPEXSIPlan plan, PPEXSIOptions options, double *FDMnzvalLocal, double *totalFreeEnergy,
                           int *info);
void PPEXSIRetrieveComplexFDM(PPEXSIPlan plan, PPEXSIOptions options, double *FDMnzvalLocal, double *totalFreeEnergy,
                              int *info);

/* ---- Poles. Local, and need no MPI. Each fills Npole complex shifts z and weights w of the contour rule, so that
 * g(e) is near Im sum w / (e - z) for gap <= |e - mu| <= deltaE. With f the Fermi-Dirac function, g is 2 f(e) for
 * DM, 2 e f(e) for EDM, and -2 temp ln(1 + exp((mu - e) / temp)) for FDM. On failure they fill in NaN. ---- */

void PPEXSIGetPoleDM(double *zshift, double *zweight, int Npole, double temp, double gap, double deltaE, double mu);
void PPEXSIGetPoleEDM(double *zshift, double *zweight, int Npole, double temp, double gap, double deltaE, double mu);
void PPEXSIGetPoleFDM(double *zshift, double *zweight, int Npole, double temp, double gap, double deltaE, double mu);

#ifdef __cplusplus
}
#endif

#endif
