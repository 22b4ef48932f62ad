"""pselinv.h in ctypes: its constants and structs, and the library itself."""

import ctypes
import functools
import math
import os
from ctypes import c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import Any

from numpy.linalg import LinAlgError

CSR, CSC = 0, 1
SELECT_INVERSE, SELECT_DIAGONAL, SELECT_EXTRA, PREPARE_SOLVES = 2, 4, 8, 256
ORDERINGS = {"metis": 0, "amd": 1, "natural": 2, "auto": 5}
OPERATIONS = {"N": 0, "T": 1, "H": 2}
METHODS = {"auto": 0, "poles": 1, "dense": 2}


class AccuracyError(LinAlgError):
    """No result met the tolerance, or the matrix is singular.

    `estimate` is the error of the best result, which a larger tolerance would accept; or infinity if there was none.
    """

    estimate: float = math.inf


# Any other status is a RuntimeError.
EXCEPTIONS: dict[str, type[BaseException]] = {
    "PSELINV_ERROR_ARGUMENT": ValueError,
    "PSELINV_ERROR_PATTERN": ValueError,
    "PSELINV_ERROR_MISMATCH": ValueError,
    "PSELINV_ERROR_NOT_FINITE": ValueError,
    "PSELINV_ERROR_SINGULAR": AccuracyError,
    "PSELINV_ERROR_INACCURATE": AccuracyError,
    "PSELINV_ERROR_MEMORY": MemoryError,
    "PSELINV_ERROR_INTERRUPTED": KeyboardInterrupt,
}

ProgressFunction = ctypes.CFUNCTYPE(None, c_char_p, c_double, c_void_p)


class Struct(ctypes.Structure):
    """A struct that starts with its size. It keeps alive the arrays that it points to."""

    def __init__(self, **fields: Any) -> None:
        self.arrays = {name: fields[name] for name, kind, *_ in self._fields_ if kind is c_void_p and name in fields}
        addresses = {name: array.ctypes.data for name, array in self.arrays.items()}
        super().__init__(size=ctypes.sizeof(self), **(fields | addresses))


def _fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [("size", c_size_t), *((name, kind) for kind, names in groups for name in names.split())]


class Pattern(Struct):
    _fields_ = _fields(
        (c_int64, "n first count"),
        (c_void_p, "pointers indices"),
        (c_int, "pointer_bits index_bits base format triangle"),
    )


class Options(Struct):
    _fields_ = _fields(
        (c_double, "tolerance"),
        (c_int64, "memory_limit"),
        (c_void_p, "permutation"),
        (ProgressFunction, "progress"),
        (c_void_p, "progress_context"),
        (c_int, "symmetric complex_values prepare ordering rung deterministic threads grid_rows grid_cols tree"),
        (c_int, "plain_layout max_width expected_calls keep_factor"),
    )


class Stats(Struct):
    _fields_ = _fields(
        (c_int64, "n entries factor_entries supernodes analyses factorings"),
        (c_double, "accuracy factor_flops invert_flops"),
        (c_double, "analyse_seconds factor_seconds invert_seconds transfer_seconds check_seconds solve_seconds"),
        (c_int64, "predicted_bytes peak_bytes bytes_sent bytes_received messages_sent messages_received"),
        (c_int, "grid_rows grid_cols threads symmetric rung imported precision"),
        (c_int64, "refinements"),
    )


class DensityRequest(Struct):
    _fields_ = _fields(
        (c_double, "electrons temperature occupancy mu accuracy electron_tolerance"),
        (c_int, "fixed_mu identity_overlap method poles"),
    )


class DensityChannel(Struct):
    _fields_ = _fields((c_void_p, "h s dm edm fdm"), (c_double, "weight"))


class DensityResult(Struct):
    _fields_ = _fields(
        (c_double, "mu electrons band_energy entropy_term accuracy"),
        (c_int64, "inversions inertia_counts peak_bytes"),
        (c_int, "method poles"),
    )


_FOLDER = Path(__file__).parent
WITH_MPI = (_FOLDER / "libpselinv.so").exists()
_loaded_by: int | None = None


def forked() -> bool:
    """Whether the library was loaded by an ancestor of this process, whose threads a fork does not copy."""
    return _loaded_by not in (None, os.getpid())


def library() -> ctypes.CDLL:
    """Loads the library at its first use, so that a process that only imported the package may still fork."""
    global _loaded_by
    if forked():
        raise RuntimeError(
            "pselinv cannot run after a fork, since the parent process had already used it. Start the workers "
            'with multiprocessing.get_context("spawn"), or before the first call, or use threads'
        )
    _loaded_by = os.getpid()
    return _load()


@functools.cache
def _load() -> ctypes.CDLL:
    path = _FOLDER / ("libpselinv.so" if WITH_MPI else "libpselinv_serial.so")
    if not path.exists():
        raise ImportError(f"{_FOLDER} holds no library: this is pselinv's source, not the package that pip installs")
    loaded = ctypes.CDLL(str(path))
    loaded.pselinv_message.restype = loaded.pselinv_status_name.restype = c_char_p
    return loaded


def call(name: str, *arguments: Any) -> BaseException | None:
    """Calls pselinv_<name> without the GIL and returns its failure. A Python int is passed as a C int."""
    loaded = library()
    status = getattr(loaded, "pselinv_" + name)(*map(_argument, arguments))
    if status == 0:
        return None
    kind = EXCEPTIONS.get(loaded.pselinv_status_name(status).decode(), RuntimeError)
    return kind(loaded.pselinv_message().decode(errors="replace"))


def _argument(value: Any) -> Any:
    return ctypes.byref(value) if isinstance(value, Struct) else getattr(value, "ctypes", value)
