! pselinv for Fortran: all of pselinv.h, with arrays that know their sizes. pselinv.h says what each routine
! computes. Routines are collective unless marked local, and none stops the program: look at status.
!
! Standard Fortran 2018. A .mod file suits one compiler only; with another, compile this file and link -lpselinv.
module pselinv
  use, intrinsic :: iso_c_binding
  use mpi_f08, only: MPI_Comm
  implicit none
  private

  public :: pselinv_message, pselinv_status_name, pselinv_version, pselinv_progress
  public :: pselinv_plan, pselinv_pattern, pselinv_options, pselinv_stats
  public :: pselinv_create, pselinv_destroy, pselinv_analyse, pselinv_set_tolerance, pselinv_entries
  public :: pselinv_release, pselinv_agree, pselinv_get_stats
  public :: pselinv_compute, pselinv_compute_in_place, pselinv_factor, pselinv_invert, pselinv_get
  public :: pselinv_trace, pselinv_log_det, pselinv_inertia, pselinv_once, pselinv_solve, pselinv_import

  ! ---- Constants ----

  integer, parameter, public :: PSELINV_VERSION_MAJOR = 0, PSELINV_VERSION_MINOR = 1, PSELINV_VERSION_PATCH = 0
  integer, parameter, public :: PSELINV_SUCCESS = 0, PSELINV_ERROR_ARGUMENT = 1, PSELINV_ERROR_PATTERN = 2, &
    PSELINV_ERROR_MISMATCH = 3, PSELINV_ERROR_NOT_FINITE = 4, PSELINV_ERROR_SINGULAR = 5, &
    PSELINV_ERROR_INACCURATE = 6, PSELINV_ERROR_MEMORY = 7, PSELINV_ERROR_SEQUENCE = 8, PSELINV_ERROR_PLAN = 9, &
    PSELINV_ERROR_MPI = 10, PSELINV_ERROR_LIMIT = 11, PSELINV_ERROR_FILE = 12, PSELINV_ERROR_INTERNAL = 13
  integer, parameter, public :: PSELINV_CSR = 0, PSELINV_CSC = 1
  integer, parameter, public :: PSELINV_TRIANGLE_BOTH = 0, PSELINV_TRIANGLE_LOWER = 1, PSELINV_TRIANGLE_UPPER = 2
  integer, parameter, public :: PSELINV_SELECT_TRANSPOSED = 1, PSELINV_SELECT_INVERSE = 2, &
    PSELINV_SELECT_DIAGONAL = 4, PSELINV_SELECT_EXTRA = 8
  integer, parameter, public :: PSELINV_ORDERING_METIS = 0, PSELINV_ORDERING_AMD = 1, PSELINV_ORDERING_NATURAL = 2, &
    PSELINV_ORDERING_GIVEN = 3, PSELINV_ORDERING_PTSCOTCH = 4, PSELINV_ORDERING_AUTO = 5
  integer, parameter, public :: PSELINV_TREE_SHIFTED = 0, PSELINV_TREE_BINARY = 1, PSELINV_TREE_FLAT = 2
  integer, parameter, public :: PSELINV_RUNG_AUTO = 0, PSELINV_RUNG_BLOCKS = 1, PSELINV_RUNG_MATCHING = 2, &
    PSELINV_RUNG_THRESHOLD = 3
  integer, parameter, public :: PSELINV_PREPARE_SOLVES = 256, PSELINV_PREPARE_IMPORT = 512
  integer, parameter, public :: PSELINV_SOLVE_PLAIN = 0, PSELINV_SOLVE_TRANSPOSE = 1, &
    PSELINV_SOLVE_CONJUGATE_TRANSPOSE = 2

  integer, parameter :: i32 = c_int32_t, i64 = c_int64_t, dp = c_double

  ! ---- The structs of pselinv.h ----

  type, bind(C) :: c_pattern
    integer(c_size_t) :: size = 0
    integer(c_int64_t) :: n = 0, first = 0, count = 0
    type(c_ptr) :: pointers = c_null_ptr, indices = c_null_ptr
    integer(c_int) :: pointer_bits = 64, index_bits = 32, base = 1, format = 0, triangle = 0, reserved = 0
  end type

  type, bind(C) :: c_options
    integer(c_size_t) :: size = 0
    real(c_double) :: tolerance
    integer(c_int64_t) :: memory_limit
    type(c_ptr) :: permutation = c_null_ptr
    type(c_funptr) :: progress = c_null_funptr
    type(c_ptr) :: progress_context = c_null_ptr
    integer(c_int) :: symmetric, complex_values, prepare, ordering, rung, deterministic, threads
    integer(c_int) :: grid_rows, grid_cols, tree, plain_layout, max_width
  end type

  type, bind(C) :: pselinv_stats
    integer(c_size_t), private :: size = 0
    integer(c_int64_t) :: n = 0, entries = 0, factor_entries = 0, supernodes = 0, analyses = 0, factorings = 0
    real(c_double) :: accuracy = 0, factor_flops = 0, invert_flops = 0
    real(c_double) :: analyse_seconds = 0, factor_seconds = 0, invert_seconds = 0, transfer_seconds = 0
    real(c_double) :: check_seconds = 0, solve_seconds = 0
    integer(c_int64_t) :: predicted_bytes = 0, peak_bytes = 0
    integer(c_int64_t) :: bytes_sent = 0, bytes_received = 0, messages_sent = 0, messages_received = 0
    integer(c_int) :: grid_rows = 0, grid_cols = 0, threads = 0, symmetric = 0, rung = 0, imported = 0
    integer(c_int64_t) :: refinements = 0
  end type

  type, bind(C) :: c_block
    integer(c_int64_t) :: rows = 1, cols = 1, first_row = 0, first_col = 0
    type(c_ptr) :: row_indices = c_null_ptr, col_indices = c_null_ptr, values = c_null_ptr
    integer(c_int64_t) :: stride = 1
  end type

  type, bind(C) :: c_factors
    integer(c_size_t) :: size = 0
    type(c_ptr) :: row_positions = c_null_ptr, col_positions = c_null_ptr
    type(c_ptr) :: row_scales = c_null_ptr, col_scales = c_null_ptr
    integer(c_int64_t) :: count = 0
    type(c_ptr) :: blocks = c_null_ptr
    integer(c_int) :: index_bits = 32, base = 1
  end type

  ! ---- Fortran types ----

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
    integer :: grid_rows = 0, grid_cols = 0, tree = PSELINV_TREE_SHIFTED, max_width = 0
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

  ! Where the library's progress reports go. It needs a fixed address, which a plan variable lacks.
  type :: listener
    procedure(pselinv_progress), pointer, nopass :: report => null()
    class(*), pointer :: context => null()
  end type

  type :: pselinv_plan
    private
    type(c_ptr) :: handle = c_null_ptr
    type(listener), pointer :: progress => null()
  end type

  ! ---- Generic names ----

  interface pselinv_pattern
    module procedure pattern_32, pattern_64_32, pattern_64
  end interface
  interface pselinv_create
    module procedure create, create_f08
  end interface
  interface pselinv_compute
    module procedure compute_real, compute_complex
  end interface
  interface pselinv_compute_in_place
    module procedure compute_in_place_real, compute_in_place_complex
  end interface
  interface pselinv_factor
    module procedure factor_real, factor_complex
  end interface
  interface pselinv_get
    module procedure get_real, get_complex
  end interface
  interface pselinv_trace
    module procedure trace_real, trace_complex
  end interface
  interface pselinv_inertia
    module procedure inertia_real, inertia_complex
  end interface
  interface pselinv_solve
    module procedure solve_real, solve_complex, solve_one_real, solve_one_complex
  end interface
  interface pselinv_import
    module procedure import_real, import_complex
  end interface
  interface pselinv_once
    module procedure once_real, once_complex, once_real_f08, once_complex_f08
  end interface

  ! ---- The functions of pselinv.h ----

  ! Each has its own body. Given `procedure(shared), bind(C)`, gfortran 12 ignores `value` from the second call on.
  interface
    type(c_ptr) function c_message() bind(C, name='pselinv_message')
      import
    end function
    type(c_ptr) function c_status_name(status) bind(C, name='pselinv_status_name')
      import
      integer(c_int), value :: status
    end function
    type(c_ptr) function c_version(major, minor, patch) bind(C, name='pselinv_version')
      import
      integer(c_int), intent(out) :: major, minor, patch
    end function
    integer(c_int) function c_create(comm, plan) bind(C, name='pselinv_create_fortran')
      import
      integer(c_int), value :: comm
      type(c_ptr), intent(out) :: plan
    end function
    integer(c_int) function c_analyse(plan, pattern, extra, options) bind(C, name='pselinv_analyse')
      import
      type(c_ptr), value :: plan
      type(c_pattern), intent(in) :: pattern
      type(c_pattern), intent(in), optional :: extra
      type(c_options), intent(in) :: options
    end function
    integer(c_int) function c_set_tolerance(plan, tolerance) bind(C, name='pselinv_set_tolerance')
      import
      type(c_ptr), value :: plan
      real(c_double), value :: tolerance
    end function
    integer(c_int) function c_entries(plan, selection, entries) bind(C, name='pselinv_entries')
      import
      type(c_ptr), value :: plan
      integer(c_int), value :: selection
      integer(c_int64_t), intent(inout) :: entries
    end function
    integer(c_int) function c_agree(plan, status, message) bind(C, name='pselinv_agree')
      import
      type(c_ptr), value :: plan
      integer(c_int), value :: status
      character(kind=c_char), intent(in) :: message(*)
    end function
    integer(c_int) function c_get_stats(plan, stats) bind(C, name='pselinv_get_stats')
      import
      type(c_ptr), value :: plan
      type(pselinv_stats), intent(inout) :: stats
    end function
    integer(c_int) function c_destroy(plan) bind(C, name='pselinv_destroy')
      import
      type(c_ptr), value :: plan
    end function
    integer(c_int) function c_release(plan) bind(C, name='pselinv_release')
      import
      type(c_ptr), value :: plan
    end function
    integer(c_int) function c_invert(plan) bind(C, name='pselinv_invert')
      import
      type(c_ptr), value :: plan
    end function
    integer(c_int) function c_compute_real(plan, values, selection, out) bind(C, name='pselinv_compute_real')
      import
      type(c_ptr), value :: plan
      real(c_double), intent(in) :: values(*)
      integer(c_int), value :: selection
      real(c_double), intent(inout) :: out(*)
    end function
    integer(c_int) function c_compute_complex(plan, values, selection, out) bind(C, name='pselinv_compute_complex')
      import
      type(c_ptr), value :: plan
      complex(c_double), intent(in) :: values(*)
      integer(c_int), value :: selection
      complex(c_double), intent(inout) :: out(*)
    end function
    integer(c_int) function c_factor_real(plan, values) bind(C, name='pselinv_factor_real')
      import
      type(c_ptr), value :: plan
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int) function c_factor_complex(plan, values) bind(C, name='pselinv_factor_complex')
      import
      type(c_ptr), value :: plan
      complex(c_double), intent(in) :: values(*)
    end function
    integer(c_int) function c_get_real(plan, selection, out) bind(C, name='pselinv_get_real')
      import
      type(c_ptr), value :: plan
      integer(c_int), value :: selection
      real(c_double), intent(inout) :: out(*)
    end function
    integer(c_int) function c_get_complex(plan, selection, out) bind(C, name='pselinv_get_complex')
      import
      type(c_ptr), value :: plan
      integer(c_int), value :: selection
      complex(c_double), intent(inout) :: out(*)
    end function
    integer(c_int) function c_trace_real(plan, selection, b, trace) bind(C, name='pselinv_trace_real')
      import
      type(c_ptr), value :: plan
      integer(c_int), value :: selection
      real(c_double), intent(in) :: b(*)
      real(c_double), intent(inout) :: trace
    end function
    integer(c_int) function c_trace_complex(plan, selection, b, trace) bind(C, name='pselinv_trace_complex')
      import
      type(c_ptr), value :: plan
      integer(c_int), value :: selection
      complex(c_double), intent(in) :: b(*)
      complex(c_double), intent(inout) :: trace
    end function
    integer(c_int) function c_log_det_real(plan, log_abs, sign) bind(C, name='pselinv_log_det_real')
      import
      type(c_ptr), value :: plan
      real(c_double), intent(inout) :: log_abs, sign
    end function
    integer(c_int) function c_log_det_complex(plan, log_abs, phase) bind(C, name='pselinv_log_det_complex')
      import
      type(c_ptr), value :: plan
      real(c_double), intent(inout) :: log_abs
      complex(c_double), intent(inout) :: phase
    end function
    integer(c_int) function c_inertia_real(plan, values, negative, zero, positive) bind(C, name='pselinv_inertia_real')
      import
      type(c_ptr), value :: plan
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), intent(out), optional :: negative, zero, positive
    end function
    integer(c_int) function c_inertia_complex(plan, values, negative, zero, positive) &
        bind(C, name='pselinv_inertia_complex')
      import
      type(c_ptr), value :: plan
      complex(c_double), intent(in) :: values(*)
      integer(c_int64_t), intent(out), optional :: negative, zero, positive
    end function
    integer(c_int) function c_solve_real(plan, operation, count, b, ldb, x, ldx, backward_errors) &
      bind(C, name='pselinv_solve_real')
      import
      type(c_ptr), value :: plan
      integer(c_int), value :: operation
      integer(c_int64_t), value :: count, ldb, ldx
      real(c_double), intent(in) :: b(*)
      real(c_double), intent(inout) :: x(*)
      real(c_double), intent(inout), optional :: backward_errors(*)
    end function
    integer(c_int) function c_import_real(plan, values, factors) bind(C, name='pselinv_import_real')
      import
      type(c_ptr), value :: plan
      real(c_double), intent(in) :: values(*)
      type(c_factors), intent(in) :: factors
    end function
    integer(c_int) function c_solve_complex(plan, operation, count, b, ldb, x, ldx, backward_errors) &
      bind(C, name='pselinv_solve_complex')
      import
      type(c_ptr), value :: plan
      integer(c_int), value :: operation
      integer(c_int64_t), value :: count, ldb, ldx
      complex(c_double_complex), intent(in) :: b(*)
      complex(c_double_complex), intent(inout) :: x(*)
      real(c_double), intent(inout), optional :: backward_errors(*)
    end function
    integer(c_int) function c_import_complex(plan, values, factors) bind(C, name='pselinv_import_complex')
      import
      type(c_ptr), value :: plan
      complex(c_double_complex), intent(in) :: values(*)
      type(c_factors), intent(in) :: factors
    end function
    integer(c_size_t) function c_strlen(text) bind(C, name='strlen')
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! ---- Strings. All local. ----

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

  ! ---- Checks that C cannot make ----

  ! Gives all ranks the error of the lowest rank that has one.
  subroutine pselinv_agree(plan, status, message)
    type(pselinv_plan), intent(in) :: plan
    integer, intent(inout) :: status
    character(*), intent(in), optional :: message
    if (present(message)) then
      status = c_agree(plan%handle, int(status, c_int), trim(message)//c_null_char)
    else
      status = c_agree(plan%handle, int(status, c_int), c_null_char)
    end if
  end subroutine

  subroutine share(plan, fault, status)
    type(pselinv_plan), intent(in) :: plan
    type(complaint), intent(in) :: fault
    integer, intent(out) :: status
    status = fault%status
    call pselinv_agree(plan, status, fault%message)
  end subroutine

  subroutine complain(fault, status, message)
    type(complaint), intent(inout) :: fault
    integer, intent(in) :: status
    character(*), intent(in) :: message
    if (fault%status == PSELINV_SUCCESS) fault = complaint(status, message)
  end subroutine

  subroutine expect_size(fault, status, name, actual, reason, wanted)
    type(complaint), intent(inout) :: fault
    integer, intent(in) :: status
    character(*), intent(in) :: name, reason
    integer(i64), intent(in) :: actual, wanted
    character(len(fault%message)) :: message
    if (actual == wanted) return
    write (message, '(3a, i0, 3a, i0)') 'the size of ', name, ' is ', actual, ', but ', reason, ' ', wanted
    call complain(fault, status, message)
  end subroutine

  ! Fails on all ranks unless the given sizes suit the plan: values that of the matrix, out and b that of the selection.
  subroutine check_sizes(plan, status, selection, values, out, b)
    type(pselinv_plan), intent(in) :: plan
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    integer(i64), intent(in), optional :: values, out, b
    type(pselinv_stats) :: stats
    type(complaint) :: fault
    integer(i64) :: selected

    call pselinv_get_stats(plan, stats, status)
    if (status /= PSELINV_SUCCESS) return
    selected = pselinv_entries(plan, selection, status)
    if (status /= PSELINV_SUCCESS) call complain(fault, status, pselinv_message())
    ! Before the analysis the library reads no array, and has the better message.
    if (stats%n > 0) then
      if (present(values)) call expect('values', values, 'the pattern needs', pselinv_entries(plan))
      if (present(out)) call expect('out', out, 'the selection needs', selected)
      if (present(b)) call expect('b', b, 'the selection needs', selected)
    end if
    call share(plan, fault, status)
  contains
    subroutine expect(name, actual, reason, wanted)
      character(*), intent(in) :: name, reason
      integer(i64), intent(in) :: actual, wanted
      call expect_size(fault, PSELINV_ERROR_ARGUMENT, name, actual, reason, wanted)
    end subroutine
  end subroutine

  integer(c_int) function chosen(selection)
    integer, intent(in), optional :: selection
    chosen = PSELINV_SELECT_TRANSPOSED
    if (present(selection)) chosen = int(selection, c_int)
  end function

  ! ---- Patterns. Making one is local; its errors are reported by the routine that receives it. ----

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

  ! ---- Plans ----

  subroutine create(comm, plan, status)
    integer, intent(in) :: comm
    type(pselinv_plan), intent(out) :: plan
    integer, intent(out) :: status
    status = c_create(int(comm, c_int), plan%handle)
    if (status == PSELINV_SUCCESS) allocate (plan%progress)
  end subroutine

  subroutine create_f08(comm, plan, status)
    type(MPI_Comm), intent(in) :: comm
    type(pselinv_plan), intent(out) :: plan
    integer, intent(out) :: status
    call create(int(comm%MPI_VAL), plan, status)
  end subroutine

  subroutine pselinv_destroy(plan, status)
    type(pselinv_plan), intent(inout) :: plan
    integer, intent(out), optional :: status
    integer :: outcome
    outcome = c_destroy(plan%handle)
    if (present(status)) status = outcome
    if (outcome /= PSELINV_SUCCESS) return ! perhaps a stale copy, whose listener is gone
    if (associated(plan%progress)) deallocate (plan%progress)
    plan%handle = c_null_ptr
  end subroutine

  subroutine pselinv_analyse(plan, pattern, status, options, extra)
    type(pselinv_plan), intent(in) :: plan
    type(pselinv_pattern), intent(in), target :: pattern
    integer, intent(out) :: status
    type(pselinv_options), intent(in), optional :: options
    type(pselinv_pattern), intent(in), optional, target :: extra
    type(pselinv_options), target :: settings
    type(c_pattern), allocatable :: extra_head ! absent as an argument unless allocated
    type(complaint) :: fault
    type(listener) :: earlier

    if (present(options)) settings = options
    fault = pattern%fault
    if (present(extra)) call complain(fault, extra%fault%status, 'in the extra pattern, '//extra%fault%message)
    if (allocated(settings%permutation)) call expect_size(fault, PSELINV_ERROR_ARGUMENT, 'permutation', &
      size(settings%permutation, kind=i64), 'n is', pattern%head%n)
    call share(plan, fault, status)
    if (status /= PSELINV_SUCCESS) return

    if (present(extra)) extra_head = addressed(extra)
    earlier = plan%progress
    plan%progress%report => settings%progress
    nullify (plan%progress%context)
    if (present(options)) plan%progress%context => options%progress_context
    status = c_analyse(plan%handle, addressed(pattern), extra_head, translated(settings, plan%progress))
    if (status /= PSELINV_SUCCESS) plan%progress = earlier
  end subroutine

  type(c_options) function translated(options, progress) result(c)
    type(pselinv_options), intent(in), target :: options
    type(listener), intent(in), target :: progress
    c%size = c_sizeof(c)
    c%tolerance = options%tolerance
    c%memory_limit = options%memory_limit
    if (allocated(options%permutation)) then
      if (size(options%permutation) > 0) c%permutation = c_loc(options%permutation)
    end if
    if (associated(options%progress)) c%progress = c_funloc(relay_progress)
    c%progress_context = c_loc(progress)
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
  end function

  subroutine relay_progress(phase, done, context) bind(C, name='')
    type(c_ptr), value :: phase, context
    real(c_double), value :: done
    type(listener), pointer :: progress
    character(:), allocatable :: name
    call c_f_pointer(context, progress)
    if (.not. associated(progress%report)) return
    call copy_string(phase, name)
    if (associated(progress%context)) then
      call progress%report(name, done, progress%context)
    else
      call progress%report(name, done)
    end if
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

  ! ---- Inversion. The compiler packs an array that is not contiguous, so outputs are inout: an error keeps them. ----

  subroutine compute_real(plan, values, out, status, selection)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(in) :: values(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    call check_sizes(plan, status, selection, values=size(values, kind=i64), out=size(out, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_compute_real(plan%handle, values, chosen(selection), out)
  end subroutine

  subroutine compute_complex(plan, values, out, status, selection)
    type(pselinv_plan), intent(in) :: plan
    complex(dp), intent(in) :: values(:)
    complex(dp), intent(inout) :: out(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    call check_sizes(plan, status, selection, values=size(values, kind=i64), out=size(out, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_compute_complex(plan%handle, values, chosen(selection), out)
  end subroutine

  ! Fortran forbids passing one array as both values and out. Here only C sees the overlap.
  subroutine compute_in_place_real(plan, values, status, selection)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(inout), contiguous :: values(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    call check_sizes(plan, status, selection, values=size(values, kind=i64), out=size(values, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_compute_real(plan%handle, values, chosen(selection), values(:))
  end subroutine

  subroutine compute_in_place_complex(plan, values, status, selection)
    type(pselinv_plan), intent(in) :: plan
    complex(dp), intent(inout), contiguous :: values(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    call check_sizes(plan, status, selection, values=size(values, kind=i64), out=size(values, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_compute_complex(plan%handle, values, chosen(selection), values(:))
  end subroutine

  subroutine factor_real(plan, values, status)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(in) :: values(:)
    integer, intent(out) :: status
    call check_sizes(plan, status, values=size(values, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_factor_real(plan%handle, values)
  end subroutine

  subroutine factor_complex(plan, values, status)
    type(pselinv_plan), intent(in) :: plan
    complex(dp), intent(in) :: values(:)
    integer, intent(out) :: status
    call check_sizes(plan, status, values=size(values, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_factor_complex(plan%handle, values)
  end subroutine

  subroutine pselinv_invert(plan, status)
    type(pselinv_plan), intent(in) :: plan
    integer, intent(out) :: status
    status = c_invert(plan%handle)
  end subroutine

  subroutine get_real(plan, out, status, selection)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(inout) :: out(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    call check_sizes(plan, status, selection, out=size(out, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_get_real(plan%handle, chosen(selection), out)
  end subroutine

  subroutine get_complex(plan, out, status, selection)
    type(pselinv_plan), intent(in) :: plan
    complex(dp), intent(inout) :: out(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    call check_sizes(plan, status, selection, out=size(out, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_get_complex(plan%handle, chosen(selection), out)
  end subroutine

  subroutine trace_real(plan, b, trace, status, selection)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(in) :: b(:)
    real(dp), intent(out) :: trace
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    call check_sizes(plan, status, selection, b=size(b, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_trace_real(plan%handle, chosen(selection), b, trace)
  end subroutine

  subroutine trace_complex(plan, b, trace, status, selection)
    type(pselinv_plan), intent(in) :: plan
    complex(dp), intent(in) :: b(:)
    complex(dp), intent(out) :: trace
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    call check_sizes(plan, status, selection, b=size(b, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_trace_complex(plan%handle, chosen(selection), b, trace)
  end subroutine

  ! sign is for a real matrix; phase serves both types.
  subroutine pselinv_log_det(plan, log_abs, status, sign, phase)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(out) :: log_abs
    integer, intent(out) :: status
    real(dp), intent(out), optional :: sign
    complex(dp), intent(out), optional :: phase
    complex(dp) :: unit
    if (present(sign)) then
      status = c_log_det_real(plan%handle, log_abs, sign)
      if (status == PSELINV_SUCCESS) unit = sign
    else
      status = c_log_det_complex(plan%handle, log_abs, unit)
    end if
    if (status == PSELINV_SUCCESS .and. present(phase)) phase = unit
  end subroutine

  subroutine inertia_real(plan, values, status, negative, zero, positive)
    type(pselinv_plan), intent(in) :: plan
    real(dp), intent(in) :: values(:)
    integer, intent(out) :: status
    integer(i64), intent(out), optional :: negative, zero, positive
    call check_sizes(plan, status, values=size(values, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_inertia_real(plan%handle, values, negative, zero, positive)
  end subroutine

  subroutine inertia_complex(plan, values, status, negative, zero, positive)
    type(pselinv_plan), intent(in) :: plan
    complex(dp), intent(in) :: values(:)
    integer, intent(out) :: status
    integer(i64), intent(out), optional :: negative, zero, positive
    call check_sizes(plan, status, values=size(values, kind=i64))
    if (status == PSELINV_SUCCESS) status = c_inertia_complex(plan%handle, values, negative, zero, positive)
  end subroutine

  ! ---- All in one call. It is composed here, since reporting a wrong size to all ranks takes a plan. ----

  subroutine begin_once(comm, pattern, complex_values, plan, status, selection, options)
    integer, intent(in) :: comm
    type(pselinv_pattern), intent(in) :: pattern
    logical, intent(in) :: complex_values
    type(pselinv_plan), intent(out) :: plan
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    type(pselinv_options), intent(in), optional :: options
    type(pselinv_options) :: settings
    if (present(options)) settings = options
    settings%complex_values = complex_values
    settings%prepare = chosen(selection)
    call create(comm, plan, status)
    if (status == PSELINV_SUCCESS) call pselinv_analyse(plan, pattern, status, settings)
  end subroutine

  subroutine end_once(plan, status, stats)
    type(pselinv_plan), intent(inout) :: plan
    integer, intent(inout) :: status
    type(pselinv_stats), intent(out), optional :: stats
    if (status == PSELINV_SUCCESS .and. present(stats)) call pselinv_get_stats(plan, stats, status)
    call pselinv_destroy(plan)
  end subroutine

  subroutine once_real(comm, pattern, values, out, status, selection, options, stats)
    integer, intent(in) :: comm
    type(pselinv_pattern), intent(in) :: pattern
    real(dp), intent(in) :: values(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    type(pselinv_options), intent(in), optional :: options
    type(pselinv_stats), intent(out), optional :: stats
    type(pselinv_plan) :: plan
    call begin_once(comm, pattern, .false., plan, status, selection, options)
    if (status == PSELINV_SUCCESS) call compute_real(plan, values, out, status, selection)
    call end_once(plan, status, stats)
  end subroutine

  subroutine once_complex(comm, pattern, values, out, status, selection, options, stats)
    integer, intent(in) :: comm
    type(pselinv_pattern), intent(in) :: pattern
    complex(dp), intent(in) :: values(:)
    complex(dp), intent(inout) :: out(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    type(pselinv_options), intent(in), optional :: options
    type(pselinv_stats), intent(out), optional :: stats
    type(pselinv_plan) :: plan
    call begin_once(comm, pattern, .true., plan, status, selection, options)
    if (status == PSELINV_SUCCESS) call compute_complex(plan, values, out, status, selection)
    call end_once(plan, status, stats)
  end subroutine

  subroutine once_real_f08(comm, pattern, values, out, status, selection, options, stats)
    type(MPI_Comm), intent(in) :: comm
    type(pselinv_pattern), intent(in) :: pattern
    real(dp), intent(in) :: values(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    type(pselinv_options), intent(in), optional :: options
    type(pselinv_stats), intent(out), optional :: stats
    call once_real(int(comm%MPI_VAL), pattern, values, out, status, selection, options, stats)
  end subroutine

  subroutine once_complex_f08(comm, pattern, values, out, status, selection, options, stats)
    type(MPI_Comm), intent(in) :: comm
    type(pselinv_pattern), intent(in) :: pattern
    complex(dp), intent(in) :: values(:)
    complex(dp), intent(inout) :: out(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: selection
    type(pselinv_options), intent(in), optional :: options
    type(pselinv_stats), intent(out), optional :: stats
    call once_complex(int(comm%MPI_VAL), pattern, values, out, status, selection, options, stats)
  end subroutine

  ! ---- Solves ----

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

  ! ---- Another solver's factors. Each row or column of their pattern becomes a block. ----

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

end module
