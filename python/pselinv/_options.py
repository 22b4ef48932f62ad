"""The keywords that all functions take, as the package's docstring describes them."""

import math
import sys
from collections.abc import Callable
from typing import Any, TypedDict

from . import _library as c
from ._scalars import choice, flag, integer, real

Progress = Callable[[str, float], object]


class Options(TypedDict, total=False):
    tolerance: float | None
    symmetric: bool | None
    threads: int | None
    ordering: str
    memory_limit: int | None
    progress: bool | Progress | None
    comm: Any


def to_struct(options: Options) -> c.Options:
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    given = {name: value for name, value in options.items() if value is not None}

    def amount(name: str, read: Callable[[str, Any], float]) -> float:
        number = read(name, given.get(name, 0))
        if number < 0:
            raise ValueError(f"{name} is {number}; it must not be negative")
        return number

    return c.Options(
        tolerance=amount("tolerance", real),
        # ctypes would wrap larger numbers around.
        threads=min(amount("threads", integer), 2**31 - 1),
        memory_limit=math.ceil(min(amount("memory_limit", real), 2**63 - 1)),
        ordering=choice("ordering", given.get("ordering", "auto"), c.ORDERINGS),
    )


def to_symmetric(options: Options) -> bool | None:
    symmetric = options.get("symmetric")
    return None if symmetric is None else flag("symmetric", symmetric)


def to_progress(options: Options, rank: int) -> Progress | None:
    progress = options.get("progress")
    if callable(progress):
        return progress
    return _Meter() if flag("progress", progress) and rank == 0 else None


class _Meter:
    """Shows each phase on a line of standard error."""

    def __init__(self) -> None:
        self._shown = ""

    def __call__(self, phase: str, done: float) -> None:
        text = f"pselinv: {phase:<8}{int(100 * done):4d}%"
        if text != self._shown:
            print("\r" + text, end="\n" if done >= 1 else "", file=sys.stderr, flush=True)
        self._shown = text
