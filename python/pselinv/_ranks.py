"""The processes that share a matrix: this one alone, or the ranks of an mpi4py communicator."""

import ctypes
import functools
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from . import _library as c

T = TypeVar("T")


class Ranks:
    """All methods are collective."""

    def __init__(self, comm: Any) -> None:
        c.library()  # reports a fork before MPI is touched
        self.rank, self.size = 0, 1
        self.handle = 0  # the communicator, as Fortran knows it
        self.any_thread = True  # whether threads other than the caller's may call the library
        if not c.WITH_MPI:
            if comm is not None:
                raise ValueError("comm needs a build with MPI: pip install --config-settings mpi=on")
            return
        from mpi4py import MPI

        _require_same_mpi(MPI.__file__)
        self._comm = MPI.COMM_SELF if comm is None else comm
        # Without MPI_Init, a communicator that is not predefined has come from a session.
        if MPI.Is_finalized() or (not MPI.Is_initialized() and self._comm in (MPI.COMM_SELF, MPI.COMM_WORLD)):
            raise RuntimeError("this build of pselinv needs MPI, which is not running")
        if not isinstance(self._comm, MPI.Intracomm) or self._comm == MPI.COMM_NULL:
            raise TypeError(f"comm must be an intracommunicator of mpi4py, not {comm!r}")
        self.rank, self.size, self.handle = self._comm.Get_rank(), self._comm.Get_size(), self._comm.py2f()
        self.any_thread = MPI.Is_initialized() and MPI.Query_thread() >= MPI.THREAD_SERIALIZED

    def each(self, value: T) -> list[T]:
        """Returns every rank's value."""
        return [value] if self.size == 1 else list(self._comm.allgather(value))

    def exchange(self, values: list[T]) -> list[T]:
        """Sends each rank its value, and returns those that arrive."""
        return list(self._comm.alltoall(values))

    @contextmanager
    def agreed(self) -> Iterator[None]:
        """Encloses work that may fail on some ranks only. Then all raise the exception of the lowest."""
        if self.size == 1:
            yield
            return
        failure = None
        try:
            yield
        except BaseException as error:
            failure = error
        for rank, sent in enumerate(self.each(_portable(failure))):
            if sent is not None:
                raise failure if failure is not None and rank == self.rank else sent


@functools.cache
def _require_same_mpi(extension: str) -> None:
    """Raises unless mpi4py's extension module links the MPI library that ours does. Handles mean nothing to another."""
    ours, theirs = (library.PMPI_Get_library_version for library in (c.library(), ctypes.CDLL(extension)))
    if ctypes.cast(ours, ctypes.c_void_p).value != ctypes.cast(theirs, ctypes.c_void_p).value:
        raise RuntimeError(
            f"pselinv and mpi4py use different MPI libraries: pselinv has {_version(ours)!r}, and mpi4py has "
            f"{_version(theirs)!r}. Install one of them again, built with the other's mpicc"
        )


def _version(get_library_version: Callable[..., int]) -> str:
    text = ctypes.create_string_buffer(1 << 16)  # MPI_MAX_LIBRARY_VERSION_STRING is 8,192 in MPICH and the standard ABI
    get_library_version(text, ctypes.byref(ctypes.c_int()))
    return " ".join(text.value.decode(errors="replace").partition("\n")[0].partition(",")[0].split())


def _portable(error: BaseException | None) -> BaseException | None:
    """Returns the exception, or a stand-in if it would not reach another process."""
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(repr(error))
    return error
