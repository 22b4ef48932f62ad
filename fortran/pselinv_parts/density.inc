  ! Density matrices. An array has one dimension for one channel, or a column for each of several.

  subroutine pselinv_density_analyse(plan, pattern, status, options, team, ranks_per_pole)
    type(pselinv_plan), intent(in) :: plan
    type(pselinv_pattern), intent(in), target :: pattern
    integer, intent(out) :: status
    type(pselinv_options), intent(in), optional :: options
    integer, intent(in), optional :: team, ranks_per_pole
    integer(c_int) :: split(2)
    split = 0
    if (present(team)) split(1) = int(team, c_int)
    if (present(ranks_per_pole)) split(2) = int(ranks_per_pole, c_int)
    call analyse_for(plan, pattern, status, options, density_split=split)
  end subroutine

  subroutine density_real(plan, request, h, dm, result, status, s, edm, fdm, weights)
    type(pselinv_plan), intent(in) :: plan
    type(pselinv_density_request), intent(in) :: request
    real(dp), intent(in), contiguous, target :: h(..)
    real(dp), intent(inout), contiguous, target :: dm(..)
    type(pselinv_density_result), intent(inout) :: result
    integer, intent(out) :: status
    real(dp), intent(in), contiguous, target, optional :: s(..)
    real(dp), intent(inout), contiguous, target, optional :: edm(..), fdm(..)
    real(dp), intent(in), optional :: weights(:)
    type(c_density_channel), allocatable :: channels(:)
    result%size = c_sizeof(result)
    call list_channels(plan, 1, [table_of(h), table_of(s), table_of(dm), table_of(edm), table_of(fdm)], channels, status, weights)
    if (status == PSELINV_SUCCESS) status = c_density_real(plan%handle, translated_request(request, present(s)), &
      size(channels, kind=c_int), channels, result)
  end subroutine

  subroutine density_complex(plan, request, h, dm, result, status, s, edm, fdm, weights)
    type(pselinv_plan), intent(in) :: plan
    type(pselinv_density_request), intent(in) :: request
    complex(dp), intent(in), contiguous, target :: h(..)
    complex(dp), intent(inout), contiguous, target :: dm(..)
    type(pselinv_density_result), intent(inout) :: result
    integer, intent(out) :: status
    complex(dp), intent(in), contiguous, target, optional :: s(..)
    complex(dp), intent(inout), contiguous, target, optional :: edm(..), fdm(..)
    real(dp), intent(in), optional :: weights(:)
    type(c_density_channel), allocatable :: channels(:)
    result%size = c_sizeof(result)
    call list_channels(plan, 2, [table_of(h), table_of(s), table_of(dm), table_of(edm), table_of(fdm)], channels, status, weights)
    if (status == PSELINV_SUCCESS) status = c_density_complex(plan%handle, translated_request(request, present(s)), &
      size(channels, kind=c_int), channels, result)
  end subroutine

  type(c_density_request) function translated_request(request, has_overlap) result(c)
    type(pselinv_density_request), intent(in) :: request
    logical, intent(in) :: has_overlap
    c%size = c_sizeof(c)
    c%electrons = request%electrons
    c%temperature = request%temperature
    c%occupancy = request%occupancy
    c%mu = request%mu
    c%accuracy = request%accuracy
    c%electron_tolerance = request%electron_tolerance
    c%fixed_mu = merge(1_c_int, 0_c_int, request%fixed_mu)
    c%identity_overlap = merge(0_c_int, 1_c_int, has_overlap)
    c%method = int(request%method, c_int)
    c%poles = int(request%poles, c_int)
  end function

  ! The array is contiguous.
  type(table) function table_of(array) result(t)
    type(*), intent(in), target, optional :: array(..)
    t = table()
    if (.not. present(array)) return
    t%dimensions = rank(array)
    if (t%dimensions < 1 .or. t%dimensions > 2) return
    t%rows = max(size(array, 1, i64), 0_i64) ! gfortran 12 gives -1 for some empty sections
    if (t%dimensions == 2) t%columns = max(size(array, t%dimensions, i64), 0_i64)
    if (t%rows > 0 .and. t%columns > 0) t%address = c_loc(array)
  end function

  ! tables are h, s, dm, edm and fdm, whose elements are that many reals wide. One column of s serves all channels.
  subroutine list_channels(plan, width, tables, channels, status, weights)
    type(pselinv_plan), intent(in) :: plan
    integer, intent(in) :: width
    type(table), intent(in) :: tables(5)
    type(c_density_channel), allocatable, intent(out) :: channels(:)
    integer, intent(out) :: status
    real(dp), intent(in), optional :: weights(:)
    character(*), parameter :: names(5) = [character(3) :: 'h', 's', 'dm', 'edm', 'fdm']
    type(pselinv_stats) :: stats
    type(complaint) :: fault
    integer(i64) :: count, k
    integer :: m

    call pselinv_get_stats(plan, stats, status)
    if (status /= PSELINV_SUCCESS) return
    count = tables(1)%columns
    do m = 1, size(tables)
      if (tables(m)%dimensions < 0) cycle
      if (tables(m)%dimensions == 0 .or. tables(m)%dimensions > 2) &
        call complain(fault, PSELINV_ERROR_ARGUMENT, trim(names(m))//' must have one dimension or two')
      ! Before the analysis the library reads no array, and has the better message.
      if (stats%n > 0) call expect_size(fault, PSELINV_ERROR_ARGUMENT, 'a column of '//trim(names(m)), tables(m)%rows, &
        'the pattern needs', pselinv_entries(plan))
      if (names(m) /= 's' .or. tables(m)%columns /= 1) &
        call expect_size(fault, PSELINV_ERROR_ARGUMENT, 'a row of '//trim(names(m)), tables(m)%columns, 'one of h has', count)
    end do
    if (present(weights)) call expect_size(fault, PSELINV_ERROR_ARGUMENT, 'weights', size(weights, kind=i64), &
      'a row of h has', count)
    call share(plan, fault, status)
    if (status /= PSELINV_SUCCESS) return

    allocate (channels(count))
    do k = 1, count
      channels(k) = c_density_channel(c_sizeof(channels(k)), column(1), column(2), column(3), column(4), column(5), 1)
      if (present(weights)) channels(k)%weight = weights(k)
    end do
  contains
    type(c_ptr) function column(which)
      integer, intent(in) :: which
      real(dp), pointer :: reals(:, :)
      column = tables(which)%address
      if (.not. c_associated(column)) return
      call c_f_pointer(column, reals, [width*tables(which)%rows, tables(which)%columns])
      column = c_loc(reals(1, min(k, tables(which)%columns)))
    end function
  end subroutine
