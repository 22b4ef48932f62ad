"""Selected entries of the inverse of a sparse matrix.

    X = pselinv.invert(A)      # inv(A)[i, j] wherever A[i, j] is stored, in A's format
    d = pselinv.diagonal(A)    # the diagonal of inv(A)
    f = pselinv.factor(A)      # f.logdet(), f.solve(b), f.invert(), f.diagonal(), f.update(A2), ...
    r = pselinv.density(H, S, electrons=64, temperature=0.01)    # r.dm, r.mu, r.band_energy

Matrices are SciPy's sparse ones, and are never changed. Every result is checked: a singular matrix, or one on
which the tolerance cannot be met, raises AccuracyError, which is a numpy.linalg.LinAlgError.

All four functions take these keywords:

    tolerance     the most error allowed in an inverse, relative to its largest entry; 1e-8 by default
    symmetric     whether to try LDLᵀ first; by default, if A equals its transpose and is held by one process.
                  With True, one triangle stands for the symmetric matrix
    threads       by default PSELINV_NUM_THREADS, OMP_NUM_THREADS or 1
    ordering      "auto", "metis" (nested dissection), "amd" or "natural"
    memory_limit  the most bytes that the library may hold in this process
    progress      True to show progress on standard error, or a function of the phase and the part of it done
    comm          an mpi4py communicator, whose ranks each pass and get their own consecutive rows
"""

from ._density import Density, density
from ._factor import Factor, factor
from ._library import AccuracyError
from ._once import diagonal, invert

__all__ = ["AccuracyError", "Density", "Factor", "density", "diagonal", "factor", "invert"]


def __getattr__(name: str) -> str:
    if name != "__version__":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib.metadata import version  # slow to import

    return version(__name__)
