"""One inversion, from nothing."""

from __future__ import annotations

from contextlib import closing
from typing import Unpack

import numpy as np

from . import _library as c
from ._matrix import Array, Matrix, Sparse, convert
from ._options import Options
from ._plan import Plan, typed


def invert(A: Sparse, pattern: Sparse | None = None, **options: Unpack[Options]) -> Sparse:
    """Returns inv(A)[i, j] wherever A[i, j] is stored, in A's format.

    A sparse `pattern` takes the place of A in choosing the entries and the format; its values are not read.
    help(pselinv) lists the options.
    """
    with closing(Plan(options)) as plan:
        a = plan.mirror.whole(convert("A", A, plan.ranks))
        if pattern is None:
            return a.result(_compute(plan, a, None, c.SELECT_INVERSE, a.indices.size))
        extra = convert("the pattern", pattern, plan.ranks, like=a)
        return extra.result(_compute(plan, a, extra, c.SELECT_EXTRA, extra.indices.size))


def diagonal(A: Sparse, **options: Unpack[Options]) -> Array:
    """Returns the diagonal of inv(A), also where A stores none. help(pselinv) lists the options."""
    with closing(Plan(options)) as plan:
        a = plan.mirror.whole(convert("A", A, plan.ranks))
        return _compute(plan, a, None, c.SELECT_DIAGONAL, a.shape[0])


def _compute(plan: Plan, a: Matrix, extra: Matrix | None, selection: int, length: int) -> Array:
    plan.options.expected_calls = 1
    plan.analyse(a, extra, selection)
    out = np.empty(length, a.values.dtype)
    plan.call(typed("compute", out), a.values, selection, out)
    return out
