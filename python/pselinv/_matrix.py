"""SciPy's sparse formats, to the library's compressed rows or columns and back."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from . import _library as c
from ._ranks import Ranks

Sparse = Any  # a sparse array or matrix of SciPy, which has no annotations
Array = NDArray[Any]


@dataclass(frozen=True)
class Matrix:
    """This rank's rows (or all columns), with sorted indices and no duplicates. Explicit zeros are entries.

    The arrays may be the caller's own, and are never written.
    """

    pointers: Array
    indices: Array
    values: Array  # float64 or complex128, the same on all ranks
    shape: tuple[int, int]
    first: int  # the first local row
    layout: str  # "csr" or "csc"
    kind: Any  # the caller's class
    blocksize: tuple[int, int] | None  # the caller's, for BSR
    given: Matrix | None = None  # the part that the caller stores, if the rest is its mirror image

    @property
    def is_complex(self) -> bool:
        return self.values.dtype.kind == "c"

    def pattern(self) -> c.Pattern:
        return c.Pattern(
            n=self.shape[1],
            first=self.first,
            count=self.shape[0],
            pointers=self.pointers,
            indices=self.indices,
            pointer_bits=8 * self.pointers.itemsize,
            index_bits=8 * self.indices.itemsize,
            format=c.CSR if self.layout == "csr" else c.CSC,
        )

    def has_pattern(self, pointers: Array, indices: Array) -> bool:
        return _equal(self.pointers, pointers) and _equal(self.indices, indices)

    def compressed(self, values: Array) -> Sparse:
        """Returns a SciPy matrix on the same index arrays."""
        return _compressed(self.layout, values, self.indices, self.pointers, self.shape)

    def looks_symmetric(self) -> bool:
        """Whether a whole matrix equals its transpose but for rounding. The library compares again, for each call."""
        other = self.compressed(self.values).asformat("csc" if self.layout == "csr" else "csr")
        if not self.has_pattern(other.indptr, other.indices):
            return False
        if np.array_equal(self.values, other.data):
            return True
        with np.errstate(all="ignore"):
            return bool(np.abs(self.values - other.data).max() <= 1e-14 * np.abs(self.values).max())

    def detached(self, earlier: Matrix | None) -> Matrix:
        """Returns a copy that the caller cannot change. It may share the pattern of an earlier one."""
        own = replace(self, values=self.values.copy(), given=self.given.detached(None) if self.given else None)
        if earlier is not None and self.has_pattern(earlier.pointers, earlier.indices):
            return replace(own, pointers=earlier.pointers, indices=earlier.indices)
        return replace(own, pointers=self.pointers.copy(), indices=self.indices.copy())

    def values_on(self, other: Matrix) -> Array:
        """Returns the values in the slots of another pattern of the same shape and layout."""
        if self.has_pattern(other.pointers, other.indices):
            return self.values
        wanted, slots = self._keys()[self.values != 0], other._keys()
        at = np.searchsorted(slots, wanted)
        missing = wanted[np.append(slots, -1)[at] != wanted]
        if missing.size:
            line, index = divmod(int(missing[0]), self.shape[1])
            position = (self.first + line, index) if self.layout == "csr" else (index, line)
            raise ValueError(f"B has an entry at {position}, where A has none: store an explicit zero there in A")
        values = np.zeros(slots.size, self.values.dtype)
        values[at] = self.values[self.values != 0]
        return values

    def _keys(self) -> Array:
        starts = np.arange(self.shape[0], dtype=np.int64) * self.shape[1]
        keys: Array = np.repeat(starts, np.diff(self.pointers)) + self.indices
        return keys

    def result(self, values: Array) -> Sparse:
        """Takes a new value for each slot, and returns those that the caller stores, in the caller's class."""
        if self.given:
            return self.given.result(values[np.searchsorted(self._keys(), self.given._keys())])
        if issubclass(self.kind, (sp.dia_matrix, sp.dia_array)):
            return self.kind(_to_diagonals(self.compressed(values)), shape=self.shape)
        result = _compressed(self.layout, values, self.indices.copy(), self.pointers.copy(), self.shape)
        if self.blocksize:
            return self.kind(result.tobsr(self.blocksize))
        return self.kind(result)


