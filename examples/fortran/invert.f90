! A first inversion: the entries of inv(A) on the pattern of A = tridiag(-1, 2, -1).
!
!     mpifort invert.f90 $(pkg-config --cflags --libs pselinv-fortran) -o invert && mpirun -n 2 ./invert
program invert
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use mpi_f08
  use pselinv
  implicit none
  integer, parameter :: n = 100
  integer :: pointers(n + 1), rows(3*n), columns(3*n)
  integer :: rank, ranks, first, count, slots, i, j, status
  real(dp) :: values(3*n), inverse(3*n), error
  type(pselinv_pattern) :: pattern

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)

  ! Each rank holds consecutive rows, in compressed sparse row form.
  first = n*rank/ranks + 1
  count = n*(rank + 1)/ranks - n*rank/ranks
  slots = 0
  pointers(1) = 1
  do i = first, first + count - 1
    do j = max(i - 1, 1), min(i + 1, n)
      slots = slots + 1
      rows(slots) = i
      columns(slots) = j
      values(slots) = merge(2, -1, i == j)
    end do
    pointers(i - first + 2) = slots + 1
  end do
  pattern = pselinv_pattern(n, first, pointers(:count + 1), columns(:slots))

  ! The slot that holds A(i,j) in values gets inv(A)(i,j) in inverse.
  call pselinv_once(MPI_COMM_WORLD, pattern, values(:slots), inverse(:slots), status, PSELINV_SELECT_INVERSE)
  if (status /= PSELINV_SUCCESS) error stop pselinv_message()

  error = sum(abs(inverse(:slots) - exact_inverse(rows(:slots), columns(:slots))))
  call MPI_Allreduce(MPI_IN_PLACE, error, 1, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
  if (rank == 0) print '(i0, a, es8.1)', 3*n - 2, ' entries of the inverse, with a total error of', error

  call MPI_Finalize()
  if (.not. error < 1e-8_dp) error stop 'the inverse is wrong'

contains

  elemental real(dp) function exact_inverse(i, j)
    integer, intent(in) :: i, j
    exact_inverse = real(min(i, j), dp)*(n + 1 - max(i, j))/(n + 1)
  end function

end program
