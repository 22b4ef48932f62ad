! Seeded dense matrices, their inverses by Gauss-Jordan elimination, and each rank's share of them.
module support
  use, intrinsic :: iso_fortran_env, only: int64, real64, error_unit
  use mpi_f08, only: MPI_COMM_WORLD, MPI_Init, MPI_Finalize, MPI_Abort, MPI_Comm_rank, MPI_Comm_size
  use pselinv
  implicit none
  private :: MPI_COMM_WORLD, MPI_Init, MPI_Finalize, MPI_Abort, MPI_Comm_rank, MPI_Comm_size

  integer, parameter :: dp = real64, n = 23
  integer :: rank, ranks

  type :: share
    integer :: first, count
    integer, allocatable :: pointers(:), indices(:), rows(:), columns(:)
  end type

  interface fill
    module procedure fill_real, fill_complex
  end interface

contains

  subroutine start()
    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  end subroutine

  subroutine finish()
    call MPI_Finalize()
  end subroutine

  subroutine require(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (condition) return
    write (error_unit, '(a, i0, 4a)') 'rank ', rank, ' failed: ', what, '; latest message: ', pselinv_message()
    call MPI_Abort(MPI_COMM_WORLD, 1)
  end subroutine

  subroutine require_near(status, got, want, what)
    integer, intent(in) :: status
    complex(dp), intent(in) :: got(:), want(:)
    character(*), intent(in) :: what
    call require(status == PSELINV_SUCCESS .and. size(got) == size(want), what//' returns')
    call require(all(abs(got - want) <= 1e-11_dp*(1 + abs(want))), what)
  end subroutine

  real(dp) function uniform(state)
    integer(int64), intent(inout) :: state
    state = mod(48271*state, 2147483647_int64)
    uniform = real(state, dp)/2147483647
  end function

  ! Structurally unsymmetric, with a dominant diagonal of which every third entry is negative.
  function random_matrix(seed, is_complex) result(a)
    integer, intent(in) :: seed
    logical, intent(in) :: is_complex
    complex(dp) :: a(n, n)
    integer(int64) :: state
    integer :: i, j
    state = 1234567_int64*seed
    a = 0
    do j = 1, n
      do i = 1, n
        if (uniform(state) > 0.15_dp) cycle
        a(i, j) = uniform(state) - 0.5_dp
        if (is_complex) a(i, j) = a(i, j) + cmplx(0, uniform(state) - 0.5_dp, dp)
      end do
      a(j, j) = a(j, j) + merge(-6, 6, mod(j, 3) == 0)
    end do
  end function

  subroutine invert_dense(a, inverse, determinant)
    complex(dp), intent(in) :: a(n, n)
    complex(dp), intent(out) :: inverse(n, n), determinant
    complex(dp) :: work(n, 2*n)
    integer :: i, k
    work = 0
    work(:, :n) = a
    do k = 1, n
      work(k, n + k) = 1
    end do
    determinant = 1
    do k = 1, n
      determinant = determinant*work(k, k)
      work(k, :) = work(k, :)/work(k, k)
      do i = 1, n
        if (i /= k) work(i, :) = work(i, :) - work(i, k)*work(k, :)
      end do
    end do
    inverse = work(:, n + 1:)
  end subroutine

  ! Indices descend. Among three ranks or more, the second holds nothing.
  type(share) function share_of(stored, format) result(s)
    logical, intent(in) :: stored(n, n)
    integer, intent(in) :: format
    integer, allocatable :: lines(:)
    integer :: line, other
    s%first = edge(rank) + 1
    s%count = edge(rank + 1) - edge(rank)
    allocate (s%pointers(1), source=1)
    allocate (s%indices(0), lines(0))
    do line = s%first, s%first + s%count - 1
      do other = n, 1, -1
        if (.not. merge(stored(line, other), stored(other, line), format == PSELINV_CSR)) cycle
        s%indices = [s%indices, other]
        lines = [lines, line]
      end do
      s%pointers = [s%pointers, size(lines) + 1]
    end do
    s%rows = merge(lines, s%indices, format == PSELINV_CSR)
    s%columns = merge(s%indices, lines, format == PSELINV_CSR)
  end function

  integer function edge(r)
    integer, intent(in) :: r
    edge = n*merge(2, r, r == 1 .and. ranks > 2)/ranks
  end function

  function entries_of(a, s) result(values)
    complex(dp), intent(in) :: a(n, n)
    type(share), intent(in) :: s
    complex(dp) :: values(size(s%rows))
    integer :: k
    values = [(a(s%rows(k), s%columns(k)), k=1, size(s%rows))]
  end function

  subroutine fill_real(values, from)
    real(dp), allocatable, intent(out) :: values(:)
    complex(dp), intent(in) :: from(:)
    allocate (values(size(from)), source=real(from, dp))
  end subroutine

  subroutine fill_complex(values, from)
    complex(dp), allocatable, intent(out) :: values(:)
    complex(dp), intent(in) :: from(:)
    allocate (values(size(from)), source=from)
  end subroutine

end module
