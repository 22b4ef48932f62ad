/* pselinv for programs that hold SuperLU_DIST's matrices or factors. C99 and C++.
 *
 * Everything here is inline, and compiled against the program's own SuperLU_DIST; libpselinv does not link it.
 * Calls are collective over the ranks of the 2D grid, and follow the rules of pselinv.h. A matrix is SLU_NR_loc,
 * with SLU_D values for a _real call and SLU_Z for a _complex one.
 *
 * pdgssvx and pzgssvx scale A, renumber its columns and reorder its rows' entries. The calls here take A as it was
 * before: keep a copy, or get it back with pselinv_superlu_restore_*. */
#ifndef PSELINV_SUPERLU_H
#define PSELINV_SUPERLU_H

#include "pselinv_superlu_detail.h"

/* Local. The pattern of an SLU_NR_loc matrix, on the matrix's own arrays. The values are its nzval. */
static inline pselinv_pattern pselinv_superlu_pattern(const SuperMatrix *A) { return pselinv_slu_pattern(A); }

/* pselinv_import_* from a pdgssvx or pzgssvx that returned info = 0. The plan is on grid->comm, and has analysed A's
 * pattern. The factors are only read. */
static inline int pselinv_superlu_import_real(pselinv_plan *plan, const SuperMatrix *A,
                                              const dScalePermstruct_t *scale_perm, const dLUstruct_t *lu,
                                              const gridinfo_t *grid) {
  pselinv_slu_transform transform = {NULL, NULL, NULL, NULL};
  pselinv_slu_storage storage = {NULL, NULL, NULL, NULL, NULL};
  PSELINV_SLU_READ_TRANSFORM(transform, scale_perm)
  PSELINV_SLU_READ_STORAGE(storage, lu)
  return pselinv_slu_import(plan, A, SLU_D, &transform, &storage, grid);
}

static inline int pselinv_superlu_import_complex(pselinv_plan *plan, const SuperMatrix *A,
                                                 const zScalePermstruct_t *scale_perm, const zLUstruct_t *lu,
                                                 const gridinfo_t *grid) {
  pselinv_slu_transform transform = {NULL, NULL, NULL, NULL};
  pselinv_slu_storage storage = {NULL, NULL, NULL, NULL, NULL};
  PSELINV_SLU_READ_TRANSFORM(transform, scale_perm)
  PSELINV_SLU_READ_STORAGE(storage, lu)
  return pselinv_slu_import(plan, A, SLU_Z, &transform, &storage, grid);
}

/* Writes a selection of inv(A) to out, in the order of A's nzval. options and stats may be NULL. */
static inline int pselinv_superlu_real(const SuperMatrix *A, const gridinfo_t *grid, const pselinv_options *options,
                                       int selection, double *out, pselinv_stats *stats) {
  pselinv_plan *plan = NULL;
  int status = pselinv_slu_open(&plan, A, SLU_D, grid, options, selection);
  if (!status) status = pselinv_compute_real(plan, (const double *)pselinv_slu_rows(A)->nzval, selection, out);
  return pselinv_slu_close(plan, status, stats);
}

static inline int pselinv_superlu_complex(const SuperMatrix *A, const gridinfo_t *grid, const pselinv_options *options,
                                          int selection, doublecomplex *out, pselinv_stats *stats) {
  pselinv_plan *plan = NULL;
  int status = pselinv_slu_open(&plan, A, SLU_Z, grid, options, selection);
  if (!status)
    status = pselinv_compute_complex(plan, (const pselinv_complex *)pselinv_slu_rows(A)->nzval, selection,
                                     (pselinv_complex *)out);
  return pselinv_slu_close(plan, status, stats);
}

/* The same from SuperLU_DIST's factors of A. stats->imported says whether they were accurate enough to be used. */
static inline int pselinv_superlu_factored_real(const SuperMatrix *A, const dScalePermstruct_t *scale_perm,
                                                const dLUstruct_t *lu, const gridinfo_t *grid,
                                                const pselinv_options *options, int selection, double *out,
                                                pselinv_stats *stats) {
  pselinv_plan *plan = NULL;
  int status = pselinv_slu_open(&plan, A, SLU_D, grid, options, selection | PSELINV_PREPARE_IMPORT);
  if (!status) status = pselinv_superlu_import_real(plan, A, scale_perm, lu, grid);
  if (!status) status = pselinv_get_real(plan, selection, out);
  return pselinv_slu_close(plan, status, stats);
}

static inline int pselinv_superlu_factored_complex(const SuperMatrix *A, const zScalePermstruct_t *scale_perm,
                                                   const zLUstruct_t *lu, const gridinfo_t *grid,
                                                   const pselinv_options *options, int selection, doublecomplex *out,
                                                   pselinv_stats *stats) {
  pselinv_plan *plan = NULL;
  int status = pselinv_slu_open(&plan, A, SLU_Z, grid, options, selection | PSELINV_PREPARE_IMPORT);
  if (!status) status = pselinv_superlu_import_complex(plan, A, scale_perm, lu, grid);
  if (!status) status = pselinv_get_complex(plan, selection, (pselinv_complex *)out);
  return pselinv_slu_close(plan, status, stats);
}

/* Given A and the other arguments as pdgssvx or pzgssvx left them, writes the original column and value of each of A's
 * entries. Values are right to rounding, and a row's entries may have changed places. columns and values may be A's
 * own colind and nzval; SuperLU_DIST can then no longer refine solutions with that A. */
static inline int pselinv_superlu_restore_real(const superlu_dist_options_t *options, const SuperMatrix *A,
                                               const dScalePermstruct_t *scale_perm, const dSOLVEstruct_t *solve,
                                               const gridinfo_t *grid, int_t *columns, double *values) {
  pselinv_slu_transform transform = {NULL, NULL, NULL, NULL};
  pselinv_slu_refinement refinement = {NULL, NULL, NULL};
  PSELINV_SLU_READ_TRANSFORM(transform, scale_perm)
  PSELINV_SLU_READ_REFINEMENT(refinement, options, solve)
  return pselinv_slu_restore(A, SLU_D, &transform, &refinement, options && solve, grid, columns, values);
}

static inline int pselinv_superlu_restore_complex(const superlu_dist_options_t *options, const SuperMatrix *A,
                                                  const zScalePermstruct_t *scale_perm, const zSOLVEstruct_t *solve,
                                                  const gridinfo_t *grid, int_t *columns, doublecomplex *values) {
  pselinv_slu_transform transform = {NULL, NULL, NULL, NULL};
  pselinv_slu_refinement refinement = {NULL, NULL, NULL};
  PSELINV_SLU_READ_TRANSFORM(transform, scale_perm)
  PSELINV_SLU_READ_REFINEMENT(refinement, options, solve)
  return pselinv_slu_restore(A, SLU_Z, &transform, &refinement, options && solve, grid, columns, (double *)values);
}

#undef PSELINV_SLU_READ_TRANSFORM
#undef PSELINV_SLU_READ_STORAGE
#undef PSELINV_SLU_READ_REFINEMENT

#endif
