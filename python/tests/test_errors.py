"""Bad input raises the usual exception with the library's message, and loses nothing."""

import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.linalg import LinAlgError
from support import assert_close, grid, inverse

import pselinv


def spoiled(name: str, array: str, value: object) -> sp.spmatrix:
    A = grid(5).tobsr((1, 1)).asformat(name)
    getattr(A, array)[2] = value
    return A


@pytest.mark.parametrize("function", [pselinv.invert, pselinv.diagonal, pselinv.factor])
@pytest.mark.parametrize(
    ("A", "options", "exception", "message"),
    [
        (sp.csr_matrix(np.ones((3, 3))), {}, LinAlgError, "singular"),
        (sp.csr_matrix((3, 3)), {}, LinAlgError, "singular"),
        (spoiled("csr", "data", np.nan), {}, ValueError, "NaN"),
        (spoiled("csc", "indices", 10**9), {}, ValueError, "ind"),
        (spoiled("csr", "indptr", 10**9), {}, ValueError, "ind"),
        (spoiled("bsr", "indices", 10**9), {}, ValueError, "ind"),
        (spoiled("lil", "rows", [1, 2, 10**9]), {}, ValueError, "ind"),
        (spoiled("coo", "row", 10**9), {}, ValueError, "ind"),
        (grid(5)[:3], {}, ValueError, "must be square"),
        (np.eye(3), {}, TypeError, "sparse array or matrix, not ndarray"),
        (grid(5), {"memory_limit": 100}, MemoryError, "limit"),
        (grid(5), {"tolerance": -1}, ValueError, "tolerance"),
        (grid(5), {"threads": -(2**32)}, ValueError, "threads"),
        (grid(5), {"ordering": "best"}, ValueError, "'metis', 'amd'"),
        (grid(5), {"thread": 2}, TypeError, "'thread'"),
        (grid(5), {"comm": object()}, ValueError, "build with MPI"),
    ],
)
def test_bad_input(function: object, A: sp.spmatrix, options: dict, exception: type, message: str) -> None:
    with pytest.raises(exception, match=message):
        function(A, **options)


def test_unreachable_tolerance() -> None:
    A = grid(7, 7)
    with pytest.raises(pselinv.AccuracyError, match="tolerance is 1.0e-30.*a larger tolerance") as refusal:
        pselinv.invert(A, tolerance=1e-30)
    estimate = pickle.loads(pickle.dumps(refusal.value)).estimate
    assert 1e-17 < estimate < 1e-14
    assert_close(pselinv.diagonal(A, tolerance=2 * estimate), inverse(A).diagonal())


def test_a_singular_matrix_has_no_estimate() -> None:
    step = sp.diags([-0.1, 0.1], [0, 1], shape=(99, 100))
    with pytest.raises(pselinv.AccuracyError, match="singular.*Remove the dependent") as refusal:
        pselinv.diagonal(step.T @ step)
    assert refusal.value.estimate == np.inf


def test_a_factor_survives_errors() -> None:
    A = grid(5)
    f = pselinv.factor(A)
    for call in (f.update, f.invert):
        with pytest.raises(ValueError, match=r"must be \(5, 5\)"):
            call(grid(6))
    with pytest.raises(ValueError, match=r"b has the shape \(4,\)"):
        f.solve(np.ones(4))
    with pytest.raises(TypeError, match="must hold numbers"):
        f.solve(list("abcde"))
    with pytest.raises(ValueError, match="NaN"):
        f.solve(np.full(5, np.nan))
    with pytest.raises(TypeError, match="another process"):
        pickle.dumps(f)
    assert_close(f.diagonal(), inverse(A).diagonal())


def test_a_failed_update_leaves_no_stale_answer() -> None:
    f = pselinv.factor(grid(5))
    for call in (lambda: f.update(0 * grid(5)), f.diagonal, f.logdet):
        with pytest.raises(LinAlgError):
            call()
    f.update(2 * grid(5))
    assert_close(f.diagonal(), inverse(2 * grid(5)).diagonal())


def test_a_closed_factor() -> None:
    with pselinv.factor(grid(5)) as f:
        pass
    f.close()
    for call in (f.diagonal, f.invert, f.logdet, f.stats, lambda: f.update(grid(5))):
        with pytest.raises(RuntimeError, match="closed"):
            call()
