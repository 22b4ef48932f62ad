//go:build !nompi

/* The functions of c_pexsi_interface.h, and those that only Fortran callers name. */
#include "_cgo_export.h"
#include "guard.h"
#include "pexsi_bridge.h"

#define NAME ((char *)__func__)
#define ARRAY(pointer) ((uintptr_t)(pointer))
#define CALL(options, scalar) (&(pexsi_call){__func__, plan, options, scalar, info})
#define C_COMM (&(pexsi_comm){&comm, NULL})
#define FORTRAN_COMM (&(pexsi_comm){NULL, Fcomm})

#define READERS(head, data, COMM_PARAMETER, COMM)                                                                \
  void head(char *filename, int *size, int *nnz, int *nnzLocal, int *numColLocal, COMM_PARAMETER) {              \
    PSELINV_GUARD;                                                                                               \
    pexsiGoReadSizes(NAME, COMM, filename, size, nnz, nnzLocal, numColLocal);                                    \
  }                                                                                                              \
  void data(char *filename, int size, int nnz, int nnzLocal, int numColLocal, int *colptrLocal, int *rowindLocal, \
            double *nzvalLocal, COMM_PARAMETER) {                                                                \
    PSELINV_GUARD;                                                                                               \
    pexsiGoReadColumns(NAME, COMM, filename, size, nnz, nnzLocal, numColLocal, ARRAY(colptrLocal),               \
                       ARRAY(rowindLocal), ARRAY(nzvalLocal));                                                   \
  }

READERS(ReadDistSparseMatrixFormattedHeadInterface, ReadDistSparseMatrixFormattedInterface, MPI_Comm comm, C_COMM)
READERS(ReadDistSparseMatrixHeadInterface, ParaReadDistSparseMatrixInterface, MPI_Comm comm, C_COMM)
READERS(f_read_distsparsematrix_formatted_head, f_read_distsparsematrix_formatted, int *Fcomm, FORTRAN_COMM)
READERS(f_read_distsparsematrix_head, f_para_read_distsparsematrix, int *Fcomm, FORTRAN_COMM)

void PPEXSISetDefaultOptions(PPEXSIOptions *options) {
  PSELINV_GUARD;
  pexsiGoDefaultOptions(NAME, options);
}

PPEXSIPlan PPEXSIPlanInitialize(MPI_Comm comm, int numProcRow, int numProcCol, int outputFileIndex, int *info) {
  PSELINV_GUARD;
  return pexsiGoInitialize(NAME, C_COMM, numProcRow, numProcCol, outputFileIndex, info);
}

PPEXSIPlan f_ppexsi_plan_initialize(int *Fcomm, int numProcRow, int numProcCol, int outputFileIndex, int *info) {
  PSELINV_GUARD;
  return pexsiGoInitialize(NAME, FORTRAN_COMM, numProcRow, numProcCol, outputFileIndex, info);
}

void PPEXSIPlanFinalize(PPEXSIPlan plan, int *info) {
  PSELINV_GUARD;
  pexsiGoFinalize(CALL(NULL, BRIDGE_REAL));
}

