! ring.h for Fortran.
module ring_model
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: sites = 61, ring_entries = 5*sites, ring_dm = 0, ring_edm = 1, ring_fdm = 2

  type, bind(C) :: ring_t
    integer(c_int) :: width, identity, first, columns, entries, colptr(sites + 1), rowind(ring_entries)
    real(c_double) :: hopping, h(2*ring_entries), s(2*ring_entries)
  end type

  type, bind(C) :: totals_t
    real(c_double) :: electrons, slope, band_energy, grand_potential
  end type

  interface
    subroutine ring_make(ring, width, identity, hopping, position, group_size) bind(C)
      import
      type(ring_t), intent(out) :: ring
      integer(c_int), value :: width, identity, position, group_size
      real(c_double), value :: hopping
    end subroutine

    integer(c_int) function ring_levels_below(ring, shift) bind(C)
      import
      type(ring_t), intent(in) :: ring
      real(c_double), value :: shift
    end function

    subroutine ring_totals(ring, mu, temperature, spin, totals) bind(C)
      import
      type(ring_t), intent(in) :: ring
      real(c_double), value :: mu, temperature, spin
      type(totals_t), intent(out) :: totals
    end subroutine

    subroutine ring_expect(ring, which, mu, temperature, spin, values) bind(C)
      import
      type(ring_t), intent(in) :: ring
      integer(c_int), value :: which
      real(c_double), value :: mu, temperature, spin
      real(c_double), intent(in) :: values(*)
    end subroutine

    subroutine ring_expect_inverse(ring, re, im, transposed, values) bind(C)
      import
      type(ring_t), intent(in) :: ring
      real(c_double), value :: re, im
      integer(c_int), value :: transposed
      complex(c_double), intent(in) :: values(*)
    end subroutine
  end interface

contains

  subroutine expect(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (.not. condition) error stop 'failed: '//what
  end subroutine

  subroutine expect_near(got, want, tolerance, what)
    real(c_double), intent(in) :: got, want, tolerance
    character(*), intent(in) :: what
    if (abs(got - want) <= tolerance) return
    print *, 'got', got, 'want', want
    call expect(.false., what)
  end subroutine

  ! The matrices and energies of a call that counts spin 2 and puts its own electron count in the free energy.
  subroutine expect_results(ring, mu, temperature, dm, edm, fdm, energies)
    type(ring_t), intent(in) :: ring
    real(c_double), intent(in) :: mu, temperature, dm(*), edm(*), fdm(*), energies(3)
    type(totals_t) :: exact
    call ring_expect(ring, ring_dm, mu, temperature, 2d0, dm)
    call ring_expect(ring, ring_edm, mu, temperature, 2d0, edm)
    call ring_expect(ring, ring_fdm, mu, temperature, 2d0, fdm)
    call ring_totals(ring, mu, temperature, 2d0, exact)
    call expect_near(energies(1), exact%band_energy, 1d-7, 'totalEnergyH')
    call expect_near(energies(2), exact%band_energy, 1d-7, 'totalEnergyS')
    call expect_near(energies(3), exact%grand_potential + mu*exact%electrons, 1d-7, 'totalFreeEnergy')
  end subroutine

end module
