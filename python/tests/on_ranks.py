"""What test_mpi.py runs on every rank. The shares are uneven, and one is empty."""

import traceback

import numpy as np
import pytest
import scipy.sparse as sp
from mpi4py import MPI
from support import assert_close, assert_selected, diagonalise, grid, inverse, random_matrix

import pselinv

world = MPI.COMM_WORLD
mine = [slice(0, 7), slice(7, 7), slice(7, 24)][world.rank]


def check_answers() -> None:
    for A in (random_matrix(), random_matrix(dtype=complex)):
        X, pattern, b = inverse(A), random_matrix(seed=1)[mine].tocoo(), np.arange(24.0)
        assert_selected(pselinv.invert(A[mine].tocsc(), comm=world), A[mine].tocsc(), X[mine])
        assert_close(pselinv.diagonal(A[mine], comm=world), X.diagonal()[mine])
        with pselinv.factor(2 * A[mine], comm=world) as f:
            f.update(A[mine])
            assert f.stats()["grid_rows"] * f.stats()["grid_cols"] == 3
            assert f.logdet() == pytest.approx(np.linalg.slogdet(A.toarray())[1])
            assert_close(f.solve(b[mine]), (X @ b)[mine])
            assert_selected(f.invert(pattern), pattern, X[mine])
            B = sp.tril(A, format="csr")
            assert_selected(f.sandwich(B[mine], adjoint=True), A[mine], (X @ B.toarray() @ X.conj().T)[mine])

    H = grid(4, 6)
    root = np.vstack(world.allgather(pselinv.factor(H[mine], comm=world).sample(np.eye(24)[mine])))
    assert_close(root @ root.T, inverse(H))
    r = pselinv.density(H[mine], electrons=20, temperature=0.2, comm=world)
    _, f, states = diagonalise(H, None, r.mu, 0.2)
    assert_selected(r.dm, H[mine], (states * 2 * f @ states.T)[mine], 1e-7)


def check_triangles() -> None:
    A = random_matrix(dtype=complex)
    A, H, b = (A + A.T).tocsr(), (A + A.conj().T).tocsr(), np.arange(24.0)
    X = inverse(A)
    _, occupied, states = diagonalise(H, None, 12, 0.5)
    for side in (sp.tril, sp.triu):
        half = side(A, format="csr")[mine]
        assert_selected(pselinv.invert(half.tocsc(), comm=world, symmetric=True), half.tocsc(), X[mine])
        with pselinv.factor(2 * A[mine], comm=world, symmetric=True) as f:
            f.update(half)
            assert_close(f.solve(b[mine]), (X @ b)[mine])
            assert_selected(f.sandwich(half, adjoint=False), half, X[mine])
        r = pselinv.density(side(H, format="csr")[mine], mu=12, temperature=0.5, comm=world, symmetric=True)
        assert_selected(r.dm, half, (states * 2 * occupied @ states.conj().T)[mine], 1e-7)

    # Each rank sees one triangle, but not the same.
    A = sp.vstack([sp.triu(A, format="csr")[:7], sp.tril(A, format="csr")[7:]], format="csr")
    assert_close(pselinv.diagonal(A[mine], comm=world, symmetric=True), inverse(A).diagonal()[mine])
    with pytest.raises(ValueError, match="ranks"):
        pselinv.diagonal(half, comm=world, symmetric=world.rank == 2)
    for name in ("symmetric", "tolerance", "progress", "keep_factor"):
        with pytest.raises(TypeError, match=name):
            pselinv.factor(half, comm=world, **({name: "no"} if world.rank == 2 else {}))


def check_what_differs_on_one_rank() -> None:
    A = random_matrix()
    f = pselinv.factor(A[mine], comm=world)
    A = (A + sp.coo_matrix(([1j, 2], ([0, 1], [23, 22])), A.shape)).tocsr()
    f.update(A[mine] if world.rank == 0 else A[mine].real)
    assert_close(f.diagonal(), inverse(A).diagonal()[mine])


def check_other_communicators() -> None:
    A = grid(4 + world.rank)
    assert_close(pselinv.diagonal(A), inverse(A).diagonal())
    part = world.Split(world.rank == 0)
    A, rows = grid(6), np.array_split(np.arange(6), part.size)[part.rank]
    assert_close(pselinv.diagonal(A[rows], comm=part), inverse(A).diagonal()[rows])


def check_errors_reach_all_ranks() -> None:
    def give_up(phase: str, done: float) -> None:
        raise ZeroDivisionError

    def give_up_in_private(phase: str, done: float) -> None:
        raise RuntimeError("no pickle holds this", give_up)

    A, last = random_matrix(), world.rank == 2
    with pytest.raises(ValueError, match="its own rows"):
        pselinv.invert(A, comm=world)
    with pytest.raises(TypeError, match="not ndarray"):
        pselinv.invert(A[mine].toarray() if last else A[mine], comm=world)
    with pytest.raises(np.linalg.LinAlgError, match="singular"):
        pselinv.invert(A[mine] * (not last), comm=world)
    with pytest.raises(ValueError, match="b has the shape"):
        pselinv.factor(A[mine], comm=world).solve(np.ones(24)[mine][last:])
    with pytest.raises(TypeError, match="intracommunicator"):
        pselinv.invert(A, comm=MPI.COMM_NULL)
    with pytest.raises(ZeroDivisionError):
        pselinv.invert(A[mine], comm=world, progress=give_up if last else None)
    with pytest.raises(RuntimeError, match="no pickle"):
        pselinv.invert(A[mine], comm=world, progress=give_up_in_private if last else None)


def main() -> None:
    try:
        check_answers()
        check_triangles()
        check_what_differs_on_one_rank()
        check_other_communicators()
        check_errors_reach_all_ranks()
    except BaseException:
        traceback.print_exc()
        world.Abort(1)
