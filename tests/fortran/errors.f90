! A mistake on the last rank is the same error on all, and loses nothing. With `use mpi`.
program errors
  use mpi, only: MPI_COMM_WORLD, MPI_COMM_NULL
  use support
  implicit none
  complex(dp) :: a(n, n), x(n, n), determinant
  real(dp), allocatable :: values(:), out(:)
  type(share) :: mine
  type(pselinv_plan) :: plan, stale
  type(pselinv_pattern) :: pattern
  integer :: status, slots, short
  logical :: culprit

  call check_strings()
  call pselinv_create(MPI_COMM_WORLD, plan, status)
  call expect(PSELINV_ERROR_MPI, 'MPI')

  call start()
  a = random_matrix(1, .false.)
  call invert_dense(a, x, determinant)
  mine = share_of(a /= 0, PSELINV_CSR)
  call fill(values, entries_of(a, mine))
  allocate (out, source=values)
  pattern = pselinv_pattern(n, mine%first, mine%pointers, mine%indices)
  culprit = rank == ranks - 1
  slots = size(values)
  short = merge(slots - 1, slots, culprit)

  call pselinv_create(MPI_COMM_NULL, plan, status)
  call require(status /= PSELINV_SUCCESS, 'a null communicator is refused')
  call pselinv_factor(plan, values, status)
  call expect(PSELINV_ERROR_PLAN, 'plan')
  call pselinv_create(MPI_COMM_WORLD, plan, status)
  call pselinv_compute(plan, values, out, status)
  call expect(PSELINV_ERROR_SEQUENCE, 'analys')

  call check_patterns()
  call pselinv_analyse(plan, pattern, status)
  call check_sizes()
  call check_values()

  call pselinv_compute(plan, values, out, status)
  call require_near(status, cmplx(out, kind=dp), entries_of(transpose(x), mine), 'the plan is still usable')
  call pselinv_release(plan, status)
  call pselinv_get(plan, out, status)
  call expect(PSELINV_ERROR_SEQUENCE, '')

  stale = plan
  call pselinv_destroy(plan)
  call pselinv_destroy(plan, status)
  call require(status == PSELINV_SUCCESS, 'destroying twice is harmless')
  call pselinv_analyse(stale, pattern, status)
  call expect(PSELINV_ERROR_PLAN, 'plan')
  call require(pselinv_entries(stale, status=status) == 0, 'a destroyed plan has no entries')
  call expect(PSELINV_ERROR_PLAN, 'plan')
  call pselinv_destroy(stale, status)
  call expect(PSELINV_ERROR_PLAN, 'plan')
  call finish()

