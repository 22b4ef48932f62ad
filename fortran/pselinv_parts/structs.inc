  ! The structs of pselinv.h.

  type, bind(C) :: c_pattern
    integer(c_size_t) :: size = 0
    integer(c_int64_t) :: n = 0, first = 0, count = 0
    type(c_ptr) :: pointers = c_null_ptr, indices = c_null_ptr
    integer(c_int) :: pointer_bits = 64, index_bits = 32, base = 1, format = 0, triangle = 0
  end type

  type, bind(C) :: c_options
    integer(c_size_t) :: size = 0
    real(c_double) :: tolerance
    integer(c_int64_t) :: memory_limit
    type(c_ptr) :: permutation = c_null_ptr
    type(c_funptr) :: progress = c_null_funptr
    type(c_ptr) :: progress_context = c_null_ptr
    integer(c_int) :: symmetric, complex_values, prepare, ordering, rung, deterministic, threads
    integer(c_int) :: grid_rows, grid_cols, tree, plain_layout, max_width, expected_calls, keep_factor
  end type

  type, bind(C) :: pselinv_stats
    integer(c_size_t), private :: size = 0
    integer(c_int64_t) :: n = 0, entries = 0, factor_entries = 0, supernodes = 0, analyses = 0, factorings = 0
    real(c_double) :: accuracy = 0, factor_flops = 0, invert_flops = 0
    real(c_double) :: analyse_seconds = 0, factor_seconds = 0, invert_seconds = 0, transfer_seconds = 0
    real(c_double) :: check_seconds = 0, solve_seconds = 0
    integer(c_int64_t) :: predicted_bytes = 0, peak_bytes = 0
    integer(c_int64_t) :: bytes_sent = 0, bytes_received = 0, messages_sent = 0, messages_received = 0
    integer(c_int) :: grid_rows = 0, grid_cols = 0, threads = 0, symmetric = 0, rung = 0, imported = 0, precision = 0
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

  type, bind(C) :: c_density_request
    integer(c_size_t) :: size
    real(c_double) :: electrons, temperature, occupancy, mu, accuracy, electron_tolerance
    integer(c_int) :: fixed_mu, identity_overlap, method, poles
  end type

  type, bind(C) :: c_density_channel
    integer(c_size_t) :: size
    type(c_ptr) :: h, s, dm, edm, fdm
    real(c_double) :: weight
  end type

  type, bind(C) :: pselinv_density_result
    integer(c_size_t), private :: size = 0
    real(c_double) :: mu = 0, electrons = 0, band_energy = 0, entropy_term = 0, accuracy = 0
    integer(c_int64_t) :: inversions = 0, inertia_counts = 0, peak_bytes = 0
    integer(c_int) :: method = 0, poles = 0
  end type
