! The body of a check in solves.f90, after the arrays of its scalar type.
complex(dp) :: a(n, n), inverse(n, n), determinant, given(n, n), want(n, n), lu(n, n)
type(pselinv_plan) :: plan
type(pselinv_pattern) :: pattern
type(pselinv_options) :: options
type(pselinv_stats) :: stats
type(share) :: s, of_lu
real(dp) :: backward(3), row_scales(n), col_scales(n)
integer :: positions(n), operation, status, last, i

a = random_matrix(5 + format, is_complex)
given = random_matrix(9, is_complex)
call invert_dense(a, inverse, determinant)
s = share_of(a /= 0, format)
last = s%first + s%count - 1
call fill(values, entries_of(a, s))
call fill(flat, pack(given(s%first:last, :3), .true.))
allocate (b(s%count, 3), source=reshape(flat, [s%count, 3]))
allocate (x(s%count + 1, 3))

options%prepare = PSELINV_PREPARE_SOLVES
call pselinv_create(MPI_COMM_WORLD, plan, status)
call pselinv_analyse(plan, pselinv_pattern(n, s%first, s%pointers, s%indices, format), status, options)
call pselinv_factor(plan, values, status)
do operation = PSELINV_SOLVE_PLAIN, PSELINV_SOLVE_CONJUGATE_TRANSPOSE
  want = inverse
  if (operation /= PSELINV_SOLVE_PLAIN) want = transpose(want)
  if (operation == PSELINV_SOLVE_CONJUGATE_TRANSPOSE) want = conjg(want)
  want = matmul(want, given)
  backward = 1
  call pselinv_solve(plan, b, x(2:, :), status, operation, backward)
  call require_near(status, pack(x(2:, :), .true.) + (0.0_dp, 0.0_dp), pack(want(s%first:last, :3), .true.), 'a solve')
  call require(all(backward < 1e-15_dp), 'the backward errors')
end do
call pselinv_solve(plan, b, x, status)
call require(status == PSELINV_ERROR_ARGUMENT, 'too many rows in x')
call pselinv_solve(plan, b, x(2:, :2), status)
call require(status == PSELINV_ERROR_ARGUMENT, 'too few columns in x')
call pselinv_solve(plan, b, x(2:, :), status, backward_errors=backward(:merge(2, 3, rank == 0)))
call require(status == PSELINV_ERROR_ARGUMENT, 'too few backward errors on one rank')

! The factors of a scaled and permuted A, stored the other way round.
positions = [(mod(5*i, n) + 1, i=1, n)]
row_scales = [(0.3_dp*i, i=1, n)]
col_scales = [(7.0_dp/i**2, i=1, n)]
lu(positions, positions) = a*spread(row_scales, 2, n)*spread(col_scales, 1, n)
lu = eliminated(lu)
of_lu = share_of(lu /= 0, 1 - format)
call fill(lu_values, entries_of(lu, of_lu))
pattern = pselinv_pattern(n, of_lu%first, of_lu%pointers, of_lu%indices, 1 - format)
call pselinv_import(plan, values, pattern, lu_values, status, positions(2:), positions)
call require(status == PSELINV_ERROR_ARGUMENT, 'too few positions')
call pselinv_import(plan, values, pattern, [lu_values, values], status, positions, positions)
call require(status == PSELINV_ERROR_ARGUMENT, 'too many values')
call pselinv_import(plan, values, pattern, lu_values, status)
call require(status == PSELINV_ERROR_ARGUMENT, 'factors without their permutations')
call pselinv_import(plan, values, pattern, lu_values, status, positions, positions, row_scales, col_scales)
call require(status == PSELINV_SUCCESS, 'an import')
want = matmul(inverse, given)
call pselinv_solve(plan, b(:, 2), x(2:, 1), status, backward_error=backward(1))
call require_near(status, x(2:, 1) + (0.0_dp, 0.0_dp), want(s%first:last, 2), 'a solve for one vector')
call pselinv_get(plan, values, status)
call require_near(status, values + (0.0_dp, 0.0_dp), entries_of(transpose(inverse), s), 'the inverse from imported factors')
call pselinv_get_stats(plan, stats, status)
call require(stats%imported == 1 .and. stats%factorings == 1, 'the import spares a factorisation')
call pselinv_destroy(plan)
