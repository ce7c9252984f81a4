"""What pickles hold: parameters, ranks and a format number, never internal state.

Stored pickles name this module and its `restore_` functions, so neither may ever be renamed, and
each must go on reading every format that was released.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from types import FunctionType
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ._base.arguments import brief, literal, natural
from ._core import check_length

#: Whatever format 1 can say is written in it, so that older releases open it too.
FORMAT = 1
NEWEST_FORMAT = 3

_Public = TypeVar("_Public")
_PUBLIC: dict[str, Any] = {}


def public(value: _Public) -> _Public:
    """Mark a class or function as exported, so that pickles name no module that may move."""
    for named in (value, *(it for it in vars(value).values() if isinstance(it, FunctionType))):
        named.__module__ = "coollex"
    _PUBLIC[value.__name__] = value  # type: ignore[attr-defined]
    return value


class Call(NamedTuple):
    """A public constructor, like "DyckWords" or "OrderedTrees.with_content", and its arguments."""

    name: str
    args: tuple[Any, ...]
    keywords: dict[str, Any]

    def __repr__(self) -> str:
        named = (f"{key}={literal(value)}" for key, value in self.keywords.items())
        return f"{self.name}({', '.join([*map(literal, self.args), *named])})"


class Repeats(list[Any]):
    """Each item so many times. A plain list would unpickle one repeated NaN as several."""

    def __init__(self, items: Sequence[Any], counts: Sequence[int]) -> None:
        super().__init__(item for item, n in zip(items, counts, strict=True) for _ in range(n))
        self._runs = tuple(items), tuple(counts)

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_repeats, (FORMAT, *self._runs)


class RepeatedCells:
    """Unpickles as `Repeats` in an array of objects."""

    def __init__(self, items: Sequence[Any], counts: Sequence[int]) -> None:
        self._runs = tuple(items), tuple(counts)

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_repeated_cells, (FORMAT, *self._runs)


def public_name(cls: type) -> str:
    """The name of the nearest class that is ours."""
    ours: type = next(base for base in cls.__mro__ if _PUBLIC.get(base.__name__) is base)
    return ours.__name__


def reduce_value(
    value: object, restore: Callable[..., Any], args: tuple[Any, ...], own: tuple[str, ...] = ()
) -> tuple[Any, ...]:
    """`restore(*args)`; for a user's subclass, its class too, and its attributes except `own`."""
    cls = type(value)
    if _PUBLIC.get(cls.__name__) is cls:
        return restore, args

    def without_own(state: object) -> object:
        if type(state) is not dict:
            return state
        return {name: it for name, it in state.items() if name not in own}

    state = value.__getstate__()
    # A class with slots has a pair of dicts.
    state = tuple(map(without_own, state)) if type(state) is tuple else without_own(state)
    return restore_subclass, (FORMAT, cls, restore, args), state


def _require(value: object, kind: type, what: str) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"the stored {what} must be a {kind.__name__}, not {type(value).__name__}")


def _check_format(version: object) -> None:
    if type(version) is not int or not 1 <= version <= NEWEST_FORMAT:
        raise ValueError(
            f"this was stored in format {brief(version)}, and this version of coollex reads "
            f"formats up to {NEWEST_FORMAT}; a later release may open it"
        )


def _public(name: object, kind: str) -> Any:
    """The public constructor of that name, if its class has the method `kind`."""
    owner, _, method = name.partition(".") if isinstance(name, str) else ("", "", "")
    cls = _PUBLIC.get(owner) if owner != "Family" else None
    known = hasattr(cls, kind) and (
        name == owner or (method in ("of_length", "with_content") and hasattr(cls, method))
    )
    if not known:
        raise ValueError(f"the stored name {brief(name)} is not one that coollex knows")
    return getattr(cls, method) if method else cls


def restore_family(
    version: int,
    name: str,
    args: tuple[Any, ...],
    keywords: dict[str, Any],
    ranks: range | slice | None,
) -> Any:
    _check_format(version)
    _require(args, tuple, "arguments")
    _require(keywords, dict, "keywords")
    return part_of(_public(name, "unrank")(*args, **keywords), ranks)


