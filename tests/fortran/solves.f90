! Solves and imported factors against a dense inverse, for each scalar type and format.
program solves
  use mpi_f08
  use support
  implicit none
  integer :: format

  call start()
  do format = PSELINV_CSR, PSELINV_CSC
    call check_real()
    call check_complex()
  end do
  call finish()

contains

  function eliminated(a) result(lu)
    complex(dp), intent(in) :: a(n, n)
    complex(dp) :: lu(n, n)
    integer :: i, k
    lu = a
    do k = 1, n
      do i = k + 1, n
        lu(i, k) = lu(i, k)/lu(k, k)
        lu(i, k + 1:) = lu(i, k + 1:) - lu(i, k)*lu(k, k + 1:)
      end do
    end do
  end function

  subroutine check_real()
    logical, parameter :: is_complex = .false.
    real(dp), allocatable :: values(:), lu_values(:), flat(:), b(:, :), x(:, :)
    include 'solves.inc'
  end subroutine

  subroutine check_complex()
    logical, parameter :: is_complex = .true.
    complex(dp), allocatable :: values(:), lu_values(:), flat(:), b(:, :), x(:, :)
    include 'solves.inc'
  end subroutine

end program
