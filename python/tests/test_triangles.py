"""With symmetric=True, one triangle stands for the symmetric matrix."""

from collections.abc import Callable

import numpy as np
import pytest
import scipy.sparse as sp
from support import assert_close, assert_selected, diagonalise, grid, inverse, random_matrix, stored

import pselinv

Half = Callable[[sp.spmatrix], sp.spmatrix]
FORMATS = ["csr", "csc", "coo", "bsr", "dia", "lil", "dok"]


@pytest.fixture(params=[(s, f) for s in ("tril", "triu") for f in FORMATS], ids="-".join)
def half(request: pytest.FixtureRequest) -> Half:
    side, name = getattr(sp, request.param[0]), request.param[1]
    # Blocks on the diagonal store zeros of the other triangle.
    return lambda A: side(A).tobsr((2, 2)) if name == "bsr" else side(A, format=name)


def symmetric(dtype: type = float, seed: int = 0) -> sp.csr_matrix:
    A = random_matrix(dtype=dtype, seed=seed)
    return (A + A.T).tocsr()


@pytest.mark.parametrize("dtype", [float, complex])
def test_in_one_call(half: Half, dtype: type) -> None:
    A, pattern = symmetric(dtype), random_matrix(seed=1)
    assert_selected(pselinv.invert(half(A), symmetric=True), half(A), inverse(A))
    assert_selected(pselinv.invert(half(A), pattern, symmetric=True), pattern, inverse(A))
    assert_close(pselinv.diagonal(half(A), symmetric=np.array(True)), inverse(A).diagonal())


@pytest.mark.parametrize("dtype", [float, complex])
def test_a_factor(half: Half, dtype: type) -> None:
    A, b = symmetric(dtype), np.arange(24.0)
    f = pselinv.factor(half(3 * A), symmetric=True)
    for given in (half(A), A, half(A).T):
        f.update(given)
        assert_close(f.solve(b), inverse(A) @ b)
        assert_close(f.solve(b, trans="H"), inverse(A).conj() @ b)
        assert f.slogdet() == pytest.approx(tuple(np.linalg.slogdet(A.toarray())))
        assert_selected(f.invert(), given, inverse(A))
        assert f.stats()["symmetric"]


def test_an_update_reuses_the_analysis_and_copies_the_triangle() -> None:
    A = symmetric()
    f, lower = pselinv.factor(sp.triu(2 * A), symmetric=True), sp.tril(A, format="csr")
    f.update(lower)
    lower.indices[:], lower.data[:] = 0, 0
    assert_selected(f.invert(), sp.tril(A, format="csr"), inverse(A))
    assert f.stats()["analyses"] == 1


def test_samples(half: Half) -> None:
    root = pselinv.factor(half(grid(4, 6)), symmetric=True).sample(np.eye(24))
    assert_close(root @ root.T, inverse(grid(4, 6)))


@pytest.mark.parametrize("adjoint", [False, True])
def test_sandwiches(half: Half, adjoint: bool) -> None:
    A, general = symmetric(complex), random_matrix(dtype=complex)
    X, B = inverse(A), A.multiply(A)
    f = pselinv.factor(half(A), symmetric=True)
    for given, meant in ((half(B), B), (half(B).T, B), (general, general)):
        assert_selected(f.sandwich(given, adjoint=adjoint), half(A), X @ meant @ (X.conj() if adjoint else X))
    f.update(A)
    assert_selected(f.sandwich(half(B), adjoint=adjoint), A, X @ half(B).toarray() @ (X.conj() if adjoint else X))


def test_a_triangle_of_explicit_zeros_takes_a_symmetric_b() -> None:
    A = sp.coo_matrix(([2.0, 0, 4], ([0, 1, 1], [0, 0, 1])))
    B = sp.coo_matrix(([8.0], ([1], [0])), shape=(2, 2))
    Y = pselinv.factor(A, symmetric=True).sandwich(B, adjoint=False, pattern=grid(2))
    assert_close(Y.toarray(), np.array([[0, 1], [1, 0]]))


@pytest.mark.parametrize("dtype", [float, complex])
def test_density_matrices_conjugate(half: Half, dtype: type) -> None:
    H, S = random_matrix(dtype=dtype), 0.02 * random_matrix(dtype=dtype, seed=1)
    H, S = H + H.conj().T, S + S.conj().T + sp.eye(24)
    for h, s, overlap in ((half(H), None, None), (half(H), half(S), S), (half(H), S, S), (H, half(S), S)):
        r = pselinv.density(h, s, mu=10, temperature=0.5, edm=True, symmetric=True)
        levels, f, states = diagonalise(H, overlap, 10, 0.5)
        where = stored(h) | stored(h if s is None else s)
        assert np.array_equal(stored(r.dm), where) or h.format in ("bsr", "dia") and stored(r.dm)[where].all()
        assert_selected(r.dm, r.edm, states * 2 * f @ states.conj().T, 1e-7)
        assert_selected(r.edm, r.dm, states * 2 * f * levels @ states.conj().T, 1e-7)
        assert r.band_energy == pytest.approx(2 * f @ levels)


def test_two_triangles_that_differ_are_taken_as_they_stand() -> None:
    for A in (random_matrix(), (grid(24) + sp.triu(grid(24))).tocsr()):
        assert_selected(pselinv.invert(A, symmetric=True), A, inverse(A))


@pytest.mark.parametrize("options", [{}, {"symmetric": False}])
def test_without_the_keyword_a_triangle_is_triangular(half: Half, options: dict) -> None:
    A = half(grid(4, 6))
    f = pselinv.factor(grid(4, 6), **options)
    f.sample(np.ones(24))  # turns to LDLᵀ, which is not the caller's word
    f.update(A)
    for X in (f.invert(), pselinv.invert(A, **options)):
        assert_selected(X, A, inverse(A))
