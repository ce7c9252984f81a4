"""Refuses, before any work, what would not fit in this machine's memory."""

from __future__ import annotations

import contextlib
import functools
import math
import os
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import brief_int, scientific

# No machine is so small that less than this needs a check.
_SURELY_FITS = 2**24
_STREAM = "take a slice, or stream the rows with batches()"


@functools.cache
def _machine_bytes() -> int:
    limits = [sys.maxsize]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    # A container may be allowed less than the machine has.
    with contextlib.suppress(ValueError, OSError), open("/sys/fs/cgroup/memory.max") as allowed:
        limits.append(int(allowed.read()))
    return min(limit for limit in limits if limit > 0)


def _amount(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size < 10**15 else f"{scientific(math.log10(size))} bytes"


def too_large(what: str, advice: str = _STREAM) -> MemoryError:
    return MemoryError(f"{what}, more than there is room for; {advice}")


def require_memory(size: int, describe: Callable[[], str], advice: str = "ask for fewer") -> None:
    if size > _SURELY_FITS and size > _machine_bytes():
        raise too_large(f"{describe()} would take {_amount(size)}", advice)


def allocate(shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    size = math.prod(shape) * dtype.itemsize
    if size <= _SURELY_FITS:
        return np.empty(shape, dtype)

    def describe() -> str:
        return f"an array of shape ({', '.join(map(brief_int, shape))})"

    require_memory(size, describe, _STREAM)
    try:
        return np.empty(shape, dtype)
    except MemoryError:
        raise too_large(f"{describe()} would take {_amount(size)}") from None
