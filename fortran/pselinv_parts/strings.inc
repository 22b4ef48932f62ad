  ! Strings. All local.

  function pselinv_message() result(message)
    character(:), allocatable :: message
    call copy_string(c_message(), message)
  end function

  function pselinv_status_name(status) result(name)
    integer, intent(in) :: status
    character(:), allocatable :: name
    call copy_string(c_status_name(int(status, c_int)), name)
  end function

  function pselinv_version(major, minor, patch) result(version)
    integer, intent(out), optional :: major, minor, patch
    character(:), allocatable :: version
    integer(c_int) :: parts(3)
    call copy_string(c_version(parts(1), parts(2), parts(3)), version)
    if (present(major)) major = parts(1)
    if (present(minor)) minor = parts(2)
    if (present(patch)) patch = parts(3)
  end function

  subroutine copy_string(address, string)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: string
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(address, letters, [c_strlen(address)])
    allocate (character(size(letters)) :: string)
    if (len(string) > 0) string(:) = transfer(letters, string)
  end subroutine
