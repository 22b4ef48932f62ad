! Every computing routine against a dense inverse, for each scalar type, format and index width, with `use mpi_f08`.
program inversion
  use mpi_f08
  use support
  implicit none
  integer :: width, format

  call start()
  do width = 1, 4
    do format = PSELINV_CSR, PSELINV_CSC
      call check_real(10*width + format)
      call check_complex(10*width + format)
    end do
  end do
  call finish()

contains

  type(pselinv_pattern) function pattern_of(s, triangle) result(pattern)
    type(share), intent(in) :: s
    integer, intent(in), optional :: triangle
    integer :: table(2, size(s%indices))
    select case (width)
    case (1)
      table(2, :) = s%indices
      pattern = pselinv_pattern(n, s%first, s%pointers, table(2, :), format, triangle)
    case (2)
      pattern = pselinv_pattern(n, s%first, int(s%pointers, int64), s%indices, format, triangle)
    case (3)
      pattern = pselinv_pattern(int(n, int64), s%first, int(s%pointers, int64), int(s%indices, int64), format, triangle)
    case default
      pattern = pselinv_pattern(n, s%first - 1_int64, s%pointers - 1, s%indices - 1, format, triangle, base=0)
    end select
  end function

  subroutine check_real(seed)
    logical, parameter :: is_complex = .false.
    real(dp), allocatable :: values(:), out(:), table(:, :)
    real(dp) :: trace
    include 'inversion.inc'
  end subroutine

  subroutine check_complex(seed)
    logical, parameter :: is_complex = .true.
    complex(dp), allocatable :: values(:), out(:), table(:, :)
    complex(dp) :: trace
    include 'inversion.inc'
  end subroutine

end program
