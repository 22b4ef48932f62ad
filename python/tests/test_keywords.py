"""Whatever holds one number gives its value to a keyword, and anything else is refused by name."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from support import assert_close, diagonalise, grid, inverse

import pselinv

A = grid(4, 5)
FUNCTIONS = [pselinv.invert, pselinv.diagonal, pselinv.factor, partial(pselinv.density, mu=3, temperature=0.25)]
HOLDERS = [np.array, np.float32, np.longdouble, np.complex128, np.atleast_2d, np.ma.array, Fraction, Decimal]
NONSENSE = ["1", np.array("1"), b"1", [1], np.ones(2), np.ones(0), 1 + 1j, np.array(1j), np.nan, np.ma.masked, object()]


@pytest.mark.parametrize("hold", HOLDERS)
def test_the_physics(hold: Callable) -> None:
    _, f, _ = diagonalise(A, None, 3, 0.25)
    common = {"temperature": hold(0.25), "occupancy": hold(1), "accuracy": hold(2**-30)}
    assert pselinv.density(A, mu=hold(3), **common).electrons == pytest.approx(f.sum())
    r = pselinv.density(A, electrons=hold(7), **common)
    assert diagonalise(A, None, r.mu, 0.25)[1].sum() == pytest.approx(7)


@pytest.mark.parametrize("hold", HOLDERS)
def test_the_options(hold: Callable) -> None:
    f = pselinv.factor(A, tolerance=hold(2**-30), threads=hold(1), memory_limit=hold(2**30), symmetric=hold(0))
    assert_close(f.diagonal(), inverse(A).diagonal())
    assert (f.stats()["threads"], f.stats()["symmetric"]) == (1, 0)
    with pytest.raises(pselinv.AccuracyError, match="tolerance is 7.9e-31"):
        pselinv.invert(A, tolerance=hold(2**-100))
    with pytest.raises(MemoryError):
        pselinv.diagonal(A, memory_limit=hold(0.5))


def test_names_from_a_file_and_no_limit() -> None:
    f = pselinv.factor(A, ordering=np.array("amd"), memory_limit=np.inf, keep_factor=np.array(True))
    assert_close(f.solve(np.eye(20), trans=np.array("T")), inverse(A))


@pytest.mark.parametrize("value", NONSENSE)
def test_nonsense(value: object) -> None:
    calls = [
        (partial(function, A), "tolerance threads memory_limit symmetric progress ordering") for function in FUNCTIONS
    ]
    calls += [
        (partial(FUNCTIONS[-1], A), "mu temperature occupancy accuracy method edm"),
        (partial(pselinv.density, A, temperature=0.25), "electrons"),
        (partial(pselinv.factor, A), "keep_factor"),
        (partial(pselinv.factor(A).sandwich, A), "adjoint"),
        (partial(pselinv.factor(A).solve, np.ones(20)), "trans"),
    ]
    for call, names in calls:
        for name in names.split():
            with pytest.raises((TypeError, ValueError), match=f"^{name} "):
                call(**{name: value})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("threads", 1.5),
        ("threads", np.inf),
        ("memory_limit", -0.5),
        ("tolerance", -1),
        ("temperature", True),
        ("temperature", None),
        ("temperature", 0),
        ("temperature", np.inf),
        ("occupancy", 0),
        ("occupancy", -1),
        ("accuracy", -1),
        ("mu", np.inf),
    ],
)
def test_numbers_out_of_range(name: str, value: object) -> None:
    with pytest.raises((TypeError, ValueError), match=name):
        FUNCTIONS[-1](A, **{name: value})
