"""Checks on arguments, and safe ways to quote them in messages."""

from __future__ import annotations

import importlib
import math
import operator
import reprlib
import sys
from types import ModuleType
from typing import SupportsIndex

from ._core import LimitError

MAX_LENGTH = 10_000_000
# Far past every limit, yet sums and products of a few such numbers are safe to form in Rust.
_MACHINE_CAP = 2**48
# Python refuses to print ints of more than 4,300 digits, and can be set as low as 640.
_PRINTABLE_BITS = 2000


def integer(value: SupportsIndex, name: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an int, not {type(value).__name__}") from None


def at_least(value: SupportsIndex, least: int, name: str) -> int:
    number = integer(value, name)
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {brief_int(number)}")
    return number


def natural(value: SupportsIndex, name: str) -> int:
    return at_least(value, 0, name)


def thread_count(threads: SupportsIndex | None) -> int:
    """As the extension takes it: 0 for the cores available."""
    return 0 if threads is None else capped(at_least(threads, 1, "threads"))


def capped(number: int) -> int:
    return min(number, _MACHINE_CAP)


def capped_in_order(n: int, k: int) -> tuple[int, int]:
    """Cap both, keeping whether `k` exceeds `n`: that decides between empty and too long."""
    return capped(n), capped(n) + 1 if k > n else capped(k)


def check_length(length: int) -> None:
    if length > MAX_LENGTH:
        raise LimitError(f"a word may have at most {MAX_LENGTH:,} symbols")


def brief_int(number: int) -> str:
    """The number in full if it is short, else its leading digits and exponent."""
    if number.bit_length() <= 128:
        return str(number)
    return "-" * (number < 0) + scientific(math.log10(abs(number)))


def scientific(log10: float) -> str:
    exponent = math.floor(log10 + 1e-9)
    return f"{min(10 ** (log10 - exponent), 9.999):.3f}e{exponent}"


def int_literal(number: int) -> str:
    """Source text for an int of any size."""
    return str(number) if number.bit_length() <= _PRINTABLE_BITS else hex(number)


class _Brief(reprlib.Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxtuple = self.maxlist = 24
        self.maxstring = self.maxother = 80

    def repr_int(self, x: int, level: int) -> str:
        return brief_int(x)


brief = _Brief().repr


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra provides it."""
    try:
        return sys.modules.get(module) or importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"this needs {package}, which comes with the extra coollex[{extra}]: "
            f'run pip install ".[{extra}]" in the coollex source folder',
            name=package,
        ) from error
