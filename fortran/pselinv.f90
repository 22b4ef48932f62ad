! pselinv for Fortran: all of pselinv.h, with arrays that know their sizes. pselinv.h says what each routine
! computes. Routines are collective unless marked local, and none stops the program: look at status.
!
! Standard Fortran 2018. A .mod file suits one compiler only; with another, compile this file where it is, and link -lpselinv.
module pselinv
  use, intrinsic :: iso_c_binding
  use mpi_f08, only: MPI_Comm
  implicit none
  private

  public :: pselinv_message, pselinv_status_name, pselinv_version, pselinv_progress
  public :: pselinv_plan, pselinv_pattern, pselinv_options, pselinv_stats
  public :: pselinv_create, pselinv_destroy, pselinv_analyse, pselinv_set_tolerance, pselinv_entries
  public :: pselinv_release, pselinv_agree, pselinv_get_stats
  public :: pselinv_compute, pselinv_compute_in_place, pselinv_factor, pselinv_invert, pselinv_get
  public :: pselinv_trace, pselinv_log_det, pselinv_inertia, pselinv_once, pselinv_solve, pselinv_import

  include 'pselinv_parts/constants.inc'
  include 'pselinv_parts/structs.inc'
  include 'pselinv_parts/types.inc'

  interface pselinv_pattern
    module procedure pattern_32, pattern_64_32, pattern_64
  end interface
  interface pselinv_create
    module procedure create, create_f08
  end interface
  interface pselinv_compute
    module procedure compute_real, compute_complex
  end interface
  interface pselinv_compute_in_place
    module procedure compute_in_place_real, compute_in_place_complex
  end interface
  interface pselinv_factor
    module procedure factor_real, factor_complex
  end interface
  interface pselinv_get
    module procedure get_real, get_complex
  end interface
  interface pselinv_trace
    module procedure trace_real, trace_complex
  end interface
  interface pselinv_inertia
    module procedure inertia_real, inertia_complex
  end interface
  interface pselinv_solve
    module procedure solve_real, solve_complex, solve_one_real, solve_one_complex
  end interface
  interface pselinv_import
    module procedure import_real, import_complex
  end interface
  interface pselinv_once
    module procedure once_real, once_complex, once_real_f08, once_complex_f08
  end interface

  include 'pselinv_parts/bindings.inc'

contains

  include 'pselinv_parts/strings.inc'
  include 'pselinv_parts/checks.inc'
  include 'pselinv_parts/patterns.inc'
  include 'pselinv_parts/plans.inc'
  include 'pselinv_parts/inversion.inc'
  include 'pselinv_parts/once.inc'
  include 'pselinv_parts/solves.inc'
  include 'pselinv_parts/import.inc'

end module
