! pselinv for Fortran: all of pselinv.h, with arrays that know their sizes. pselinv.h says what each routine
! computes. Routines are collective unless marked local, and report errors through status.
!
! Standard Fortran 2018. A .mod file suits one compiler only; with another, compile this file where it is, and link -lpselinv.
module pselinv
  use, intrinsic :: iso_c_binding
  use mpi_f08, only: MPI_Comm, MPI_COMM_WORLD
  implicit none
  private

  integer, parameter, public :: PSELINV_COMM_WORLD = MPI_COMM_WORLD%MPI_VAL

  include 'pselinv_parts/constants.inc'
  include 'pselinv_parts/structs.inc'
  include 'pselinv_parts/types.inc'
  include 'pselinv_parts/names.inc'
  include 'pselinv_parts/bindings.inc'

  interface pselinv_create
    module procedure create_f08
  end interface
  interface pselinv_once
    module procedure once_real_f08, once_complex_f08
  end interface

contains

  include 'pselinv_parts/strings.inc'
  include 'pselinv_parts/checks.inc'
  include 'pselinv_parts/patterns.inc'
  include 'pselinv_parts/plans.inc'
  include 'pselinv_parts/inversion.inc'
  include 'pselinv_parts/once.inc'
  include 'pselinv_parts/solves.inc'
  include 'pselinv_parts/import.inc'
  include 'pselinv_parts/density.inc'
  include 'pselinv_parts/mpi_f08.inc'

end module
