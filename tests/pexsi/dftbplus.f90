! DFTB+'s calls through ELSI: a self-consistent run at 300 K with mu on a half-filled level, as at a vacancy.
! The host finds mu. It counts until the bracket is within muInertiaTolerance, which it leaves at the default,
! evaluates at a third and two thirds of the bracket, and interpolates. Only a change of H widens the bracket.
program dftbplus
  use mpi
  use f_ppexsi_interface
  use plan_log
  use ring_model
  implicit none

  real(c_double), parameter :: wanted = 40
  integer, parameter :: most_inversions = 390 ! half of 26 evaluations with the 30 poles asked for
  type(f_ppexsi_options) :: options
  type(ring_t) :: ring
  type(totals_t) :: exact
  integer(c_intptr_t) :: plan
  integer :: ierr, info, rank, ranks, point, across, step
  real(c_double) :: change, hopping, mu, mus(2), counts(2), dm(ring_entries)

  call MPI_Init(ierr)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierr)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, ierr)
  point = 1 + rank/(ranks/2)
  call MPI_Comm_split(MPI_COMM_WORLD, mod(rank, ranks/2), rank, across, ierr)
  call f_ppexsi_set_default_options(options)
  options%numPole = 30
  options%temperature = 9.5d-4
  options%ordering = 1
  call remove_log(rank)
  plan = f_ppexsi_plan_initialize(MPI_COMM_WORLD, 1, 1, rank, info)
  call expect(info == 0, 'initialise')

  hopping = -0.5d0
  change = 0.05d0
  do step = 1, 12
    change = -change/4
    hopping = hopping + change
    call load()
    if (step == 1) call analyse()
    options%muMin0 = options%muMin0 - abs(change)
    options%muMax0 = options%muMax0 + abs(change)
    do while (width() > options%muInertiaTolerance)
      call narrow_by_counts()
    end do
    call evaluate()
    ! With points further apart, DFTB+'s own tests can lose mu for good.
    call expect(mus(2) - mus(1) <= 4*options%temperature, 'the distance between the points')
    call interpolate()
  end do
  call ring_totals(ring, mu, options%temperature, options%spin, exact)
  call expect_near(exact%electrons, wanted, 1d-6, 'the exact count at the last mu')
  call ring_expect(ring, ring_dm, mu, options%temperature, options%spin, dm)
  call miss_mu()

  call f_ppexsi_plan_finalize(plan, info)
  call expect(info == 0, 'finalise')
  call expect_inversions(rank, most_inversions)
  call MPI_Finalize(ierr)

contains

  real(c_double) function width()
    width = options%muMax0 - options%muMin0
  end function

  subroutine load()
    call ring_make(ring, 1, 0, hopping, 0, 1)
    call f_ppexsi_load_real_hs_matrix(plan, options, sites, ring_entries, ring%entries, ring%columns, ring%colptr, &
                                      ring%rowind, ring%h, 0, ring%s, info)
    call expect(info == 0, 'load')
  end subroutine

  subroutine analyse()
    call f_ppexsi_symbolic_factorize_real_symmetric_matrix(plan, options, info)
    call expect(info == 0, 'the real analysis')
    call f_ppexsi_symbolic_factorize_complex_symmetric_matrix(plan, options, info)
    call expect(info == 0, 'the complex analysis')
  end subroutine

  ! Keeps the interval in which the count passes the electrons, and one more on each side for the temperature.
  subroutine narrow_by_counts()
    integer, parameter :: n = 10
    real(c_double) :: shifts(n), below(n)
    integer :: l
    shifts = [(options%muMin0 + width()*l/(n - 1), l=0, n - 1)]
    call f_ppexsi_inertia_count_real_matrix(plan, options, n, shifts, below, info)
    call expect(info == 0, 'count')
    call expect(all(below == [(ring_levels_below(ring, shifts(l)), l=1, n)]), 'the inertia counts')
    l = count(options%spin*below < wanted)
    options%muMin0 = shifts(max(l - 1, 1))
    options%muMax0 = shifts(min(l + 2, n))
  end subroutine

  subroutine evaluate()
    real(c_double) :: own, energy, fdm(ring_entries)
    integer :: infos(3)
    mus = options%muMin0 + [1, 2]*width()/3
    call f_ppexsi_calculate_fermi_operator_real3(plan, options, wanted, mus(point), own, infos(1))
    call f_ppexsi_retrieve_real_fdm(plan, options, fdm, energy, infos(2))
    call f_ppexsi_retrieve_real_dm(plan, dm, energy, infos(3))
    call expect(all(infos == 0), 'evaluate')
    call ring_expect(ring, ring_fdm, mus(point), options%temperature, options%spin, fdm)
    call ring_expect(ring, ring_dm, mus(point), options%temperature, options%spin, dm)
    call MPI_Allgather(own, 1, MPI_DOUBLE_PRECISION, counts, 1, MPI_DOUBLE_PRECISION, across, ierr)
  end subroutine

  ! The weights that bring two counts to the electrons. They are not limited to [0, 1].
  function weights(electrons)
    real(c_double), intent(in) :: electrons(2)
    real(c_double) :: weights(2)
    weights = [electrons(2) - wanted, wanted - electrons(1)]/(electrons(2) - electrons(1))
  end function

  subroutine interpolate()
    real(c_double) :: w(2)
    logical :: low(2), high(2)
    low = counts < wanted - options%numElectronPEXSITolerance
    high = counts > wanted + options%numElectronPEXSITolerance
    if (any(low)) options%muMin0 = maxval(mus, low)
    if (any(high)) options%muMax0 = minval(mus, high)
    w = weights(counts)
    mu = sum(w*mus)
    call MPI_Allreduce(w(point)*dm, dm, ring_entries, MPI_DOUBLE_PRECISION, MPI_SUM, across, ierr)
  end subroutine

  ! DFTB+'s bracket often misses mu, and ELSI then extrapolates, here with weights near 1e4. So the difference of the
  ! two counts must be right, not only each count, and each must be the trace of its own matrix.
  subroutine miss_mu()
    real(c_double) :: w(2)
    type(totals_t) :: points(2)
    integer :: p
    options%muMin0 = mu - 5*options%temperature
    options%muMax0 = options%muMin0 + 0.02d0*options%temperature
    call load()
    call evaluate()
    do p = 1, 2
      call ring_totals(ring, mus(p), options%temperature, options%spin, points(p))
    end do
    w = weights(counts)/weights(points%electrons)
    call expect_near(w(point), 1d0, 1d-5, 'the weights of the extrapolation')
    call interpolate()
    call expect_near(sum(ring%s(:ring_entries)*dm), wanted, 1d-7, 'the electrons of the extrapolated matrix')
  end subroutine

end program
