"""A factor's methods, against dense linear algebra."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp
from support import assert_close, assert_selected, grid, inverse, noise, random_matrix

import pselinv

layouts = pytest.mark.parametrize("name", ["csr", "csc"])
types = pytest.mark.parametrize("dtype", [float, complex])


@layouts
@types
def test_solve(name: str, dtype: type) -> None:
    A, rng = random_matrix(dtype=dtype).asformat(name), np.random.default_rng(1)
    f, X = pselinv.factor(A), inverse(A)
    for b in (
        noise(rng, 24),
        noise(rng, (24, 3), complex),
        noise(rng, (3, 48)).T[::2],
        np.arange(24),
        np.ones((24, 0)),
    ):
        before = b.copy()
        for trans, matrix in (("N", X), ("T", X.T), ("H", X.conj().T)):
            assert_close(f.solve(b, trans), matrix @ b)
        assert np.array_equal(b, before)
    assert_close(f.solve([1] * 24), X.sum(axis=1))
    assert_close(f.solve(A), np.eye(24))


@types
def test_determinant(dtype: type) -> None:
    A = random_matrix(dtype=dtype)[[1, 0, *range(2, 24)]]
    f, (sign, log_abs) = pselinv.factor(A), np.linalg.slogdet(A.toarray())
    assert f.slogdet() == pytest.approx((sign, log_abs), rel=1e-12)
    assert f.logdet() == pytest.approx(log_abs, rel=1e-12)
    assert type(f.slogdet()[0]) is dtype


def test_update_reuses_the_analysis() -> None:
    A = grid(6, 7)
    f = pselinv.factor(A)
    for A2 in (2 * A, (A + sp.eye(42)).tocoo(), (A + 1j * sp.eye(42)).tocsc(), A.astype(int)):
        f.update(A2)
        assert_selected(f.invert(), A2, inverse(A2))
    assert f.stats()["analyses"] == 1


def test_update_to_another_symmetry_or_pattern() -> None:
    A = grid(4, 6)
    f = pselinv.factor(A)
    assert f.stats()["symmetric"]
    for A2 in (A + 0.5 * sp.triu(A, 1), random_matrix(), A):
        f.update(A2)
        assert_close(f.solve(np.ones(24)), inverse(A2).sum(axis=1))
        assert f.logdet() == pytest.approx(np.linalg.slogdet(A2.toarray())[1])
        assert_selected(f.invert(), A2, inverse(A2))


def test_later_changes_to_the_arguments_have_no_effect() -> None:
    A, pattern = random_matrix(), random_matrix(seed=1)
    f, X, original = pselinv.factor(A), inverse(A), A.copy()
    A.data[:], A.indices[:] = 0, 0
    assert_selected(f.invert(pattern), pattern, X)
    f.invert().indices[:] = 0
    assert_selected(f.invert(), original, X)


def test_a_repeated_pattern_is_analysed_once() -> None:
    A, pattern = random_matrix(), random_matrix(seed=1)
    f = pselinv.factor(A)
    f.invert(pattern)
    analyses = f.stats()["analyses"]
    f.update(2 * A)
    assert_selected(f.invert(pattern.tocoo()), pattern.tocoo(), inverse(2 * A))
    assert f.stats()["analyses"] == analyses


def test_keep_factor_spares_a_factorisation() -> None:
    f = pselinv.factor(grid(5, 5), keep_factor=True)
    f.diagonal()
    assert_close(f.solve(np.ones(25)), inverse(grid(5, 5)).sum(axis=1))
    assert f.stats()["factorings"] == 1


@layouts
def test_sample_has_the_covariance(name: str) -> None:
    scales = sp.diags(np.logspace(-1, 1, 30))
    A = (scales @ grid(5, 6) @ scales).asformat(name)  # symmetric but for rounding
    f = pselinv.factor(A)
    root = f.sample(np.eye(30))
    assert_close(root @ root.T, inverse(A))
    f.diagonal()
    assert_close(f.sample(np.arange(30)), root @ np.arange(30))


def test_sample_needs_a_positive_definite_matrix() -> None:
    A, z = grid(4, 4), np.ones(16)
    f = pselinv.factor(A + 0.5 * sp.triu(A, 1))
    with pytest.raises(ValueError, match="symmetric"):
        f.sample(z)
    f.update(A - 3.3 * sp.eye(16))
    with pytest.raises(ValueError, match="positive definite"):
        f.sample(z)
    with pytest.raises(TypeError, match="real"):
        f.sample(1j * z)
    f.update(A)
    x = f.sample(z)
    assert x @ A @ x == pytest.approx(z @ z)


@layouts
@pytest.mark.parametrize(("a_type", "b_type"), list(itertools.product([float, complex], repeat=2)))
@pytest.mark.parametrize("symmetric", [False, True])
def test_sandwich(name: str, a_type: type, b_type: type, symmetric: bool) -> None:
    A, pattern = random_matrix(dtype=a_type), random_matrix(seed=3).tocoo()
    A = (A + A.T if symmetric else A).asformat(name)
    B = A.copy().astype(complex).real
    B.data = noise(np.random.default_rng(2), A.nnz, b_type)
    f, X = pselinv.factor(A), inverse(A)
    for part in (B, sp.tril(B)):
        assert_selected(f.sandwich(part, adjoint=True), A, X @ part.toarray() @ X.conj().T)
        assert_selected(f.sandwich(part, adjoint=False), A, X @ part.toarray() @ X)
    assert_selected(f.sandwich(B, adjoint=True, pattern=pattern), pattern, X @ B.toarray() @ X.conj().T)
    assert_selected(f.invert(), A, X)


@layouts
def test_sandwich_names_an_entry_outside_the_pattern(name: str) -> None:
    with pytest.raises(ValueError, match=r"B has an entry at \(1, 4\)"):
        pselinv.factor(grid(5).asformat(name)).sandwich(sp.coo_matrix(([1.0], ([1], [4])), (5, 5)), adjoint=True)


def test_threads_share_a_factor() -> None:
    A = random_matrix()
    f, X = pselinv.factor(A, threads=2), inverse(A)
    with ThreadPoolExecutor(4) as pool:
        for i, (x, d) in enumerate(pool.map(lambda b: (f.solve(b), f.diagonal()), np.eye(24))):
            assert_close(x, X[:, i])
            assert_close(d, X.diagonal())


def test_a_long_chain_gets_every_variance() -> None:
    n = 100_000
    i = np.arange(1.0, n + 1)
    f = pselinv.factor(sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n)))
    assert abs(f.logdet() - np.log(n + 1)) < 1e-8
    assert abs(f.diagonal() / (i * (n + 1 - i) / (n + 1)) - 1).max() <= f.stats()["accuracy"] <= 1e-8
    assert f.stats()["precision"] > 0
