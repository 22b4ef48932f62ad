  ! Fortran types.

  abstract interface
    ! context is the target of pselinv_options%progress_context, and absent if there is none.
    subroutine pselinv_progress(phase, done, context)
      import :: dp
      implicit none
      character(*), intent(in) :: phase
      real(dp), intent(in) :: done
      class(*), intent(inout), optional :: context
    end subroutine
  end interface

  type :: pselinv_options
    real(dp) :: tolerance = 0
    integer(i64) :: memory_limit = 0
    integer(i64), allocatable :: permutation(:)
    procedure(pselinv_progress), pointer, nopass :: progress => null()
    class(*), pointer :: progress_context => null()
    logical :: symmetric = .false., complex_values = .false., deterministic = .false., plain_layout = .false.
    integer :: prepare = 0, ordering = PSELINV_ORDERING_METIS, rung = PSELINV_RUNG_AUTO, threads = 0
    integer :: grid_rows = 0, grid_cols = 0, tree = PSELINV_TREE_SHIFTED, max_width = 0, expected_calls = 0
    logical :: keep_factor = .false.
  end type

  type :: pselinv_density_request
    real(dp) :: electrons = 0, temperature = 0, occupancy = 0, mu = 0, accuracy = 0, electron_tolerance = 0
    logical :: fixed_mu = .false.
    integer :: method = PSELINV_METHOD_AUTO, poles = 0
  end type

  ! A caller's array of any type. dimensions is -1 if it is absent.
  type :: table
    type(c_ptr) :: address = c_null_ptr
    integer(i64) :: rows = 0, columns = 1
    integer :: dimensions = -1
  end type

  ! The first error that one rank has found, held until all ranks can be told.
  type :: complaint
    integer :: status = PSELINV_SUCCESS
    character(160) :: message = ''
  end type

  ! It holds copies, since Fortran lets no pointer to an ordinary argument outlive the call.
  type :: pselinv_pattern
    private
    type(c_pattern) :: head
    integer(i64), allocatable :: pointers(:), wide_indices(:)
    integer(i32), allocatable :: narrow_indices(:)
    type(complaint) :: fault = complaint(PSELINV_ERROR_ARGUMENT, 'a pattern was not set by pselinv_pattern(...)')
  end type

  ! Factors as C sees them, and the arrays that they point to.
  type :: factor_copies
    type(c_factors) :: head
    type(c_block), allocatable :: blocks(:)
    integer(i64), allocatable :: positions(:, :)
    real(dp), allocatable :: scales(:, :)
  end type

  ! What a plan remembers: where the library's progress reports go, and the defaults that routines set.
  ! It needs a fixed address, which a plan variable lacks.
  type :: plan_state
    procedure(pselinv_progress), pointer, nopass :: report => null()
    class(*), pointer :: context => null()
    integer :: expected_calls = 0
    logical :: keep_factor = .false.
  end type

  type :: pselinv_plan
    private
    type(c_ptr) :: handle = c_null_ptr
    type(plan_state), pointer :: state => null()
  end type