def restore_where(
    version: int,
    name: str,
    args: tuple[Any, ...],
    keywords: dict[str, Any],
    steps: tuple[tuple[Any, ...] | None, ...],
    ranks: range | slice | None,
) -> Any:
    """Each step is the `stored` of a call of `where` or `up_to`, or `None` for `indices`."""
    family = restore_family(version, name, args, keywords, None)
    _require(steps, tuple, "conditions")
    for step in steps:
        if step is None and hasattr(family, "indices"):
            family = family.indices
            continue
        _require(step, tuple, "condition")
        score, bounds, *reading = cast("tuple[Any, ...]", step)
        _require(bounds, dict, "bounds")
        if isinstance(score, str) and score == "up_to" and len(reading) == 1:
            _require(reading[0], tuple, "symmetries")
            family = family.up_to(*reading[0])
        else:
            family = family._with_stored_condition(score, bounds, *reading)
    return part_of(family, ranks)


def part_of(family: Any, ranks: range | slice | None) -> Any:
    if ranks is None:
        return family
    if isinstance(ranks, slice):
        return family[ranks]
    _require(ranks, range, "ranks")
    return family._restricted_to(ranks)


def reduce_iterator(family: object, position: int) -> tuple[Any, ...]:
    return restore_iterator, (FORMAT, family, position)


def restore_iterator(version: int, family: Any, position: int) -> Any:
    _check_format(version)
    if not isinstance(family, _PUBLIC["Family"]):
        raise TypeError(f"a stored iterator needs a family, not {type(family).__name__}")
    iterator = iter(family)
    iterator.seek(position)
    return iterator


def restore_tree(version: int, name: str, word: bytes, keywords: dict[str, Any]) -> Any:
    _check_format(version)
    _require(word, bytes, "word")
    _require(keywords, dict, "keywords")
    return _public(name, "fold")(word, **keywords)


def restore_repeats(version: int, items: tuple[Any, ...], counts: tuple[int, ...]) -> Repeats:
    _check_format(version)
    _require(items, tuple, "items")
    _require(counts, tuple, "counts")
    if len(items) != len(counts):
        raise ValueError(f"{len(items)} items were stored with {len(counts)} counts")
    check_length(sum(natural(count, "a count") for count in counts))
    return Repeats(items, counts)


def restore_repeated_cells(
    version: int, items: tuple[Any, ...], counts: tuple[int, ...]
) -> NDArray[Any]:
    return np.fromiter(restore_repeats(version, items, counts), object)


def restore_subclass(
    version: int, cls: type, restore: Callable[..., Any], args: tuple[Any, ...]
) -> Any:
    """The subclass's own constructor is not called, since it may take any arguments."""
    _check_format(version)
    _require(cls, type, "class")
    _require(args, tuple, "arguments")
    plain = restore(*args)
    if not issubclass(cls, type(plain)):
        raise TypeError(f"the stored class {cls.__name__} is no longer a {type(plain).__name__}")
    return plain._as_instance_of(cls)


def restore_path(version: int, points: tuple[tuple[int, int], ...]) -> Any:
    _check_format(version)
    _require(points, tuple, "points")
    return _public("LatticePath", "heights")(points)


def restore_labelled(
    version: int,
    name: str,
    array: NDArray[Any],
    axes: tuple[Any, ...],
    keywords: dict[str, Any] | None = None,
) -> Any:
    """Each axis is `None`, or its labels and whether they are a mapping's keys."""
    _check_format(version)
    _require(axes, tuple, "labels")
    _require(keywords or {}, dict, "keywords")
    score = _public(name, "_with_stored_labels")(array, **(keywords or {}))
    return score._with_stored_labels(axes)


def restore_distribution(version: int, counts: dict[Any, int], grids: tuple[Any, ...]) -> Any:
    """Each grid is `None`, or a score's digits and how far a look-up may be off."""
    _check_format(version)
    distribution = _PUBLIC["Distribution"](counts)
    distribution._grids = grids
    return distribution


def restore_score(version: int, name: str, args: tuple[Any, ...]) -> Any:
    _check_format(version)
    _require(args, tuple, "arguments")
    return _public(name, "_arguments")(*args)