contains

  subroutine expect(code, words)
    integer, intent(in) :: code
    character(*), intent(in) :: words
    call require(status == code, pselinv_status_name(code)//' about "'//words//'", not '//pselinv_status_name(status))
    call require(index(pselinv_message(), words) > 0, 'the message has "'//words//'"')
  end subroutine

  subroutine check_strings()
    character(20) :: text
    integer :: major, minor, patch
    call require(len(pselinv_message()) == 0, 'no message at first')
    call require(pselinv_status_name(PSELINV_ERROR_SINGULAR)//'.' == 'PSELINV_ERROR_SINGULAR.', 'status name')
    write (text, '(i0, 2(".", i0))') PSELINV_VERSION_MAJOR, PSELINV_VERSION_MINOR, PSELINV_VERSION_PATCH
    call require(pselinv_version(major, minor, patch) == text, 'version string')
    call require(all([major, minor, patch] == [PSELINV_VERSION_MAJOR, PSELINV_VERSION_MINOR, PSELINV_VERSION_PATCH]), 'version')
  end subroutine

  subroutine check_patterns()
    type(pselinv_pattern) :: clipped, unset
    type(pselinv_options) :: options
    integer :: i
    clipped = pselinv_pattern(n, mine%first, mine%pointers, mine%indices(:short))
    call pselinv_analyse(plan, clipped, status)
    call expect(PSELINV_ERROR_PATTERN, 'size of indices')
    call pselinv_analyse(plan, pattern, status, extra=clipped)
    call expect(PSELINV_ERROR_PATTERN, 'extra pattern')
    call pselinv_once(MPI_COMM_WORLD, clipped, values, out, status)
    call expect(PSELINV_ERROR_PATTERN, 'size of indices')
    call pselinv_analyse(plan, pselinv_pattern(n, mine%first, mine%pointers(:merge(0, mine%count + 1, culprit)), &
      mine%indices), status)
    call expect(PSELINV_ERROR_PATTERN, 'pointers is empty')
    call pselinv_analyse(plan, pselinv_pattern(n, mine%first, mine%pointers, mine%indices + merge(n, 0, culprit)), status)
    call expect(PSELINV_ERROR_PATTERN, '')
    call pselinv_analyse(plan, pselinv_pattern(real(n), mine%first, mine%pointers, mine%indices), status)
    call expect(PSELINV_ERROR_ARGUMENT, 'must be integers')
    if (.not. culprit) unset = pattern
    call pselinv_analyse(plan, unset, status)
    call expect(PSELINV_ERROR_ARGUMENT, 'not set')

    options%ordering = PSELINV_ORDERING_GIVEN
    call pselinv_analyse(plan, pattern, status, options)
    call expect(PSELINV_ERROR_ARGUMENT, 'permutation')
    allocate (options%permutation, source=[(int(i, int64), i=1, merge(n - 1, n, culprit))])
    call pselinv_analyse(plan, pattern, status, options)
    call expect(PSELINV_ERROR_ARGUMENT, 'the size of permutation is 22, but n is 23')
  end subroutine

  subroutine check_sizes()
    complex(dp) :: z(slots), z_out(slots), z_trace
    real(dp) :: trace
    z = values
    call pselinv_compute(plan, values(:short), out, status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of values')
    call pselinv_compute(plan, z(:short), z_out, status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of values')
    call pselinv_compute(plan, values, out(:short), status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of out')
    call pselinv_compute(plan, z, z_out(:short), status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of out')
    call pselinv_compute_in_place(plan, out, status, PSELINV_SELECT_DIAGONAL)
    call expect(PSELINV_ERROR_ARGUMENT, 'the selection needs')
    call pselinv_compute_in_place(plan, z(:short), status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of values')
    call pselinv_compute(plan, values, out, status, merge(3, PSELINV_SELECT_INVERSE, culprit))
    call expect(PSELINV_ERROR_ARGUMENT, 'selection')
    call pselinv_once(MPI_COMM_WORLD, pattern, values, out(:short), status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of out')
    call pselinv_factor(plan, values(:short), status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of values')
    call pselinv_factor(plan, [z, z(short + 1:)], status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of values')
    call pselinv_inertia(plan, values(:short), status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of values')
    call pselinv_inertia(plan, z(:short), status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of values')
    call pselinv_get(plan, out(:short), status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of out')
    call pselinv_get(plan, z_out(:short), status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of out')
    call pselinv_trace(plan, values(:short), trace, status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of b')
    call pselinv_trace(plan, z(:short), z_trace, status)
    call expect(PSELINV_ERROR_ARGUMENT, 'size of b')
    call require(all(out == values) .and. all(z == values), 'refused calls change nothing')
  end subroutine

  subroutine check_values()
    call pselinv_compute(plan, merge(0.0_dp, values, mine%rows == n), out, status)
    call expect(PSELINV_ERROR_SINGULAR, 'singular')
    if (culprit) then
      call pselinv_factor(plan, cmplx(values, kind=dp), status)
    else
      call pselinv_factor(plan, values, status)
    end if
    if (ranks > 1) call expect(PSELINV_ERROR_MISMATCH, 'disagree')

    status = merge(PSELINV_ERROR_FILE, PSELINV_SUCCESS, culprit)
    call pselinv_agree(plan, status, 'no such Hamiltonian   ')
    call expect(PSELINV_ERROR_FILE, 'no such Hamiltonian')
    status = PSELINV_SUCCESS
    call pselinv_agree(plan, status)
    call require(status == PSELINV_SUCCESS, 'all agree on success')
  end subroutine

end program
