program pexsi_host
  use f_ppexsi_interface
  use mpi
  use problem
  implicit none
  integer :: rank, ranks, info
  integer(c_intptr_t) :: plan
  type(f_ppexsi_options) :: options
  real(c_double), allocatable :: inverse(:)

  call MPI_Init(info)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, info)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, info)
  call fill(rank, ranks)
  inverse = 0*values
  call f_ppexsi_set_default_options(options)
  plan = f_ppexsi_plan_initialize(MPI_COMM_WORLD, 1, ranks, -1, info)
  call require(info == 0, 'plan_initialize')
  call f_ppexsi_load_real_hs_matrix(plan, options, n, 3*n - 2, size(rows), size(pointers) - 1, &
                                    pointers, rows, values, 1, values, info)
  call require(info == 0, 'load_real_hs_matrix')
  call f_ppexsi_symbolic_factorize_real_symmetric_matrix(plan, options, info)
  call require(info == 0, 'symbolic_factorize')
  call f_ppexsi_selinv_real_symmetric_matrix(plan, options, values, inverse, info)
  call require(info == 0, 'selinv')
  call require(all(abs(inverse - exact) < 1d-11), 'the inverse')
  call f_ppexsi_plan_finalize(plan, info)
  call MPI_Finalize(info)
end program
