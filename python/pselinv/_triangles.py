"""One triangle that stands for a symmetric matrix."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from ._matrix import Array, Matrix
from ._ranks import Ranks


@dataclass(frozen=True)
class Mirror:
    """Completes triangles, if the caller has said symmetric=True.

    The library's own `triangle` does not serve: it takes no density matrices, no B with both triangles, and none of
    the explicit zeros that BSR stores across the diagonal.
    """

    wanted: bool
    ranks: Ranks

    def whole(self, a: Matrix, *, hermitian: bool = False) -> Matrix:
        """Returns the matrix that a triangle stands for, and any other as it is. It is collective."""
        if not all(self.ranks.each(self.wanted)):
            return a
        lines = a.first + np.repeat(np.arange(a.shape[0]), np.diff(a.pointers))
        if not self._is_triangle(a.indices - lines, a.values):
            return a
        off = a.indices != lines
        values = a.values[off].conj() if hermitian else a.values[off]
        parts = [(lines, a.indices, a.values), *self._to_owners(a.first, a.indices[off], lines[off], values)]
        lines, indices, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        # Where an entry meets an image, one of them is zero. The sum keeps explicit zeros, and serves columns as rows.
        both = sp.coo_array((values, (lines - a.first, indices)), shape=a.shape).tocsr()
        return replace(a, pointers=both.indptr, indices=both.indices, values=both.data, given=a)

    def _is_triangle(self, offsets: Array, values: Array) -> bool:
        """Whether the entries, or else the nonzero ones, lie on exactly one side of the diagonal."""
        sides = [[(part < 0).any(), (part > 0).any()] for part in (offsets, offsets[values != 0])]
        return any(before != after for before, after in np.any(self.ranks.each(sides), axis=0))

    def _to_owners(self, first: int, lines: Array, indices: Array, values: Array) -> list[tuple[Array, Array, Array]]:
        """Sends entries to the ranks that hold their rows, and returns those that arrive."""
        if self.ranks.size == 1:
            return [(lines, indices, values)]
        order = np.argsort(lines)
        shares = np.split(order, np.searchsorted(lines[order], self.ranks.each(first)[1:]))
        return self.ranks.exchange([(lines[share], indices[share], values[share]) for share in shares])
