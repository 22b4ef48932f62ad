! In a Fortran main program the run-time library owns the fault handlers and traps are on, so any fault inside
! the library is fatal. Bad input must be caught before it is used. This binds pselinv.h directly.
program gfortran_host
  use, intrinsic :: iso_c_binding
  use, intrinsic :: ieee_arithmetic
  use mpi_f08
  implicit none

  type, bind(c) :: pattern_type
    integer(c_size_t) :: size = 72
    integer(c_int64_t) :: n = 2, first = 1, count = 2
    type(c_ptr) :: pointers = c_null_ptr, indices = c_null_ptr
    integer(c_int) :: pointer_bits = 0, index_bits = 0, base = 1, format = 0, triangle = 0
  end type

  interface
    integer(c_int) function create(comm, plan) bind(c, name='pselinv_create_fortran')
      import
      integer(c_int), value :: comm
      type(c_ptr), intent(out) :: plan
    end function
    integer(c_int) function analyse(plan, pattern, extra, options) bind(c, name='pselinv_analyse')
      import
      type(c_ptr), value :: plan, extra, options
      type(pattern_type), intent(in) :: pattern
    end function
    integer(c_int) function compute(plan, values, selection, out) bind(c, name='pselinv_compute_real')
      import
      type(c_ptr), value :: plan, values, out
      integer(c_int), value :: selection
    end function
    integer(c_int) function destroy(plan) bind(c, name='pselinv_destroy')
      import
      type(c_ptr), value :: plan
    end function
  end interface

  integer, parameter :: success = 0, bad_argument = 1, bad_pattern = 2, not_finite = 4, singular = 5, bad_plan = 9
  integer(c_int), target :: pointers(3) = [1, 3, 5], indices(4) = [1, 2, 1, huge(1_c_int)]
  real(c_double), target :: values(4), out(4)
  type(pattern_type) :: pattern
  type(c_ptr) :: plan
  logical :: halting(3), raised(3)

  call MPI_Init()
  call expect(create(MPI_COMM_NULL%MPI_VAL, plan), bad_argument)
  call expect(compute(plan, c_loc(values), 1, c_loc(out)), bad_plan)
  call expect(create(MPI_COMM_SELF%MPI_VAL, plan), success)
  call expect(analyse(plan, pattern, c_null_ptr, c_null_ptr), bad_argument)
  pattern%pointers = c_loc(pointers)
  pattern%indices = c_loc(indices)
  call expect(analyse(plan, pattern, c_null_ptr, c_null_ptr), bad_pattern)
  indices(4) = 2
  call expect(analyse(plan, pattern, c_null_ptr, c_null_ptr), success)
  call expect(compute(plan, c_null_ptr, 1, c_loc(out)), bad_argument)

  values = transfer(-1_c_int64_t, 1.0_c_double)
  call ieee_set_flag(ieee_usual, .false.)
  call expect(compute(plan, c_loc(values), 1, c_loc(out)), not_finite)
  values = 1
  call expect(compute(plan, c_loc(values), 1, c_loc(out)), singular)
  values = [0.0_c_double, 1e-200_c_double, 1e200_c_double, 1.0_c_double]
  call expect(compute(plan, c_loc(values), 1, c_loc(out)), success)
  if (abs(out(1) + 1) + abs(out(2) * values(2) - 1) + abs(out(3) * values(3) - 1) > 1e-14_c_double) error stop 'wrong inverse'

  call ieee_get_halting_mode(ieee_usual, halting)
  call ieee_get_flag(ieee_usual, raised)
  if (.not. all(halting) .or. any(raised)) error stop 'the floating-point state has changed'
  call expect(destroy(plan), success)
  call expect(destroy(plan), bad_plan)
  call MPI_Finalize()

contains

  subroutine expect(status, wanted)
    integer(c_int), intent(in) :: status
    integer, intent(in) :: wanted
    if (status == wanted) return
    print *, 'status', status, 'but wanted', wanted
    error stop
  end subroutine

end program
