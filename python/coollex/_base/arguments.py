"""Checks on arguments, and safe ways to quote them in messages."""

from __future__ import annotations

import importlib
import reprlib
import sys
import warnings
from itertools import islice
from types import ModuleType
from typing import Any, SupportsIndex

from .._core import at_least, brief_int

# Python refuses to print ints of more than 4,300 digits, and can be set as low as 640.
_PRINTABLE_BITS = 2000


def natural(value: SupportsIndex, name: str) -> int:
    return at_least(value, 0, name)


def thread_count(threads: SupportsIndex | None) -> int | None:
    return None if threads is None else at_least(threads, 1, "threads")


def int_literal(number: int) -> str:
    """Source text for an int of any size."""
    return str(number) if number.bit_length() <= _PRINTABLE_BITS else hex(number)


def literal(value: object) -> str:
    """`repr`, which refuses to print a huge int, also inside a container."""
    if type(value) is int:
        return int_literal(value)
    try:
        return repr(value)
    except ValueError:
        if isinstance(value, range):
            return f"range({', '.join(map(int_literal, (value.start, value.stop, value.step)))})"
        if isinstance(value, dict):
            pairs = (f"{literal(key)}: {literal(part)}" for key, part in value.items())
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, list):
            return f"[{', '.join(map(literal, value))}]"
        if isinstance(value, tuple):
            return f"({', '.join(map(literal, value))}{',' * (len(value) == 1)})"
        raise


class Brief(reprlib.Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxtuple = self.maxlist = 24
        self.maxstring = self.maxother = 80

    def repr_int(self, x: int, level: int) -> str:
        return brief_int(x)

    def repr_dict(self, x: dict[Any, Any], level: int) -> str:
        """In its own order, which for a product's pools matters."""
        pairs = islice(x.items(), self.maxdict if level > 0 else 0)
        shown = [f"{self.repr1(key, level - 1)}: {self.repr1(it, level - 1)}" for key, it in pairs]
        return f"{{{', '.join(shown + ['...'] * (len(shown) < len(x)))}}}"


brief = Brief().repr


def warn(message: str) -> None:
    """A `RuntimeWarning` that names the user's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("coollex."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, RuntimeWarning, stacklevel=level)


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
