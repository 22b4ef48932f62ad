  ! Another solver's factors. Each row or column of their pattern becomes a block.

  subroutine import_real(plan, values, lu, lu_values, status, row_positions, col_positions, row_scales, col_scales)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(in) :: values(:)
    type(pselinv_pattern), intent(in), target :: lu
    real(dp), intent(in), contiguous, target :: lu_values(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: row_positions(:), col_positions(:)
    real(dp), intent(in), optional :: row_scales(:), col_scales(:)
    type(factor_copies), target :: copies
    integer(i64) :: line
    call check_sizes(plan, status, values=size(values, kind=i64))
    if (status == PSELINV_SUCCESS) call describe_factors(plan, copies, lu, size(lu_values, kind=i64), status, &
      row_positions, col_positions, row_scales, col_scales)
    if (status /= PSELINV_SUCCESS) return
    do line = 1, lu%head%count
      if (lu%pointers(line + 1) > lu%pointers(line)) copies%blocks(line)%values = c_loc(lu_values(first_slot(lu, line)))
    end do
    status = c_import_real(plan%handle, values, copies%head)
  end subroutine

  subroutine import_complex(plan, values, lu, lu_values, status, row_positions, col_positions, row_scales, col_scales)
    type(pselinv_plan), intent(in) :: plan
    complex(dp), intent(in) :: values(:)
    type(pselinv_pattern), intent(in), target :: lu
    complex(dp), intent(in), contiguous, target :: lu_values(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: row_positions(:), col_positions(:)
    real(dp), intent(in), optional :: row_scales(:), col_scales(:)
    type(factor_copies), target :: copies
    integer(i64) :: line
    call check_sizes(plan, status, values=size(values, kind=i64))
    if (status == PSELINV_SUCCESS) call describe_factors(plan, copies, lu, size(lu_values, kind=i64), status, &
      row_positions, col_positions, row_scales, col_scales)
    if (status /= PSELINV_SUCCESS) return
    do line = 1, lu%head%count
      if (lu%pointers(line + 1) > lu%pointers(line)) copies%blocks(line)%values = c_loc(lu_values(first_slot(lu, line)))
    end do
    status = c_import_complex(plan%handle, values, copies%head)
  end subroutine

  integer(i64) function first_slot(pattern, line)
    type(pselinv_pattern), intent(in) :: pattern
    integer(i64), intent(in) :: line
    first_slot = pattern%pointers(line) - pattern%head%base + 1
  end function

  ! Fills in all but the blocks' values, or fails on all ranks.
  subroutine describe_factors(plan, copies, lu, slots, status, row_positions, col_positions, row_scales, col_scales)
    type(pselinv_plan), intent(in) :: plan
    type(factor_copies), intent(out), target :: copies
    type(pselinv_pattern), intent(in), target :: lu
    integer(i64), intent(in) :: slots
    integer, intent(out) :: status
    integer, intent(in), optional :: row_positions(:), col_positions(:)
    real(dp), intent(in), optional :: row_scales(:), col_scales(:)
    type(pselinv_stats) :: stats
    type(complaint) :: fault
    integer(i64) :: line
    integer :: failed

    call pselinv_get_stats(plan, stats, status)
    fault = lu%fault
    if (fault%status == PSELINV_SUCCESS) call check_factor_pattern(fault, lu, slots, stats%n)
    if (fault%status == PSELINV_SUCCESS) then
      allocate (copies%blocks(lu%head%count), copies%positions(stats%n, 2), copies%scales(stats%n, 2), stat=failed)
      if (failed /= 0) call complain(fault, PSELINV_ERROR_MEMORY, 'there is no memory to describe the factors')
    end if
    call copy_axis('row', 1, copies%head%row_positions, copies%head%row_scales, row_positions, row_scales)
    call copy_axis('col', 2, copies%head%col_positions, copies%head%col_scales, col_positions, col_scales)
    call share(plan, fault, status)
    if (status /= PSELINV_SUCCESS) return

    copies%head%size = c_sizeof(copies%head)
    copies%head%count = lu%head%count
    copies%head%index_bits = lu%head%index_bits
    copies%head%base = lu%head%base
    if (lu%head%count > 0) copies%head%blocks = c_loc(copies%blocks)
    do line = 1, lu%head%count
      copies%blocks(line) = line_block(lu, line)
    end do
  contains
    subroutine copy_axis(name, axis, positions_at, scales_at, positions, scales)
      character(*), intent(in) :: name
      integer, intent(in) :: axis
      type(c_ptr), intent(inout) :: positions_at, scales_at
      integer, intent(in), optional :: positions(:)
      real(dp), intent(in), optional :: scales(:)
      if (present(positions)) call expect_size(fault, PSELINV_ERROR_ARGUMENT, name//'_positions', &
        size(positions, kind=i64), 'n is', stats%n)
      if (present(scales)) call expect_size(fault, PSELINV_ERROR_ARGUMENT, name//'_scales', &
        size(scales, kind=i64), 'n is', stats%n)
      if (fault%status /= PSELINV_SUCCESS) return
      if (present(positions)) then
        copies%positions(:, axis) = positions
        positions_at = c_loc(copies%positions(1, axis))
      end if
      if (present(scales)) then
        copies%scales(:, axis) = scales
        scales_at = c_loc(copies%scales(1, axis))
      end if
    end subroutine
  end subroutine

  subroutine check_factor_pattern(fault, lu, slots, n)
    type(complaint), intent(inout) :: fault
    type(pselinv_pattern), intent(in) :: lu
    integer(i64), intent(in) :: slots, n
    associate (head => lu%head, pointers => lu%pointers)
      if (n == 0) call complain(fault, PSELINV_ERROR_SEQUENCE, 'the plan has no pattern: analyse one first')
      call expect_size(fault, PSELINV_ERROR_ARGUMENT, 'the factors', head%n, 'n is', n)
      if (head%triangle /= PSELINV_TRIANGLE_BOTH .or. all(head%format /= [PSELINV_CSR, PSELINV_CSC])) &
        call complain(fault, PSELINV_ERROR_ARGUMENT, 'the factors need both triangles, in CSR or CSC')
      if (pointers(1) /= head%base .or. any(pointers(2:) < pointers(:head%count))) &
        call complain(fault, PSELINV_ERROR_PATTERN, 'the pointers of the factors fall, or do not start at the base')
      call expect_size(fault, PSELINV_ERROR_ARGUMENT, 'lu_values', slots, 'the pattern needs', &
        pointers(head%count + 1) - head%base)
    end associate
  end subroutine

  type(c_block) function line_block(lu, line) result(part)
    type(pselinv_pattern), intent(in), target :: lu
    integer(i64), intent(in) :: line
    type(c_ptr) :: indices
    integer(i64) :: length, own
    length = lu%pointers(line + 1) - lu%pointers(line)
    own = lu%head%first + line - 1
    indices = c_null_ptr
    if (length > 0 .and. allocated(lu%narrow_indices)) indices = c_loc(lu%narrow_indices(first_slot(lu, line)))
    if (length > 0 .and. allocated(lu%wide_indices)) indices = c_loc(lu%wide_indices(first_slot(lu, line)))
    if (lu%head%format == PSELINV_CSR) then
      part = c_block(first_row=own, cols=length, col_indices=indices)
    else
      part = c_block(first_col=own, rows=length, row_indices=indices)
    end if
  end function
