  ! Plans.

  subroutine create(comm, plan, status)
    integer, intent(in) :: comm
    type(pselinv_plan), intent(out) :: plan
    integer, intent(out) :: status
    status = c_create(int(comm, c_int), plan%handle)
    if (status == PSELINV_SUCCESS) allocate (plan%state)
  end subroutine

  subroutine pselinv_destroy(plan, status)
    type(pselinv_plan), intent(inout) :: plan
    integer, intent(out), optional :: status
    integer :: outcome
    outcome = c_destroy(plan%handle)
    if (present(status)) status = outcome
    if (outcome /= PSELINV_SUCCESS) return ! perhaps a stale copy, whose state is gone
    if (associated(plan%state)) deallocate (plan%state)
    plan%handle = c_null_ptr
  end subroutine

  subroutine pselinv_analyse(plan, pattern, status, options, extra)
    type(pselinv_plan), intent(in) :: plan
    type(pselinv_pattern), intent(in), target :: pattern
    integer, intent(out) :: status
    type(pselinv_options), intent(in), optional :: options
    type(pselinv_pattern), intent(in), optional, target :: extra
    call analyse_for(plan, pattern, status, options, extra)
  end subroutine

  ! For density matrices if density_split, the team and the ranks per pole, is present; else for inversions.
  subroutine analyse_for(plan, pattern, status, options, extra, density_split)
    type(pselinv_plan), intent(in) :: plan
    type(pselinv_pattern), intent(in), target :: pattern
    integer, intent(out) :: status
    type(pselinv_options), intent(in), optional :: options
    type(pselinv_pattern), intent(in), optional, target :: extra
    integer(c_int), intent(in), optional :: density_split(2)
    type(pselinv_options), target :: settings
    type(c_pattern), allocatable :: extra_head ! absent as an argument unless allocated
    type(complaint) :: fault
    type(plan_state) :: earlier

    if (present(options)) settings = options
    fault = pattern%fault
    if (present(extra)) call complain(fault, extra%fault%status, 'in the extra pattern, '//extra%fault%message)
    if (allocated(settings%permutation)) call expect_size(fault, PSELINV_ERROR_ARGUMENT, 'permutation', &
      size(settings%permutation, kind=i64), 'n is', pattern%head%n)
    call share(plan, fault, status)
    if (status /= PSELINV_SUCCESS) return

    if (present(extra)) extra_head = addressed(extra)
    earlier = plan%state
    plan%state%report => settings%progress
    nullify (plan%state%context)
    if (present(options)) plan%state%context => options%progress_context
    if (present(density_split)) then
      status = c_density_analyse(plan%handle, addressed(pattern), translated(settings, plan%state), &
        density_split(1), density_split(2))
    else
      status = c_analyse(plan%handle, addressed(pattern), extra_head, translated(settings, plan%state))
    end if
    if (status /= PSELINV_SUCCESS) plan%state = earlier
  end subroutine

  type(c_options) function translated(options, state) result(c)
    type(pselinv_options), intent(in), target :: options
    type(plan_state), intent(in), target :: state
    c%size = c_sizeof(c)
    c%tolerance = options%tolerance
    c%memory_limit = options%memory_limit
    if (allocated(options%permutation)) then
      if (size(options%permutation) > 0) c%permutation = c_loc(options%permutation)
    end if
    if (associated(options%progress)) c%progress = c_funloc(relay_progress)
    c%progress_context = c_loc(state)
    c%symmetric = merge(1_c_int, 0_c_int, options%symmetric)
    c%complex_values = merge(1_c_int, 0_c_int, options%complex_values)
    c%deterministic = merge(1_c_int, 0_c_int, options%deterministic)
    c%plain_layout = merge(1_c_int, 0_c_int, options%plain_layout)
    c%prepare = int(options%prepare, c_int)
    c%ordering = int(options%ordering, c_int)
    c%rung = int(options%rung, c_int)
    c%threads = int(options%threads, c_int)
    c%grid_rows = int(options%grid_rows, c_int)
    c%grid_cols = int(options%grid_cols, c_int)
    c%tree = int(options%tree, c_int)
    c%max_width = int(options%max_width, c_int)
    c%expected_calls = int(merge(options%expected_calls, state%expected_calls, options%expected_calls /= 0), c_int)
    c%keep_factor = merge(1_c_int, 0_c_int, options%keep_factor .or. state%keep_factor)
  end function

  subroutine relay_progress(phase, done, context) bind(C, name='')
    type(c_ptr), value :: phase, context
    real(c_double), value :: done
    type(plan_state), pointer :: state
    character(:), allocatable :: name
    call c_f_pointer(context, state)
    if (.not. associated(state%report)) return
    call copy_string(phase, name)
    if (associated(state%context)) then
      call state%report(name, done, state%context)
    else
      call state%report(name, done)
    end if
  end subroutine

  ! Local, like the next. Both set an option's default for the plan's later analyses.
  subroutine pselinv_expect_calls(plan, calls, status)
    type(pselinv_plan), intent(in) :: plan
    integer, intent(in) :: calls
    integer, intent(out) :: status
    status = plan_status(plan)
    if (status == PSELINV_SUCCESS) plan%state%expected_calls = calls
  end subroutine

  subroutine pselinv_keep_factor(plan, keep, status)
    type(pselinv_plan), intent(in) :: plan
    logical, intent(in) :: keep
    integer, intent(out) :: status
    status = plan_status(plan)
    if (status == PSELINV_SUCCESS) plan%state%keep_factor = keep
  end subroutine

  ! Local.
  subroutine pselinv_interrupt(plan, status)
    type(pselinv_plan), intent(in) :: plan
    integer, intent(out) :: status
    status = c_interrupt(plan%handle)
  end subroutine

  subroutine pselinv_set_tolerance(plan, tolerance, status)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(in) :: tolerance
    integer, intent(out) :: status
    status = c_set_tolerance(plan%handle, tolerance)
  end subroutine

  ! Local. It is 0 after an error.
  integer(i64) function pselinv_entries(plan, selection, status) result(entries)
    type(pselinv_plan), intent(in) :: plan
    integer, intent(in), optional :: selection
    integer, intent(out), optional :: status
    integer :: outcome
    entries = 0
    outcome = c_entries(plan%handle, chosen(selection), entries)
    if (present(status)) status = outcome
  end function

  ! Local.
  subroutine pselinv_release(plan, status)
    type(pselinv_plan), intent(in) :: plan
    integer, intent(out) :: status
    status = c_release(plan%handle)
  end subroutine

  ! Local.
  subroutine pselinv_get_stats(plan, stats, status)
    type(pselinv_plan), intent(in) :: plan
    type(pselinv_stats), intent(out) :: stats
    integer, intent(out) :: status
    stats%size = c_sizeof(stats)
    status = c_get_stats(plan%handle, stats)
  end subroutine
