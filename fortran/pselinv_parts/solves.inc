  ! Solves.

  subroutine solve_real(plan, b, x, status, operation, backward_errors)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(in) :: b(:, :)
    real(dp), intent(inout) :: x(:, :)
    integer, intent(out) :: status
    integer, intent(in), optional :: operation
    real(dp), intent(inout), optional :: backward_errors(:)
    real(dp) :: errors(size(b, 2))
    call check_vectors(plan, status, shape(b, i64), shape(x, i64), backward_errors)
    if (status == PSELINV_SUCCESS) status = c_solve_real(plan%handle, operation_or_plain(operation), &
      size(b, 2, i64), b, size(b, 1, i64), x, size(x, 1, i64), errors)
    if (status == PSELINV_SUCCESS .and. present(backward_errors)) backward_errors = errors
  end subroutine

  subroutine solve_complex(plan, b, x, status, operation, backward_errors)
    type(pselinv_plan), intent(in) :: plan
    complex(dp), intent(in) :: b(:, :)
    complex(dp), intent(inout) :: x(:, :)
    integer, intent(out) :: status
    integer, intent(in), optional :: operation
    real(dp), intent(inout), optional :: backward_errors(:)
    real(dp) :: errors(size(b, 2))
    call check_vectors(plan, status, shape(b, i64), shape(x, i64), backward_errors)
    if (status == PSELINV_SUCCESS) status = c_solve_complex(plan%handle, operation_or_plain(operation), &
      size(b, 2, i64), b, size(b, 1, i64), x, size(x, 1, i64), errors)
    if (status == PSELINV_SUCCESS .and. present(backward_errors)) backward_errors = errors
  end subroutine

  subroutine solve_one_real(plan, b, x, status, operation, backward_error)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(in) :: b(:)
    real(dp), intent(inout) :: x(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: operation
    real(dp), intent(inout), optional :: backward_error
    real(dp) :: errors(1)
    call check_vectors(plan, status, [size(b, kind=i64), 1_i64], [size(x, kind=i64), 1_i64])
    if (status == PSELINV_SUCCESS) status = c_solve_real(plan%handle, operation_or_plain(operation), &
      1_i64, b, size(b, kind=i64), x, size(x, kind=i64), errors)
    if (status == PSELINV_SUCCESS .and. present(backward_error)) backward_error = errors(1)
  end subroutine

  subroutine solve_one_complex(plan, b, x, status, operation, backward_error)
    type(pselinv_plan), intent(in) :: plan
    complex(dp), intent(in) :: b(:)
    complex(dp), intent(inout) :: x(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: operation
    real(dp), intent(inout), optional :: backward_error
    real(dp) :: errors(1)
    call check_vectors(plan, status, [size(b, kind=i64), 1_i64], [size(x, kind=i64), 1_i64])
    if (status == PSELINV_SUCCESS) status = c_solve_complex(plan%handle, operation_or_plain(operation), &
      1_i64, b, size(b, kind=i64), x, size(x, kind=i64), errors)
    if (status == PSELINV_SUCCESS .and. present(backward_error)) backward_error = errors(1)
  end subroutine

  integer(c_int) function operation_or_plain(operation)
    integer, intent(in), optional :: operation
    operation_or_plain = PSELINV_SOLVE_PLAIN
    if (present(operation)) operation_or_plain = int(operation, c_int)
  end function

  subroutine check_vectors(plan, status, b, x, backward_errors)
    type(pselinv_plan), intent(in) :: plan
    integer, intent(out) :: status
    integer(i64), intent(in) :: b(2), x(2)
    real(dp), intent(in), optional :: backward_errors(:)
    type(complaint) :: fault
    call check_sizes(plan, status, PSELINV_SELECT_DIAGONAL, b=b(1))
    if (status /= PSELINV_SUCCESS) return
    call expect_size(fault, PSELINV_ERROR_ARGUMENT, 'a column of x', x(1), 'one of b has', b(1))
    call expect_size(fault, PSELINV_ERROR_ARGUMENT, 'a row of x', x(2), 'one of b has', b(2))
    if (present(backward_errors)) call expect_size(fault, PSELINV_ERROR_ARGUMENT, 'backward_errors', &
      size(backward_errors, kind=i64), 'a row of b has', b(2))
    call share(plan, fault, status)
  end subroutine
