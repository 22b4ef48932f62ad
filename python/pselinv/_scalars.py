"""The values of keywords, which may be Python's numbers, NumPy's, arrays of one element, or the like."""

import math
from typing import Any

import numpy as np


def real(name: str, given: Any) -> float:
    value = _unwrapped(name, given)
    number = _number(value)
    if number is None or number.imag != 0 or isinstance(value, bool):
        raise TypeError(f"{name} must be a real number, not {given!r}")
    if math.isnan(number.real):
        raise ValueError(f"{name} is NaN")
    return number.real


def integer(name: str, given: Any) -> int:
    number = real(name, given)
    if not number.is_integer():
        raise ValueError(f"{name} must be a whole number, not {given!r}")
    return int(number)


def flag(name: str, given: Any) -> bool:
    number = 0 if given is None else _number(_unwrapped(name, given))
    if number not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {given!r}")
    return number == 1


def choice(name: str, given: Any, choices: dict[str, int]) -> int:
    value = _unwrapped(name, given)
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} is {given!r}; it must be one of {', '.join(map(repr, choices))}")
    return choices[value]


def _unwrapped(name: str, given: Any) -> Any:
    if not isinstance(given, np.ndarray | np.generic):
        return given
    if given.size != 1:
        raise TypeError(f"{name} must be one value, not an array of the shape {given.shape}")
    if isinstance(given, np.ma.MaskedArray) and given.mask.any():
        raise ValueError(f"{name} is masked")
    return given.item()


def _number(value: Any) -> complex | None:
    try:
        return None if isinstance(value, str) else complex(value)  # complex() would parse a string
    except (TypeError, ValueError, OverflowError):
        return None
