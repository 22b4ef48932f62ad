"""A factorisation to reuse."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _library as c
from ._matrix import Array, Matrix, Sparse, columns, convert
from ._options import Options
from ._plan import Plan, typed
from ._scalars import choice, flag


def factor(A: Sparse, *, keep_factor: bool = False, **options: Unpack[Options]) -> Factor:
    """Analyses and factors A. Later changes to A do not affect the result.

    The inverse overwrites the factor, so a solve after an inversion factors again. `keep_factor` spares that,
    for twice the memory. help(pselinv) lists the other options.
    """
    plan = Plan(options)
    try:
        with plan.ranks.agreed():
            plan.options.keep_factor = flag("keep_factor", keep_factor)
        return Factor(plan, plan.mirror.whole(convert("A", A, plan.ranks)).detached(None))
    except BaseException:
        plan.close()
        raise


class Factor:
    """A factored matrix A, made by pselinv.factor. Threads that share one take turns.

    Its memory is freed when it is dropped, by close(), or at the end of a `with` block.
    """

    def __init__(self, plan: Plan, a: Matrix) -> None:
        self._plan = plan
        self._lock = threading.RLock()
        self._in_use = False
        self._a: Matrix | None = a  # None once closed
        self._extra: Matrix | None = None  # the latest pattern that was asked for
        # Whether the plan holds the analysis of those two patterns, and the factor or inverse of A.
        self._analysed = self._factored = False
        self._factor()

    def update(self, A: Sparse) -> None:
        """Factors another matrix of the same shape. The analysis is reused if it has the same pattern."""
        with self._turn():
            a = convert("A", A, self._plan.ranks, like=self._matrix)
            self._a = self._adopt(self._plan.mirror.whole(a), self._matrix)
            self._factored = False
            self._factor()

    def invert(self, pattern: Sparse | None = None) -> Sparse:
        """Returns inv(A)[i, j] wherever A, or else `pattern`, stores an entry, in that matrix's format.

        A pattern that differs from the last one costs a new analysis and factorisation.
        """
        with self._turn():
            selection, where = self._select(pattern)
            return where.result(self._get(selection, where.indices.size))

    def diagonal(self) -> Array:
        """Returns the diagonal of inv(A)."""
        with self._turn():
            return self._get(c.SELECT_DIAGONAL, self._matrix.shape[0])

    def logdet(self) -> float:
        """Returns log |det A|."""
        return self.slogdet()[1]

    def slogdet(self) -> tuple[float | complex, float]:
        """Returns the sign (or complex phase) of det A and log |det A|, like numpy.linalg.slogdet."""
        with self._turn():
            self._factor()
            log_abs, sign = np.empty(1), np.empty(1, self._matrix.values.dtype)
            self._call(typed("log_det", sign), log_abs, sign)
            return sign.item(), log_abs.item()

    def solve(self, b: ArrayLike, trans: str = "N") -> Array:
        """Solves A x = b for a vector or the columns of a matrix. `trans` "T" solves with Aᵀ, and "H" with Aᴴ."""
        with self._turn():
            a, ranks = self._matrix, self._plan.ranks
            with ranks.agreed():
                operation = choice("trans", trans, c.OPERATIONS)
                given = columns("b", b, a.shape[0])
            if a.is_complex or not any(ranks.each(given.dtype.kind == "c")):
                return self._solve(operation, given.astype(a.values.dtype, copy=False))
            real, imaginary = (self._solve(operation, np.asfortranarray(part)) for part in (given.real, given.imag))
            return np.asarray(real + 1j * imaginary)

    def sample(self, z: ArrayLike) -> Array:
        """Turns standard normal z, a vector or the columns of a matrix, into vectors with covariance inv(A).

        A must be real, symmetric and positive definite.
        """
        with self._turn():
            with self._plan.ranks.agreed():
                given = columns("z", z, self._matrix.shape[0])
                if self._matrix.is_complex or given.dtype.kind == "c":
                    raise TypeError("sampling needs a real A and a real z")
            self._plan.symmetric = True  # the library judges whether the values are
            self._analysed &= bool(self._plan.options.symmetric)
            self._factor()
            x = np.empty_like(given)
            self._call("sample_real", *_vectors(given, x))
            return x

    def sandwich(self, B: Sparse, *, adjoint: bool, pattern: Sparse | None = None) -> Sparse:
        """Returns entries of A⁻¹ B A⁻ᴴ if `adjoint` is true, and else of A⁻¹ B A⁻¹, chosen as by invert().

        B has entries only where A stores one. The first product is a lesser Green's function. The second is minus
        the derivative of inv(A + t B) at t = 0. If A was given by one triangle, one triangle of B means B = Bᵀ.
        """
        with self._turn():
            a, ranks = self._matrix, self._plan.ranks
            given = convert("B", B, ranks, like=a)
            if a.given:
                given = self._plan.mirror.whole(given)
            with ranks.agreed():
                operation = c.OPERATIONS["H" if flag("adjoint", adjoint) else "N"]
                b = given.values_on(a)
            selection, where = self._select(pattern)
            self._analyse()
            out = np.empty(where.indices.size, np.result_type(a.values, b))
            values, b = (part.astype(out.dtype, copy=False) for part in (a.values, b))
            self._factored = False
            self._call(typed("sandwich", out), values, b, operation, selection, out)
            return where.result(out)

    def stats(self) -> dict[str, float]:
        """Returns the fields of the C interface's pselinv_stats, such as accuracy, factor_entries and peak_bytes."""
        with self._turn():
            self._analyse()
            return self._plan.stats()

    def close(self) -> None:
        """Frees the factor now. Other methods then raise an error."""
        if not c.forked():
            with self._turn():
                self._a = self._extra = None
                self._analysed = False
                self._plan.close()

    def __enter__(self) -> Factor:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Factor cannot be copied or sent to another process: pass the matrix, and factor it there")

    @property
    def _matrix(self) -> Matrix:
        if self._a is None:
            raise RuntimeError("the factor has been closed")
        return self._a

    @contextmanager
    def _turn(self) -> Iterator[None]:
        c.library()  # reports a fork before the lock, which a thread of the parent may have held
        with self._lock:
            if self._in_use:
                raise RuntimeError("a factor cannot be used from its own progress function")
            try:
                self._in_use = True
                yield
            finally:
                self._in_use = False

    def _adopt(self, given: Matrix, earlier: Matrix | None) -> Matrix:
        """Returns a private copy of a matrix that replaces an earlier one, and notes if the analysis is outdated."""
        matrix = given.detached(earlier)
        if not all(self._plan.ranks.each(earlier is not None and matrix.indices is earlier.indices)):
            self._analysed = False
        return matrix

    def _select(self, pattern: Sparse | None) -> tuple[int, Matrix]:
        if pattern is None:
            return c.SELECT_INVERSE, self._matrix
        self._extra = self._adopt(convert("the pattern", pattern, self._plan.ranks, like=self._matrix), self._extra)
        return c.SELECT_EXTRA, self._extra

    def _analyse(self) -> None:
        if not self._analysed:
            self._factored = False
            prepare = c.SELECT_INVERSE | c.SELECT_DIAGONAL | c.PREPARE_SOLVES | (c.SELECT_EXTRA if self._extra else 0)
            self._plan.analyse(self._matrix, self._extra, prepare)
            self._analysed = True

    def _factor(self) -> None:
        self._analyse()
        if not self._factored:
            values = self._matrix.values
            self._plan.call(typed("factor", values), values)
            self._factored = True

    def _call(self, name: str, *arguments: Any) -> None:
        """After a call that fails or is interrupted, the next one starts from the values."""
        factored, self._factored = self._factored, False
        self._plan.call(name, *arguments)
        self._factored = factored

    def _get(self, selection: int, length: int) -> Array:
        self._factor()
        out = np.empty(length, self._matrix.values.dtype)
        self._call(typed("get", out), selection, out)
        return out

    def _solve(self, operation: int, b: Array) -> Array:
        self._factor()
        x = np.empty_like(b)
        self._call(typed("solve", x), operation, *_vectors(b, x), None)
        return x


def _vectors(given: Array, out: Array) -> tuple[Any, ...]:
    """Returns the library's count, input, stride, output and stride."""
    stride = ctypes.c_int64(given.shape[0])
    return ctypes.c_int64(given.shape[1] if given.ndim == 2 else 1), given, stride, out, stride
