! The module's type and the interfaces that no host's replay reaches.
program bindings
  use mpi
  use f_ppexsi_interface
  use ring_model
  implicit none

  type(ring_t) :: ring
  integer :: ierr

  call MPI_Init(ierr)
  call ring_make(ring, 1, 0, -0.5d0, 0, 1)
  call check_offsets()
  call check_poles()
  call check_readers()
  call check_plan()
  call MPI_Finalize(ierr)

contains

  ! Each field is given its own offset in C.
  subroutine check_offsets()
    type(f_ppexsi_options) :: o
    real(c_double) :: reals(0:19)
    integer(c_int) :: integers(0:39), k
    o = f_ppexsi_options(spin=0, temperature=8, gap=16, deltaE=24, numPole=32, isInertiaCount=36, maxPEXSIIter=40, &
                         muMin0=48, muMax0=56, mu0=64, muInertiaTolerance=72, muInertiaExpansion=80, &
                         muPEXSISafeGuard=88, numElectronPEXSITolerance=96, matrixType=104, isSymbolicFactorize=108, &
                         isConstructCommPattern=112, solver=116, symmetricStorage=120, ordering=124, rowOrdering=128, &
                         npSymbFact=132, symmetric=136, transpose=140, method=144, nPoints=148, verbosity=152, iFLAG=156)
    reals = transfer(o, reals)
    integers = transfer(o, integers)
    call expect(c_sizeof(o) == 160, 'the size')
    call expect(all([(reals(k) == 8*k, k=0, 3), (reals(k) == 8*k, k=6, 12)]), 'the real fields')
    call expect(all([(integers(k) == 4*k, k=8, 10), (integers(k) == 4*k, k=26, 39)]), 'the integer fields')
  end subroutine

  subroutine check_poles()
    real(c_double) :: z(160), w(160, 3), want(3)
    integer :: which
    call f_get_pole_dm(z, w(:, 1), 80, 0.05d0, 0d0, 10d0, 0.1d0)
    call f_get_pole_edm(z, w(:, 2), 80, 0.05d0, 0d0, 10d0, 0.1d0)
    call f_get_pole_fdm(z, w(:, 3), 80, 0.05d0, 0d0, 10d0, 0.1d0)
    want = [1d0, 0.1d0, -0.1d0*log(2d0)]
    do which = 1, 3
      call expect_near(aimag(sum(as_complex(w(:, which))/(0.1d0 - as_complex(z)))), want(which), 1d-10, 'a pole sum at mu')
    end do
  end subroutine

  function as_complex(pairs)
    real(c_double), intent(in) :: pairs(:)
    complex(c_double) :: as_complex(size(pairs)/2)
    as_complex = transfer(pairs, as_complex)
  end function

  subroutine check_readers()
    character(*), parameter :: path = 'bindings.matrix', name = path//c_null_char
    integer :: unit, n, nnz, entries, columns, colptr(sites + 1), rowind(ring_entries)
    real(c_double) :: h(ring_entries)
    open (newunit=unit, file=path, status='replace')
    write (unit, *) sites, sites, ring_entries, 0, ring%colptr, ring%rowind, ring%h(:ring_entries)
    close (unit)
    call f_read_distsparsematrix_formatted_head(name, n, nnz, entries, columns, MPI_COMM_WORLD)
    call f_read_distsparsematrix_formatted(name, n, nnz, entries, columns, colptr, rowind, h, MPI_COMM_WORLD)
    call expect(all(colptr == ring%colptr) .and. all(rowind == ring%rowind) .and. all(h == ring%h(:nnz)), 'the text file')

    open (newunit=unit, file=path, status='replace', access='stream')
    write (unit) sites, ring_entries, sites + 1, ring%colptr, ring_entries, ring%rowind, ring_entries, -h
    flush (unit)
    call f_read_distsparsematrix_head(name, n, nnz, entries, columns, MPI_COMM_WORLD)
    call f_para_read_distsparsematrix(name, n, nnz, entries, columns, colptr, rowind, h, MPI_COMM_WORLD)
    close (unit, status='delete')
    call expect(all(colptr == ring%colptr) .and. all(rowind == ring%rowind) .and. all(h == -ring%h(:nnz)), 'the binary file')
  end subroutine

  subroutine check_plan()
    complex(c_double), parameter :: z = (0.2d0, 0.1d0)
    type(f_ppexsi_options) :: options
    integer(c_intptr_t) :: plan
    integer :: info, passes
    real(c_double) :: inverse(ring_entries), mu, electrons, energies(3)
    complex(c_double) :: m(ring_entries, 3)
    call f_ppexsi_set_default_options(options)
    plan = f_ppexsi_plan_initialize(MPI_COMM_WORLD, 1, 1, -1, info)
    call f_ppexsi_load_real_hs_matrix(plan, options, sites, ring_entries, ring_entries, sites, ring%colptr, ring%rowind, &
                                      ring%h, 0, ring%s, info)
    call f_ppexsi_selinv_real_symmetric_matrix(plan, options, ring%h, inverse, info)
    call ring_expect_inverse(ring, 0d0, 0d0, 0, cmplx(inverse, kind=c_double))
    call f_ppexsi_symbolic_factorize_real_unsymmetric_matrix(plan, options, ring%h, info)
    call f_ppexsi_selinv_real_unsymmetric_matrix(plan, options, ring%h - ring%s, inverse, info)
    call ring_expect_inverse(ring, 1d0, 0d0, 1, cmplx(inverse, kind=c_double))

    call ring_make(ring, 2, 0, -0.5d0, 0, 1)
    call f_ppexsi_load_complex_hs_matrix(plan, options, sites, ring_entries, ring_entries, sites, ring%colptr, &
                                         ring%rowind, as_complex(ring%h), 0, as_complex(ring%s), info)
    call f_ppexsi_selinv_complex_unsymmetric_matrix(plan, options, as_complex(ring%h) - z*as_complex(ring%s), m, info)
    call ring_expect_inverse(ring, real(z), aimag(z), 1, m)
    options%temperature = 0.05d0
    call f_ppexsi_dft_driver2(plan, options, 50d0, mu, electrons, passes, info)
    call expect(-1 < options%muMin0 .and. options%muMin0 <= mu .and. mu <= options%muMax0, 'the bracket')
    call f_ppexsi_retrieve_complex_dft_matrix(plan, m(:, 1), m(:, 2), m(:, 3), energies(1), energies(2), energies(3), info)
    call expect_near(real(dot_product(as_complex(ring%s), m(:, 1))), 50d0, 1d-7, 'Tr[S DM]')
    call expect_near(real(dot_product(as_complex(ring%s), m(:, 3))) + 50*mu, energies(3), 1d-7, 'totalFreeEnergy')
    call f_ppexsi_plan_finalize(plan, info)
    call expect(info == 0, 'finalise')
  end subroutine

end program