def convert(name: str, a: Sparse, ranks: Ranks, like: Matrix | None = None) -> Matrix:
    """Converts a caller's matrix, to the shape and layout of `like` if that is given. It is collective."""
    with ranks.agreed():
        if not sp.issparse(a):
            raise TypeError(f"{name} must be a SciPy sparse array or matrix, not {type(a).__name__}")
        _check_numbers(name, a.dtype)
        if len(a.shape) != 2 or like is not None and a.shape != like.shape:
            raise ValueError(f"{name} has the shape {a.shape}; it must be {like.shape if like else 'a matrix'}")
        layout = like.layout if like else "csc" if a.format in ("csc", "dia") and ranks.size == 1 else "csr"
        known = like is not None and a.format == layout and like.has_pattern(a.indptr, a.indices)
        canonical = a if known and a.data.size == a.indices.size else _canonical(a, layout)
    rows, columns, is_complex = zip(*ranks.each((*a.shape, a.dtype.kind == "c")), strict=True)
    if set(columns) != {sum(rows)}:
        advice = ": each rank passes its own rows, as A[first:last]" if ranks.size > 1 else ""
        raise ValueError(f"{name} must be square, but has {sum(rows)} rows and {max(columns)} columns{advice}")
    return Matrix(
        pointers=_integers(canonical.indptr),
        indices=_integers(canonical.indices),
        values=_plain(canonical.data, complex if any(is_complex) else float),
        shape=a.shape,
        first=sum(rows[: ranks.rank]),
        layout=layout,
        kind=type(a),
        blocksize=a.blocksize if a.format == "bsr" else None,
    )


def columns(name: str, vectors: Any, rows: int) -> Array:
    """Returns a caller's vector, or matrix of column vectors, as the library stores them."""
    array = np.asarray(vectors.toarray() if sp.issparse(vectors) else vectors)
    _check_numbers(name, array.dtype)
    if array.ndim not in (1, 2) or array.shape[0] != rows:
        raise ValueError(f"{name} has the shape {array.shape}; it must be ({rows},) or ({rows}, k)")
    return _plain(array, complex if array.dtype.kind == "c" else float)


def _canonical(a: Sparse, layout: str) -> Sparse:
    # SciPy's compiled routines trust the indices, and many of its methods sort in place, so we use new objects.
    if a.format == "coo":
        a = sp.coo_array((a.data, (a.row, a.col)), shape=a.shape)
    elif a.format == "dia":
        a = _from_diagonals(a)
    else:
        a = a.tocsr() if a.format in ("lil", "dok") else a
        a = getattr(sp, f"{a.format}_array")((a.data, a.indices, a.indptr), shape=a.shape)
        a.check_format(full_check=True)
    a = a.asformat(layout)
    if not a.has_canonical_format:
        a = a.copy()
        a.sum_duplicates()
    return a


def _from_diagonals(a: Sparse) -> Sparse:
    """Returns the columns of a DIA matrix. SciPy's own conversions drop explicit zeros."""
    order, width = np.argsort(a.offsets)[::-1], min(a.data.shape[1], a.shape[1])
    rows = np.arange(width, dtype=a.offsets.dtype)[:, None] - a.offsets[order]
    stored = (rows >= 0) & (rows < a.shape[0])
    pointers = np.pad(np.count_nonzero(stored, axis=1), (1, a.shape[1] - width)).cumsum()
    pointers = pointers.astype(rows.dtype) if stored.size < 2**31 else pointers
    return _compressed("csc", a.data[order, :width].T[stored], rows[stored], pointers, a.shape)


def _to_diagonals(a: Sparse) -> tuple[Array, Array]:
    """Returns the data and offsets of a DIA matrix. SciPy's todia() sorts, and warns of many diagonals."""
    entries, rows = a.tocoo(copy=False), a.shape[0]
    diagonals = entries.col - entries.row.astype(np.intp) + rows
    used = np.zeros(sum(a.shape), bool)
    used[diagonals] = True
    width = int(entries.col.max(initial=-1)) + 1
    data = np.zeros((np.count_nonzero(used), width), a.dtype)
    data.reshape(-1)[((used.cumsum() - 1) * width)[diagonals] + entries.col] = entries.data
    return data, np.flatnonzero(used) - rows


def _compressed(layout: str, values: Array, indices: Array, pointers: Array, shape: tuple[int, int]) -> Sparse:
    return (sp.csr_array if layout == "csr" else sp.csc_array)((values, indices, pointers), shape=shape)


def _check_numbers(name: str, dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers, not {dtype}")


def _integers(array: Array) -> Array:
    return _plain(array, np.int32 if array.dtype == np.int32 else np.int64)


def _plain(array: Array, dtype: Any) -> Array:
    return np.require(array, dtype, ["F_CONTIGUOUS", "ALIGNED"])


def _equal(a: Array, b: Array) -> bool:
    return a is b or np.array_equal(a, b)
