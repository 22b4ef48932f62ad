! One rank's columns of tridiag(-1, 2, -1), and the closed form of its inverse.
module problem
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  private
  public :: fill, require

  integer, parameter, public :: n = 24
  integer, public :: first
  integer, allocatable, public :: pointers(:), rows(:)
  real(real64), allocatable, public :: values(:), exact(:)

contains

  subroutine fill(rank, ranks)
    integer, intent(in) :: rank, ranks
    integer :: i, j
    call require(ranks > 1, "a launcher of the program's own MPI")
    first = rank*(n/ranks) + 1
    pointers = [1]
    allocate (rows(0), values(0), exact(0))
    do j = first, merge(n, first + n/ranks - 1, rank == ranks - 1)
      do i = max(1, j - 1), min(n, j + 1)
        rows = [rows, i]
        values = [values, real(merge(2, -1, i == j), real64)]
        exact = [exact, min(i, j)*(n + 1 - max(i, j))/real(n + 1, real64)]
      end do
      pointers = [pointers, size(rows) + 1]
    end do
  end subroutine

  subroutine require(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) error stop 'failed: '//what
  end subroutine
end module
