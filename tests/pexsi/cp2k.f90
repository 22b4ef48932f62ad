! CP2K's calls: the Newton driver at every step and for both spins on one plan, with floating-point traps on.
program cp2k
  use mpi
  use f_ppexsi_interface
  use ring_model
  implicit none

  integer, parameter :: per_pole = 2
  real(c_double), parameter :: wanted(2) = [64, 56]
  type(f_ppexsi_options) :: options
  type(ring_t) :: ring
  type(totals_t) :: exact
  integer(c_intptr_t) :: plan
  integer :: ierr, info, rank, step, spin, passes, evaluations
  real(c_double) :: mu(2), low(2), high(2), electrons, dm(ring_entries), edm(ring_entries), fdm(ring_entries), energies(3)

  call MPI_Init(ierr)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierr)
  call f_ppexsi_set_default_options(options)
  options%numPole = 64
  options%temperature = 0.01d0
  options%maxPEXSIIter = 20
  options%muInertiaTolerance = 0.01d0
  plan = f_ppexsi_plan_initialize(MPI_COMM_WORLD, 1, per_pole, -1, info)
  call expect(info == 0, 'initialise')

  mu = 0
  low = -5
  high = 5
  do step = 1, 3
    do spin = 1, 2
      ! The last step moves the levels too far for Newton's method.
      call ring_make(ring, 1, 0, merge(-1.5d0, -0.5d0 - 0.001d0*step, step == 3), mod(rank, per_pole), per_pole)
      options%isSymbolicFactorize = merge(1, 0, step == 1)
      options%isInertiaCount = options%isSymbolicFactorize
      options%mu0 = mu(spin)
      options%muMin0 = low(spin)
      options%muMax0 = high(spin)
      call f_ppexsi_load_real_hs_matrix(plan, options, sites, ring_entries, ring%entries, ring%columns, ring%colptr, &
                                        ring%rowind, ring%h, 0, ring%s, info)
      call expect(info == 0, 'load')
      call f_ppexsi_dft_driver(plan, options, wanted(spin), mu(spin), electrons, low(spin), high(spin), passes, &
                               evaluations, info)
      call expect(info == 0, 'the driver')
      call ring_totals(ring, mu(spin), options%temperature, 2d0, exact)
      call expect_near(electrons, wanted(spin), options%numElectronPEXSITolerance, 'the electron count')
      call expect_near(exact%electrons, electrons, 1d-8, 'the exact count at mu')
      call expect(low(spin) <= mu(spin) .and. mu(spin) <= high(spin), 'the bracket')
      call expect(evaluations > 0 .and. (passes == 0 .or. step /= 2), 'the counters')
      if (rank >= per_pole) cycle
      call f_ppexsi_retrieve_real_dft_matrix(plan, dm, edm, fdm, energies(1), energies(2), energies(3), info)
      call expect(info == 0, 'retrieve')
      call expect_results(ring, mu(spin), options%temperature, dm, edm, fdm, energies)
    end do
  end do
  call f_ppexsi_plan_finalize(plan, info)
  call expect(info == 0, 'finalise')
  call MPI_Finalize(ierr)
end program
