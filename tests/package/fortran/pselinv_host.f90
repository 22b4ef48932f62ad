program pselinv_host
  use mpi_f08
  use problem
  use pselinv
  implicit none
  integer :: rank, ranks, status
  double precision, allocatable :: inverse(:)

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  call fill(rank, ranks)
  inverse = 0*values
  call pselinv_once(MPI_COMM_WORLD, pselinv_pattern(n, first, pointers, rows), values, inverse, status)
  call require(status == PSELINV_SUCCESS, pselinv_message())
  call require(all(abs(inverse - exact) < 1d-11), 'the inverse')
  call MPI_Finalize()
end program
