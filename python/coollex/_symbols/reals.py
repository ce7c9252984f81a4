"""Numbers for scores: exact ints, or finite floats."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._core import LimitError
from .contents import bounded
from .data import array_of, is_array, refuse_masked
from .equality import plain_number
from .items import is_int_type

_LARGEST = 2**63 - 1


def is_real_type(kind: type) -> bool:
    decimal = sys.modules.get("decimal")
    reals = (numbers.Real, np.bool_, *([decimal.Decimal] if decimal else []))
    return issubclass(kind, reals) and not issubclass(kind, np.timedelta64)


def epsilon_of(kinds: Iterable[type]) -> float:
    """That of the narrowest floats among these types; at least that of `float`."""
    floats: list[Any] = [np.float64, *(kind for kind in kinds if issubclass(kind, np.floating))]
    return max(float(np.finfo(kind).eps) for kind in floats)


def column_epsilon(items: Any) -> float:
    """A column of pandas, Polars or Arrow hands out its narrow floats as Python's."""
    name = str(
        getattr(items, "dtype", None) if hasattr(items, "dtype") else getattr(items, "type", "")
    )
    narrow = {
        "float32": np.float32,
        "float": np.float32,
        "float16": np.float16,
        "halffloat": np.float16,
    }
    kind = narrow.get(name.lower().removesuffix("[pyarrow]"))
    return epsilon_of([kind] if kind else [])


def narrowed(numbers: NDArray[Any], epsilon: float) -> NDArray[Any]:
    """In the type of float that has this epsilon, if that holds them all."""
    for kind in (np.float16, np.float32):
        if numbers.dtype.kind == "f" and np.finfo(kind).eps == epsilon:
            with np.errstate(over="ignore"):
                narrow = numbers.astype(kind)
            return narrow if (narrow == numbers).all() else numbers
    return numbers


def spans_far(numbers: NDArray[Any]) -> bool:
    """Whether some are so much larger than others that a sum might lose those."""
    sizes = np.abs(numbers[numbers != 0])
    return bool(sizes.size) and float(sizes.max()) > 1e9 * float(sizes.min())


def real_array(data: Any, name: str, labels: Sequence[Sequence[Any] | None] = ()) -> NDArray[Any]:
    """A C-contiguous array of `int64`, or of floats no wider than `float64`.

    Messages name a cell by its `labels` along each axis, or by those of a pandas object.
    """
    array = _array(data, name)
    axes = labels or (getattr(data, "axes", ()) if is_array(data) else ())

    def cell(place: Sequence[int]) -> str:
        keys = list(map(int, place))
        for number, axis in enumerate(axes[: len(keys)]):
            keys[number] = keys[number] if axis is None else plain_number(axis[keys[number]])
        return f"{name}[{', '.join(map(brief, keys))}]"

    if array.dtype.kind in "OSUT":
        array = _of_objects(array.astype(object), name, cell)
    if array.dtype.kind in "biu":
        if array.size and not -_LARGEST <= int(array.min()) <= int(array.max()) <= _LARGEST:
            raise _too_large(name)
        return array.astype(np.int64, order="C")
    if array.dtype.kind != "f":
        raise TypeError(f"{name} must be real numbers, not of dtype {array.dtype}")
    with np.errstate(over="ignore"):
        floats: NDArray[Any] = array.astype(f"f{min(array.dtype.itemsize, 8)}", order="C")
    if not np.isfinite(floats).all():
        place = np.argwhere(~np.isfinite(floats))[0].tolist()
        raise ValueError(
            f"{name} must be finite, and {cell(place)} is {floats[tuple(place)]}; "
            "to rule objects out, use where"
        )
    return floats


def _too_large(name: str) -> LimitError:
    return LimitError(f"{name} overflow int64; scale them down, or give them as floats")


def _row(value: Any, name: str) -> Any:
    """NumPy would write out a lazy sequence of any length, and could not be interrupted."""
    if not _is_nested(type(value)):
        return value
    cells = list(bounded(value, name))
    if any(map(_is_nested, set(map(type, cells)))):
        raise ValueError(f"{name} must have at most 2 dimensions")
    return cells


def _is_nested(kind: type) -> bool:
    return issubclass(kind, Sequence) and not issubclass(kind, (str, bytes))


def _array(data: Any, name: str) -> NDArray[Any]:
    if hasattr(data, "toarray"):
        data = data.toarray()
    if is_array(data):
        refuse_masked(data, name)
        return array_of(data)
    if isinstance(data, (str, bytes, Mapping, Set)) or not isinstance(data, Iterable):
        raise TypeError(f"{name} must be an array or a list of numbers, not {type(data).__name__}")
    values = list(bounded(data, name))
    if any(map(_is_nested, set(map(type, values)))):
        values = [_row(value, name) for value in values]
    try:
        array = np.asarray(values) if values else np.zeros(0, np.int64)
    except ValueError:
        raise ValueError(f"the rows of {name} must all have the same length") from None
    # NumPy makes floats of large ints of both signs, and text of numbers that stand beside text.
    is_doubtful = array.dtype.kind == "f" and array.size and np.abs(array).max() >= 2.0**63
    is_doubtful = is_doubtful or (array.dtype.kind == "f" and np.uint64 in map(type, values))
    return np.array(values, object) if is_doubtful or array.dtype.kind in "SU" else array


def _looks_like_a_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError):
        return False
    return True


def _of_objects(
    array: NDArray[Any], name: str, cell: Callable[[Sequence[int]], str]
) -> NDArray[Any]:
    kinds = set(map(type, array.flat))
    if not all(map(is_real_type, kinds)):
        # One bad cell in a file makes text of its whole column, so the others are not to blame.
        bad = [pair for pair in np.ndenumerate(array) if not is_real_type(type(pair[1]))]
        place, value = next((it for it in bad if not _looks_like_a_number(it[1])), bad[0])
        raise TypeError(
            f"{name} must be real numbers, not {type(value).__name__}: "
            f"{cell(place)} is {brief(value)}"
        )
    are_ints = all(is_int_type(kind) or kind is np.bool_ for kind in kinds)
    try:
        values = [(int if are_ints else float)(value) for value in array.flat]
        return np.array(values, np.int64 if are_ints else np.float64).reshape(array.shape)
    except OverflowError:
        raise _too_large(name) from None
