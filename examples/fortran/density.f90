! The density matrix of a ring of n atoms, through PEXSI's interface. The driver finds the chemical potential.
!
!     mpifort density.f90 $(pkg-config --cflags --libs pexsi) -o density && mpirun -n 2 ./density
program density
  use, intrinsic :: iso_c_binding, only: c_intptr_t, dp => c_double
  use mpi_f08
  use f_ppexsi_interface
  implicit none
  integer, parameter :: n = 100
  real(dp), parameter :: hopping = -1, overlap = 0.1_dp, temperature = 0.05_dp, electrons = 80, pi = acos(-1.0_dp)
  integer, allocatable :: pointers(:), rows(:)
  real(dp), allocatable :: h(:), s(:), dm(:)
  integer :: rank, ranks, first, count, j, step, inertia_steps, newton_steps, info
  real(dp) :: mu, found, mu_min, mu_max, band_energy, error
  type(f_ppexsi_options) :: options
  integer(c_intptr_t) :: plan

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)

  ! Each rank holds consecutive columns. H and S share a pattern: each atom and its two neighbours.
  first = n*rank/ranks + 1
  count = n*(rank + 1)/ranks - n*rank/ranks
  allocate (pointers(count + 1), rows(3*count), h(3*count), s(3*count), dm(3*count))
  pointers(:) = [(3*j + 1, j=0, count)]
  rows(:) = [((modulo(j + step - 1, n) + 1, step=-1, 1), j=first, first + count - 1)]
  h(:) = [(hopping, 0.0_dp, hopping, j=1, count)]
  s(:) = [(overlap, 1.0_dp, overlap, j=1, count)]

  call f_ppexsi_set_default_options(options)
  options%temperature = temperature
  options%deltaE = 5 ! covers the spectrum, seen from mu
  options%numPole = 40
  options%muMin0 = -2
  options%muMax0 = 2
  options%maxPEXSIIter = 10
  options%numElectronPEXSITolerance = 1e-6_dp

  ! One pole group of 1 x ranks, and no log file. A smaller grid makes several groups, which share out the poles.
  plan = f_ppexsi_plan_initialize(MPI_COMM_WORLD%MPI_VAL, 1, ranks, -1, info)
  call check(info)
  call f_ppexsi_load_real_hs_matrix(plan, options, n, 3*n, 3*count, count, pointers, rows, h, 0, s, info)
  call check(info)
  call f_ppexsi_dft_driver(plan, options, electrons, mu, found, mu_min, mu_max, inertia_steps, newton_steps, info)
  call check(info)
  call f_ppexsi_retrieve_real_dm(plan, dm, band_energy, info)
  call check(info)
  call f_ppexsi_plan_finalize(plan, info)
  call check(info)

  error = sum(abs(dm - [((exact_density(step, mu), step=-1, 1), j=1, count)]))/(3*n)
  call MPI_Allreduce(MPI_IN_PLACE, error, 1, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
  if (rank == 0) print '(3(a, f12.6), a, es8.1)', &
    'mu', mu, ', electrons', found, ', band energy', band_energy, ', mean error', error

  call MPI_Finalize()
  if (.not. error < 1e-7_dp) error stop 'the density matrix is wrong'
  if (.not. abs(found - electrons) <= options%numElectronPEXSITolerance) error stop 'the electron count is wrong'

contains

  subroutine check(info)
    integer, intent(in) :: info
    if (info /= 0) error stop 1 ! the library has printed the reason
  end subroutine

  ! The entry between atoms that far apart. Plane waves diagonalise both H and S.
  real(dp) function exact_density(distance, mu)
    integer, intent(in) :: distance
    real(dp), intent(in) :: mu
    real(dp) :: angle(n), norm(n), energy(n)
    integer :: k
    angle = 2*pi*[(k, k=1, n)]/n
    norm = 1 + 2*overlap*cos(angle)
    energy = 2*hopping*cos(angle)/norm
    exact_density = sum(2/(1 + exp((energy - mu)/temperature))*cos(angle*distance)/norm)/n
  end function

end program
