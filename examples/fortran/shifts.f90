! One analysis for many shifts: the density of states Im Tr[S inv(H - zS)] / (pi n) of a ring of n atoms.
!
!     mpifort shifts.f90 $(pkg-config --cflags --libs pselinv-fortran) -o shifts && mpirun -n 2 ./shifts
program shifts
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use mpi_f08
  use pselinv
  implicit none
  integer, parameter :: n = 400
  real(dp), parameter :: hopping = -1, overlap = 0.1_dp, pi = acos(-1.0_dp)
  integer, allocatable :: pointers(:), columns(:)
  complex(dp), allocatable :: h(:), s(:), green(:)
  integer :: rank, ranks, first, count, i, step, shift, status
  complex(dp) :: z, trace
  real(dp) :: error
  type(pselinv_options) :: options
  type(pselinv_plan) :: plan

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)

  ! H and S share a pattern: each atom and its two neighbours.
  first = n*rank/ranks + 1
  count = n*(rank + 1)/ranks - n*rank/ranks
  allocate (pointers(count + 1), columns(3*count), h(3*count), s(3*count), green(3*count))
  pointers(:) = [(3*i + 1, i=0, count)]
  columns(:) = [((modulo(i + step - 1, n) + 1, step=-1, 1), i=first, first + count - 1)]
  h(:) = [(hopping, 0.0_dp, hopping, i=1, count)]
  s(:) = [(overlap, 1.0_dp, overlap, i=1, count)]

  options%symmetric = .true. ! H - zS equals its plain transpose, which halves the work
  options%complex_values = .true.
  call pselinv_create(MPI_COMM_WORLD, plan, status)
  call check(status)
  call pselinv_analyse(plan, pselinv_pattern(n, first, pointers, columns), status, options)
  call check(status)

  error = 0
  if (rank == 0) print '(a)', 'energy  states'
  do shift = -4, 4
    z = cmplx(0.5_dp*shift, 0.05_dp, dp)
    call pselinv_compute(plan, h - z*s, green, status)
    call check(status)
    call pselinv_trace(plan, s, trace, status)
    call check(status)
    error = error + abs(trace/exact_trace(z) - 1)
    if (rank == 0) print '(f6.2, f8.4)', real(z), aimag(trace)/(pi*n)
  end do
  if (rank == 0) print '(a, es8.1)', 'total relative error', error

  call pselinv_destroy(plan)
  call MPI_Finalize()
  if (.not. error < 1e-10_dp) error stop 'the traces are wrong'

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status /= PSELINV_SUCCESS) error stop pselinv_message()
  end subroutine

  ! Plane waves diagonalise both H and S.
  complex(dp) function exact_trace(z)
    complex(dp), intent(in) :: z
    real(dp) :: wave(n)
    integer :: k
    wave = 2*cos(2*pi*[(k, k=1, n)]/n)
    exact_trace = sum(1/(hopping*wave/(1 + overlap*wave) - z))
  end function

end program
