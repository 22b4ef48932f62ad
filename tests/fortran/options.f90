module phase_log
  use support
  implicit none
  integer :: reports_without_context = 0
  type :: tally
    integer :: analyse = 0, factor = 0, invert = 0
  end type
contains
  subroutine note(phase, done, context)
    character(*), intent(in) :: phase
    real(dp), intent(in) :: done
    class(*), intent(inout), optional :: context
    call require(done >= 0 .and. done <= 1, 'progress is a part of one')
    if (.not. present(context)) then
      reports_without_context = reports_without_context + 1
      return
    end if
    select type (context)
    type is (tally)
      if (phase == 'analyse') context%analyse = context%analyse + 1
      if (phase == 'factor') context%factor = context%factor + 1
      if (phase == 'invert') context%invert = context%invert + 1
    end select
  end subroutine

  subroutine give_up(phase, done, context)
    character(*), intent(in) :: phase
    real(dp), intent(in) :: done
    class(*), intent(inout), optional :: context
    integer :: status
    if (phase /= 'factor' .or. done < 0 .or. rank /= 0) return
    select type (context)
    type is (pselinv_plan)
      call pselinv_interrupt(context, status)
      call require(status == PSELINV_SUCCESS, 'a callback may interrupt')
    end select
  end subroutine
end module

! Options reach the library, and statistics and progress come back.
program options_and_stats
  use mpi_f08
  use phase_log
  implicit none
  complex(dp) :: a(n, n), x(n, n), determinant
  real(dp), allocatable :: values(:)
  type(share) :: mine
  type(pselinv_plan) :: plan
  type(pselinv_pattern) :: pattern
  type(pselinv_stats) :: stats
  integer :: status, i

  call start()
  ! An arrow pointing up fills in completely, unless its first row goes last.
  a = 0
  a(1, :) = 1
  a(:, 1) = 1
  do i = 1, n
    a(i, i) = 30 + i
  end do
  call invert_dense(a, x, determinant)
  mine = share_of(a /= 0, PSELINV_CSR)
  call fill(values, entries_of(a, mine))
  pattern = pselinv_pattern(n, mine%first, mine%pointers, mine%indices)
  call pselinv_create(MPI_COMM_WORLD, plan, status)

  call check_settings()
  call check_permutation()
  call check_progress()
  call check_plan_options()
  call check_interrupt()
  call pselinv_destroy(plan)
  call finish()

