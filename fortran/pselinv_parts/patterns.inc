  ! Patterns. Making one is local; its errors are reported by the routine that receives it.

  function pattern_32(n, first, pointers, indices, format, triangle, base) result(pattern)
    class(*), intent(in) :: n, first
    integer(i32), intent(in) :: pointers(:), indices(:)
    integer, intent(in), optional :: format, triangle, base
    type(pselinv_pattern) :: pattern
    call describe(pattern, n, first, int(pointers, i64), format, triangle, base, narrow=indices)
  end function

  function pattern_64_32(n, first, pointers, indices, format, triangle, base) result(pattern)
    class(*), intent(in) :: n, first
    integer(i64), intent(in) :: pointers(:)
    integer(i32), intent(in) :: indices(:)
    integer, intent(in), optional :: format, triangle, base
    type(pselinv_pattern) :: pattern
    call describe(pattern, n, first, pointers, format, triangle, base, narrow=indices)
  end function

  function pattern_64(n, first, pointers, indices, format, triangle, base) result(pattern)
    class(*), intent(in) :: n, first
    integer(i64), intent(in) :: pointers(:), indices(:)
    integer, intent(in), optional :: format, triangle, base
    type(pselinv_pattern) :: pattern
    call describe(pattern, n, first, pointers, format, triangle, base, wide=indices)
  end function

  subroutine describe(pattern, n, first, pointers, format, triangle, base, narrow, wide)
    type(pselinv_pattern), intent(out) :: pattern
    class(*), intent(in) :: n, first
    integer(i64), intent(in) :: pointers(:)
    integer, intent(in), optional :: format, triangle, base
    integer(i32), intent(in), optional :: narrow(:)
    integer(i64), intent(in), optional :: wide(:)
    integer(i64) :: slots
    integer :: failed(2)

    associate (head => pattern%head, fault => pattern%fault)
      fault = complaint()
      head%size = c_sizeof(head)
      head%count = size(pointers, kind=i64) - 1
      call widen(n, head%n, fault)
      call widen(first, head%first, fault)
      if (present(format)) head%format = int(format, c_int)
      if (present(triangle)) head%triangle = int(triangle, c_int)
      if (present(base)) head%base = int(base, c_int)

      allocate (pattern%pointers, source=pointers, stat=failed(1))
      if (present(narrow)) then
        slots = size(narrow, kind=i64)
        allocate (pattern%narrow_indices, source=narrow, stat=failed(2))
      else
        head%index_bits = 64
        slots = size(wide, kind=i64)
        allocate (pattern%wide_indices, source=wide, stat=failed(2))
      end if

      if (any(failed /= 0)) then
        call complain(fault, PSELINV_ERROR_MEMORY, 'there is no memory for a copy of the pattern')
      else if (head%count < 0) then
        call complain(fault, PSELINV_ERROR_PATTERN, 'pointers is empty; a rank with no rows passes [1]')
      else
        call expect_size(fault, PSELINV_ERROR_PATTERN, 'indices', slots, 'the last pointer implies', &
          pointers(head%count + 1) - head%base)
      end if
    end associate
  end subroutine

  ! Taking n and first in any type spares a specific function for every mix of integer kinds.
  subroutine widen(number, wide, fault)
    class(*), intent(in) :: number
    integer(i64), intent(inout) :: wide
    type(complaint), intent(inout) :: fault
    select type (number)
    type is (integer(i32))
      wide = number
    type is (integer(i64))
      wide = number
    class default
      call complain(fault, PSELINV_ERROR_ARGUMENT, 'n and first must be integers of 32 or 64 bits')
    end select
  end subroutine

  ! The pattern as C sees it. The standard gives an empty array no address.
  type(c_pattern) function addressed(pattern) result(head)
    type(pselinv_pattern), intent(in), target :: pattern
    head = pattern%head
    head%pointers = c_loc(pattern%pointers)
    if (pattern%pointers(head%count + 1) == head%base) return
    if (allocated(pattern%narrow_indices)) head%indices = c_loc(pattern%narrow_indices)
    if (allocated(pattern%wide_indices)) head%indices = c_loc(pattern%wide_indices)
  end function