/* The routines that come in a real and a complex form. */
#define TYPED_ROUTINES(Type, scalar)                                                                                  \
  void PPEXSILoad##Type##HSMatrix(PPEXSIPlan plan, PPEXSIOptions options, int nrows, int nnz, int nnzLocal,           \
                                  int numColLocal, int *colptrLocal, int *rowindLocal, double *HnzvalLocal,           \
                                  int isSIdentity, double *SnzvalLocal, int *info) {                                  \
    PSELINV_GUARD;                                                                                                    \
    (void)nnz;                                                                                                        \
    pexsiGoLoad(CALL(&options, scalar), nrows, nnzLocal, numColLocal, ARRAY(colptrLocal), ARRAY(rowindLocal),         \
                ARRAY(HnzvalLocal), isSIdentity, ARRAY(SnzvalLocal));                                                 \
  }                                                                                                                   \
  void PPEXSISymbolicFactorize##Type##SymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, int *info) {            \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoAnalyse(CALL(&options, scalar), 1);                                                                        \
  }                                                                                                                   \
  void PPEXSISymbolicFactorize##Type##UnsymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, double *AnzvalLocal,  \
                                                        int *info) {                                                  \
    PSELINV_GUARD;                                                                                                    \
    (void)AnzvalLocal;                                                                                                \
    pexsiGoAnalyse(CALL(&options, scalar), 0);                                                                        \
  }                                                                                                                   \
  void PPEXSISelInv##Type##SymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, double *AnzvalLocal,               \
                                           double *AinvnzvalLocal, int *info) {                                       \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoSelInv(CALL(&options, scalar), 1, ARRAY(AnzvalLocal), ARRAY(AinvnzvalLocal));                              \
  }                                                                                                                   \
  void PPEXSISelInv##Type##UnsymmetricMatrix(PPEXSIPlan plan, PPEXSIOptions options, double *AnzvalLocal,             \
                                             double *AinvnzvalLocal, int *info) {                                     \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoSelInv(CALL(&options, scalar), 0, ARRAY(AnzvalLocal), ARRAY(AinvnzvalLocal));                              \
  }                                                                                                                   \
  void PPEXSIInertiaCount##Type##Matrix(PPEXSIPlan plan, PPEXSIOptions options, int numShift, double *shiftList,      \
                                        double *inertiaList, int *info) {                                             \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoInertiaCount(CALL(&options, scalar), numShift, ARRAY(shiftList), ARRAY(inertiaList));                      \
  }                                                                                                                   \
  void PPEXSICalculateEDMCorrection##Type(PPEXSIPlan plan, PPEXSIOptions options, int *info) {                        \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoRetrieve(CALL(&options, scalar), 0, 0, 0, NULL, NULL, NULL, NULL);                                         \
  }                                                                                                                   \
  void PPEXSIInterpolateDM##Type(PPEXSIPlan plan, PPEXSIOptions *options, double numElectronExact,                    \
                                 double numElectronPEXSI, double *NeVec, double *muPEXSI, int *info) {                \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoInterpolate(CALL(options, scalar), numElectronExact, numElectronPEXSI, ARRAY(NeVec), muPEXSI);             \
  }                                                                                                                   \
  void PPEXSIRetrieve##Type##DFTMatrix(PPEXSIPlan plan, double *DMnzvalLocal, double *EDMnzvalLocal,                  \
                                       double *FDMnzvalLocal, double *totalEnergyH, double *totalEnergyS,             \
                                       double *totalFreeEnergy, int *info) {                                          \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoRetrieve(CALL(NULL, scalar), ARRAY(DMnzvalLocal), ARRAY(EDMnzvalLocal), ARRAY(FDMnzvalLocal),              \
                    totalEnergyH, totalEnergyS, totalFreeEnergy, NULL);                                               \
  }                                                                                                                   \
  void PPEXSIRetrieve##Type##DM(PPEXSIPlan plan, double *DMnzvalLocal, double *totalEnergyH, int *info) {             \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoRetrieve(CALL(NULL, scalar), ARRAY(DMnzvalLocal), 0, 0, totalEnergyH, NULL, NULL, NULL);                   \
  }                                                                                                                   \
  void PPEXSIRetrieve##Type##EDM(PPEXSIPlan plan, PPEXSIOptions options, double *EDMnzvalLocal, double *totalEnergyS, \
                                 int *info) {                                                                         \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoRetrieve(CALL(&options, scalar), 0, ARRAY(EDMnzvalLocal), 0, NULL, totalEnergyS, NULL, NULL);              \
  }                                                                                                                   \
  void PPEXSIRetrieve##Type##FDM(PPEXSIPlan plan, PPEXSIOptions options, double *FDMnzvalLocal,                       \
                                 double *totalFreeEnergy, int *info) {                                                \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoRetrieve(CALL(&options, scalar), 0, 0, ARRAY(FDMnzvalLocal), NULL, NULL, totalFreeEnergy, NULL);           \
  }                                                                                                                   \
  void PPEXSIRetrieve##Type##DMEDM(PPEXSIPlan plan, double *DMnzvalLocal, double *EDMnzvalLocal, int *nnz,            \
                                   int *info) {                                                                       \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoRetrieve(CALL(NULL, scalar), ARRAY(DMnzvalLocal), ARRAY(EDMnzvalLocal), 0, NULL, NULL, NULL, nnz);         \
  }

TYPED_ROUTINES(Real, BRIDGE_REAL)
TYPED_ROUTINES(Complex, BRIDGE_COMPLEX)

void PPEXSICalculateFermiOperatorReal(PPEXSIPlan plan, PPEXSIOptions options, double mu, double numElectronExact,
                                      double *numElectronPEXSI, double *numElectronDrvMuPEXSI, int *info) {
  PSELINV_GUARD;
  pexsiGoFermiOperatorReal(CALL(&options, BRIDGE_REAL), mu, numElectronExact, numElectronPEXSI, numElectronDrvMuPEXSI);
}

void PPEXSICalculateFermiOperatorReal3(PPEXSIPlan plan, PPEXSIOptions options, double numElectronExact, double *mu,
                                       double *numElectronPEXSI, int *info) {
  PSELINV_GUARD;
  pexsiGoFermiOperator(CALL(&options, BRIDGE_REAL), mu, numElectronExact, numElectronPEXSI, NULL);
}

void PPEXSICalculateFermiOperatorComplex(PPEXSIPlan plan, PPEXSIOptions options, double mu, double numElectronExact,
                                         double *numElectronPEXSI, double *numElectronDrvMuPEXSI, int *info) {
  PSELINV_GUARD;
  pexsiGoFermiOperator(CALL(&options, BRIDGE_COMPLEX), &mu, numElectronExact, numElectronPEXSI, numElectronDrvMuPEXSI);
}

void PPEXSIDFTDriver(PPEXSIPlan plan, PPEXSIOptions options, double numElectronExact, double *muPEXSI,
                     double *numElectronPEXSI, double *muMinInertia, double *muMaxInertia, int *numTotalInertiaIter,
                     int *numTotalPEXSIIter, int *info) {
  PSELINV_GUARD;
  pexsiGoDriver(CALL(&options, BRIDGE_REAL), numElectronExact, muPEXSI, numElectronPEXSI, muMinInertia, muMaxInertia,
                numTotalInertiaIter, numTotalPEXSIIter);
}

void PPEXSIDFTDriver2(PPEXSIPlan plan, PPEXSIOptions *options, double numElectronExact, double *muPEXSI,
                      double *numElectronPEXSI, int *numTotalInertiaIter, int *info) {
  PSELINV_GUARD;
  pexsiGoDriver2(CALL(options, BRIDGE_REAL), numElectronExact, muPEXSI, numElectronPEXSI, numTotalInertiaIter);
}

#define GET_POLE(Matrix, which)                                                                                       \
  void PPEXSIGetPole##Matrix(double *zshift, double *zweight, int Npole, double temp, double gap, double deltaE,      \
                             double mu) {                                                                             \
    PSELINV_GUARD;                                                                                                    \
    pexsiGoGetPole(NAME, which, ARRAY(zshift), ARRAY(zweight), Npole, temp, gap, deltaE, mu);                         \
  }

GET_POLE(DM, 0)
GET_POLE(EDM, 1)
GET_POLE(FDM, 2)
