! The body of check_real and check_complex.
integer, intent(in) :: seed
complex(dp), parameter :: one = 1
complex(dp) :: a(n, n), b(n, n), x(n, n), determinant, phase
type(share) :: mine, more
type(pselinv_plan) :: plan
type(pselinv_stats) :: stats
integer(int64) :: negative, zero, positive
real(dp) :: log_abs, sign
integer :: status, i, j

a = random_matrix(seed, is_complex)
b = random_matrix(seed + 100, is_complex)
call invert_dense(a, x, determinant)
mine = share_of(a /= 0, format)
more = share_of(b /= 0, format)
call fill(values, entries_of(a, mine))
call fill(out, 0*entries_of(a, mine))

call pselinv_once(MPI_COMM_WORLD, pattern_of(mine), values, out, status, PSELINV_SELECT_INVERSE, stats=stats)
call require_near(status, one*out, entries_of(x, mine), 'once')
call require(stats%n == n .and. stats%entries == count(a /= 0) .and. stats%accuracy < 1e-12_dp, 'statistics of once')
call pselinv_once(MPI_COMM_WORLD%MPI_VAL, pattern_of(mine), values, out, status)
call require_near(status, one*out, entries_of(transpose(x), mine), 'once on an integer communicator')

call pselinv_create(MPI_COMM_WORLD, plan, status)
call pselinv_analyse(plan, pattern_of(mine), status, extra=pattern_of(more))
call require(status == PSELINV_SUCCESS, 'analyse')
call require(pselinv_entries(plan) == size(values), 'entries')
call pselinv_compute(plan, 2*values, out, status)
call require_near(status, one*out, entries_of(transpose(x), mine)/2, 'compute')

allocate (table(3, size(values)))
table(1, :) = values
table(2:, :) = 7
call pselinv_compute(plan, table(1, :), table(3, size(values):1:-1), status, PSELINV_SELECT_INVERSE)
call require_near(status, one*table(3, size(values):1:-1), entries_of(x, mine), 'compute on sections')
call require(all(table(1, :) == values) .and. all(table(2, :) == 7), 'the rest of the table is kept')
call pselinv_compute_in_place(plan, table(1, :), status)
call require_near(status, one*table(1, :), entries_of(transpose(x), mine), 'compute in place on a section')
out(:) = values
call pselinv_compute_in_place(plan, out, status, PSELINV_SELECT_INVERSE)
call require_near(status, one*out, entries_of(x, mine), 'compute in place')

call pselinv_factor(plan, values, status)
call require(status == PSELINV_SUCCESS, 'factor')
call pselinv_invert(plan, status)
call require(status == PSELINV_SUCCESS, 'invert')
call pselinv_get(plan, out, status)
call require_near(status, one*out, entries_of(transpose(x), mine), 'get')
call pselinv_get(plan, table(2, :mine%count), status, PSELINV_SELECT_DIAGONAL)
call require_near(status, one*table(2, :mine%count), [(x(i, i), i=mine%first, mine%first + mine%count - 1)], 'diagonal')
deallocate (out)
allocate (out(pselinv_entries(plan, PSELINV_SELECT_EXTRA)))
call pselinv_get(plan, out, status, PSELINV_SELECT_EXTRA)
call require_near(status, one*out, entries_of(x, more), 'extra')

call pselinv_trace(plan, values**2, trace, status)
call require_near(status, [one*trace], [sum(a**2*transpose(x))], 'trace')
call fill(out, entries_of(b, more))
call pselinv_trace(plan, out, trace, status, PSELINV_SELECT_EXTRA)
call require_near(status, [one*trace], [sum(b*x)], 'trace on the extra pattern')

call pselinv_log_det(plan, log_abs, status, phase=phase)
call require_near(status, [phase*exp(log_abs)], [determinant], 'determinant')
if (.not. is_complex) then
  call pselinv_log_det(plan, log_abs, status, sign, phase)
  call require_near(status, [one*sign, phase]*exp(log_abs), [determinant, determinant], 'determinant with a sign')
end if

! By Gershgorin's theorem the eigenvalues have the signs of the diagonal.
a = a + conjg(transpose(a))
mine = share_of(a /= 0 .and. reshape([((i >= j, i=1, n), j=1, n)], [n, n]), format)
call fill(values, entries_of(a, mine))
call pselinv_analyse(plan, pattern_of(mine, PSELINV_TRIANGLE_LOWER), status)
call pselinv_inertia(plan, values, status, negative, zero, positive)
call require(status == PSELINV_SUCCESS .and. all([negative, zero, positive] == [7, 0, 16]), 'inertia')
call pselinv_inertia(plan, -values, status, positive=positive)
call require(status == PSELINV_SUCCESS .and. positive == 7, 'inertia with one output')

call pselinv_destroy(plan, status)
call require(status == PSELINV_SUCCESS, 'destroy')
