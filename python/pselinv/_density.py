"""The density matrix of a Hamiltonian."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np
import scipy.sparse as sp

from . import _library as c
from ._matrix import Matrix, Sparse, convert
from ._options import Options
from ._plan import Plan, typed
from ._ranks import Ranks
from ._scalars import choice, flag, real


@dataclass(frozen=True)
class Density:
    """What pselinv.density found. The matrices are in H's format, wherever H or S stores an entry."""

    dm: Sparse  # the sum over the states of occupancy · f(e) · c cᴴ
    edm: Sparse | None  # the same with e · f(e), if it was asked for
    mu: float
    electrons: float
    band_energy: float  # Tr[H · dm]
    entropy_term: float  # −temperature · entropy, which turns the band energy into the free energy
    method: str  # the route taken, "poles" or "dense"


def density(
    H: Sparse,
    S: Sparse | None = None,
    *,
    temperature: float,
    electrons: float | None = None,
    mu: float | None = None,
    occupancy: float = 2,
    accuracy: float = 1e-8,
    method: str = "auto",
    edm: bool = False,
    **options: Unpack[Options],
) -> Density:
    """Returns the density matrix of H c = e S c, for a number of electrons or at a chemical potential mu.

    H and S are real symmetric or complex Hermitian, with both triangles, or with one if `symmetric` is true. S is
    positive definite, or None for the identity. `temperature` is k_B·T in the unit of H, and `occupancy` that of a
    full state. `accuracy` bounds the error of each matrix, relative to its largest entry. `method` is "poles", "dense",
    or "auto" for the one predicted to be faster. `edm` asks for the energy density matrix too. help(pselinv) lists the
    other options.
    """
    with closing(Plan(options)) as plan:
        with plan.ranks.agreed():
            if (electrons is None) == (mu is None):
                raise TypeError("give either electrons or mu")
            request = c.DensityRequest(
                electrons=0 if electrons is None else real("electrons", electrons),
                mu=0 if mu is None else real("mu", mu),
                fixed_mu=mu is not None,
                temperature=real("temperature", temperature),
                occupancy=real("occupancy", occupancy),
                accuracy=real("accuracy", accuracy),
                identity_overlap=S is None,
                method=choice("method", method, c.METHODS),
            )
            if request.occupancy <= 0:  # the library would take 0 for the default
                raise ValueError(f"occupancy is {request.occupancy}; it must be positive")
            edm = flag("edm", edm)
        h = convert("H", H, plan.ranks)
        s = convert("S", sp.eye(*h.shape, k=h.first) if S is None else S, plan.ranks, like=h)
        union = _union(h, s, plan.ranks)
        h, s = (plan.mirror.whole(part, hermitian=True) for part in (h, s))
        if h.given or s.given:
            union = replace(_union(h, s, plan.ranks), given=union)
        dtype = np.result_type(h.values, s.values)
        inputs = {name: part.values_on(union).astype(dtype, copy=False) for name, part in (("h", h), ("s", s))}
        outputs = {name: np.empty(union.indices.size, dtype) for name in (("dm", "edm") if edm else ("dm",))}
        plan.options.complex_values = dtype.kind == "c"
        plan.call("density_analyse", union.pattern(), plan.options, 0, 0)
        found = c.DensityResult()
        plan.call(typed("density", inputs["h"]), request, 1, c.DensityChannel(weight=1, **inputs, **outputs), found)
    return Density(
        dm=union.result(outputs["dm"]),
        edm=union.result(outputs["edm"]) if edm else None,
        mu=found.mu,
        electrons=found.electrons,
        band_energy=found.band_energy,
        entropy_term=found.entropy_term,
        method="dense" if found.method == c.METHODS["dense"] else "poles",
    )


def _union(h: Matrix, s: Matrix, ranks: Ranks) -> Matrix:
    """Returns the positions that H or S stores, and those that H's format adds: whole blocks or diagonals."""
    both = h.compressed(np.ones(h.indices.size)) + s.compressed(np.ones(s.indices.size))
    in_format = replace(h, pointers=both.indptr, indices=both.indices, given=None).result(both.data)
    return convert("H", in_format, ranks, like=h)