contains

  subroutine solve(options, what)
    type(pselinv_options), intent(in) :: options
    character(*), intent(in) :: what
    complex(dp) :: out(size(values))
    call pselinv_analyse(plan, pattern, status, options)
    call require(status == PSELINV_SUCCESS, what)
    ! A section of components has a stride that is no multiple of the element's size.
    block
      type :: slot
        complex(dp) :: value
        real(dp) :: other
      end type
      type(slot) :: slots(size(values))
      slots%value = values
      call pselinv_compute(plan, slots%value, out, status)
    end block
    call require_near(status, out, entries_of(x, mine), what)
    call pselinv_get_stats(plan, stats, status)
  end subroutine

  subroutine check_settings()
    type(pselinv_options) :: options
    call solve(options, 'defaults')
    call require(stats%symmetric == 0 .and. stats%rung == PSELINV_RUNG_BLOCKS, 'default statistics')
    call require(stats%peak_bytes > 0 .and. stats%analyse_seconds > 0, 'measured statistics')

    options%rung = PSELINV_RUNG_MATCHING
    options%grid_rows = ranks
    options%max_width = 1
    options%threads = 1
    options%tree = PSELINV_TREE_FLAT
    options%plain_layout = .true.
    options%deterministic = .true.
    call solve(options, 'a pinned rung and grid')
    call require(all([stats%rung, stats%grid_rows, stats%grid_cols, stats%threads] == [2, ranks, 1, 1]), 'rung and grid')
    call require(stats%supernodes == n, 'max_width')

    options = pselinv_options()
    options%symmetric = .true.
    options%grid_cols = ranks
    call solve(options, 'symmetric')
    call require(stats%symmetric == 1 .and. stats%grid_cols == ranks, 'LDL^T')

    call pselinv_set_tolerance(plan, 1e-300_dp, status)
    call pselinv_factor(plan, values/7, status)
    if (status == PSELINV_SUCCESS) call pselinv_invert(plan, status)
    call require(status == PSELINV_ERROR_INACCURATE, 'set_tolerance')

    options%memory_limit = 1
    call pselinv_analyse(plan, pattern, status, options)
    if (status == PSELINV_SUCCESS) call pselinv_factor(plan, values, status)
    call require(status == PSELINV_ERROR_MEMORY, 'memory_limit')
  end subroutine

  subroutine check_permutation()
    type(pselinv_options) :: options
    integer(int64) :: filled
    options%ordering = PSELINV_ORDERING_GIVEN
    options%max_width = 1
    allocate (options%permutation, source=[(int(i, int64), i=1, n)])
    call solve(options, 'the given order')
    filled = stats%factor_entries
    options%permutation(:) = [(i, i=n, 1, -1)]
    call solve(options, 'the reverse order')
    call require(stats%factor_entries < filled, 'the permutation is followed')
  end subroutine

  subroutine check_progress()
    type(pselinv_options) :: options
    type(tally), target :: seen
    options%progress => note
    options%progress_context => seen
    call solve(options, 'progress with a context')
    call require(min(seen%analyse, seen%factor, seen%invert) > 0 .and. reports_without_context == 0, 'every phase reports')
    nullify (options%progress_context)
    call solve(options, 'progress with no context')
    call require(reports_without_context > 0, 'the context is absent')
    reports_without_context = 0
    call solve(pselinv_options(), 'no progress')
    call require(reports_without_context == 0, 'a new analysis drops the callback')
  end subroutine

  subroutine check_plan_options()
    type(pselinv_plan) :: unborn
    type(pselinv_options) :: options
    options%prepare = PSELINV_PREPARE_SOLVES
    call require(late_factorings(options) > 0, 'the inverse overwrites the factor')
    call require(late_factorings(pselinv_options(prepare=options%prepare, keep_factor=.true.)) == 0, 'the factor is kept')
    call pselinv_analyse(plan, pattern, status, pselinv_options(expected_calls=-1))
    call require(status == PSELINV_ERROR_ARGUMENT, 'the component expected_calls reaches the library')

    call pselinv_keep_factor(unborn, .true., status)
    call require(status == PSELINV_ERROR_PLAN, 'an option needs a plan')
    call pselinv_expect_calls(plan, -1, status)
    call pselinv_analyse(plan, pattern, status)
    call require(status == PSELINV_ERROR_ARGUMENT, 'the expected calls reach the library')
    call pselinv_analyse(plan, pattern, status, pselinv_options(expected_calls=2))
    call require(status == PSELINV_SUCCESS, 'the component overrides the routine')
    call pselinv_expect_calls(plan, 3, status)
    call pselinv_keep_factor(plan, .true., status)
    call require(late_factorings(options) == 0, 'the routine keeps the factor')
  end subroutine

  ! The factorisations that a solve after an inversion takes.
  integer(int64) function late_factorings(options) result(factorings)
    type(pselinv_options), intent(in) :: options
    real(dp) :: b(mine%count), solution(mine%count)
    call pselinv_analyse(plan, pattern, status, options)
    call pselinv_factor(plan, values, status)
    call pselinv_invert(plan, status)
    call pselinv_get_stats(plan, stats, status)
    factorings = stats%factorings
    b = 1
    call pselinv_solve(plan, b, solution, status)
    call require_near(status, cmplx(solution, kind=dp), sum(x(mine%first:mine%first + mine%count - 1, :), 2), 'a late solve')
    call pselinv_get_stats(plan, stats, status)
    factorings = stats%factorings - factorings
  end function

  subroutine check_interrupt()
    type(pselinv_options) :: options
    type(pselinv_plan), target :: same
    real(dp) :: out(size(values))
    same = plan
    options%progress => give_up
    options%progress_context => same
    call pselinv_analyse(plan, pattern, status, options)
    call pselinv_compute(plan, values, out, status)
    call require(status == PSELINV_ERROR_INTERRUPTED, 'one rank interrupts all')
  end subroutine

end program
