"""Weights that carry labels: mappings, and the axes of other libraries' tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief, warn
from .._symbols.contents import bounded
from .._symbols.data import column_names, is_array, is_sequence, is_table
from .._symbols.item_index import ItemIndex
from .._symbols.reals import real_array


class Axis(NamedTuple):
    """The labels along one axis of some weights."""

    labels: tuple[Any, ...]
    #: A mapping's keys must name what the axis runs over. A table's labels may be of no account.
    are_keys: bool
    #: For the columns of rows that differ in length or in keys: those that each row has.
    filled: tuple[tuple[int, ...], ...] | None = None

    def is_default(self) -> bool:
        """Whether it is the 0, 1, 2... that pandas gives to what has no labels."""
        return not self.are_keys and self.filled is None and _count_from_zero(self.labels)


Axes = tuple[Axis | None, ...]


class Domain(NamedTuple):
    """What an axis of weights runs over in a family."""

    #: As messages call one of them, such as "item" or "position".
    kind: str
    values: Sequence[Any]


def _count_from_zero(values: Sequence[Any]) -> bool:
    return all(isinstance(it, (int, np.integer)) and it == at for at, it in enumerate(values))


def _table_axes(data: Any, dimensions: int) -> Axes:
    if is_array(data) and len(axes := getattr(data, "axes", ())) == dimensions:
        return tuple(Axis(tuple(axis), False) for axis in axes)
    if is_table(data) and dimensions == 2:
        # Polars and Arrow name only their columns.
        return None, Axis(tuple(column_names(data)), False)
    return (None,) * dimensions


def read_weights(data: Any) -> tuple[NDArray[Any], Axes]:
    is_mapping = isinstance(data, Mapping) and not hasattr(data, "toarray")
    if not (is_mapping or isinstance(data, (list, tuple))):
        array = real_array(data, "weights")
        return array, _table_axes(data, array.ndim)
    keys = Axis(tuple(data), True) if is_mapping else None
    rows, columns = _as_rectangle(list(data.values()) if is_mapping else data)
    array = real_array(rows, "weights", [keys and keys.labels, columns and columns.labels])
    return array, (keys, columns, *[None] * array.ndim)[: array.ndim]


def _as_rectangle(rows: Sequence[Any]) -> tuple[Sequence[Any], Axis | None]:
    """Rows that differ, as those for the pools of a product may, are filled up with 0."""
    are_keyed = bool(rows) and all(isinstance(row, Mapping) for row in rows)
    if not are_keyed:
        are_lists = all(is_sequence(row) and not isinstance(row, (str, bytes)) for row in rows)
        if not are_lists or len({len(bounded(row, "weights")) for row in rows}) < 2:
            return rows, None
        rows = [dict(enumerate(row)) for row in rows]
    columns = {label: None for row in rows for label in row}
    places = {label: place for place, label in enumerate(columns)}
    filled = tuple(tuple(places[label] for label in row) for row in rows)
    is_full = all(len(row) == len(columns) for row in rows)
    rectangle = [[row.get(label, False) for label in columns] for row in rows]
    return rectangle, Axis(tuple(columns), are_keyed, None if is_full else filled)


def check_rectangular(axes: Axes) -> None:
    rows, columns = (*axes, None, None)[:2]
    if columns is None or columns.filled is None:
        return
    if not columns.are_keys:
        raise ValueError("the rows of weights must all have the same length, except on a Product")
    first = set(columns.filled[0])
    number, strays = next(
        (n, it) for n, row in enumerate(columns.filled) if (it := first ^ set(row))
    )
    names = [brief(rows.labels[it] if rows else it) for it in (number, 0)]
    raise ValueError(
        f"weights[{names[0]}] and weights[{names[1]}] must have the same keys, "
        f"and only one has {brief(columns.labels[min(strays)])}"
    )


def read_matrix(data: Any, name: str) -> tuple[NDArray[Any], Axes]:
    """A square matrix, or a mapping from pairs to weights, or a mapping of mappings."""
    if isinstance(data, Mapping) and not hasattr(data, "toarray"):
        return _of_pairs(data, name)
    array = real_array(data, name)
    if array.shape == (0,):
        array = array.reshape(0, 0)
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise ValueError(f"{name} must be square, of shape (n, n), not {array.shape}")
    rows, columns = _table_axes(data, 2)
    if rows and columns:
        index = ItemIndex(columns.labels)
        places = [index.find_again(label) for label in rows.labels]
        if set(places) == set(range(len(places))):
            return array[:, np.array(places, np.intp)], (rows, rows)
    # A table that is labelled on one side only has its other side in the same order.
    if rows is None or rows.is_default():
        rows = columns
    return array, (rows, rows if columns is None or columns.is_default() else columns)


def _of_pairs(data: Mapping[Any, Any], name: str) -> tuple[NDArray[Any], Axes]:
    if data and all(isinstance(row, Mapping) for row in data.values()):
        data = {(a, b): weight for a, row in data.items() for b, weight in row.items()}
    index, cells = ItemIndex(), []
    for pair in data:
        if isinstance(pair, (str, bytes)) or not is_sequence(pair) or len(pair) != 2:
            raise TypeError(f"each key of {name} must be a pair, such as (a, b), not {brief(pair)}")
        cells.append([index.add(label) for label in pair])
    weights = real_array(list(data.values()), name, [tuple(data)])
    if weights.ndim != 1:
        raise TypeError(f"each value of {name} must be one number")
    matrix = np.zeros((len(index.items),) * 2, weights.dtype)
    matrix[tuple(np.array(cells, np.intp).reshape(-1, 2).T)] = weights
    return matrix, (Axis(tuple(index.items), True),) * 2


def arranged(
    array: NDArray[Any], axes: Axes, domains: Sequence[Domain], family: str, fills: bool
) -> NDArray[Any]:
    """The weights in the family's own order; the same array if labels change nothing.

    With `fills`, what a mapping leaves out weighs 0.
    """
    for number, (axis, domain) in enumerate(zip(axes, domains, strict=True)):
        if axis is None:
            continue
        places = _by_key(axis, domain, family, fills) if axis.are_keys else _by_label(axis, domain)
        if places is not None and places != list(range(array.shape[number])):
            # A place of -1 is that of the added zeros.
            padded = np.pad(array, [(0, int(at == number)) for at in range(array.ndim)])
            array = padded.take(np.array(places, np.intp), number)
    return array


def _by_key(axis: Axis, domain: Domain, family: str, fills: bool) -> list[int]:
    index = ItemIndex(axis.labels)
    places = [-1 if (at := index.find_again(it)) is None else at for it in domain.values]
    if unknown := set(range(len(axis.labels))).difference(places):
        raise ValueError(
            f"the key {brief(axis.labels[min(unknown)])} names no {domain.kind} of {family}, "
            f"whose {domain.kind}s are {brief(domain.values)}"
        )
    if -1 in places and not fills:
        missing = brief(domain.values[places.index(-1)])
        raise ValueError(f"there is no weight for the {domain.kind} {missing} of {family}")
    return places


def _by_label(axis: Axis, domain: Domain) -> list[int] | None:
    """`None` if it is read by position."""
    values, labels = domain.values, axis.labels
    if domain.kind not in ("item", "pool") or _count_from_zero(values):
        return None
    index = ItemIndex()
    numbers = [index.add(label) for label in labels]
    wanted = [index.find_again(value) for value in values]
    if None in wanted or wanted == numbers:
        return None
    if len(labels) == len(values) and axis.is_default():
        if len(set(wanted)) == len(wanted):
            warn(
                "the items are the row numbers of the weights in another order, and the weights "
                "are read by position; say which you mean with .to_numpy() or .to_dict()"
            )
        return None
    places: dict[int | None, list[int]] = {}
    for place, number in enumerate(numbers):
        places.setdefault(number, []).append(place)
    for value, label in zip(values, wanted, strict=True):
        if len(places[label]) > 1:
            raise ValueError(
                f"several weights have the label {brief(value)}, and they are not in the order of "
                "the items; make the labels unique, or pass .to_numpy() to go by position"
            )
    return [places[label][0] for label in wanted]
