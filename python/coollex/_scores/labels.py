"""Weights that carry labels: mappings, and the axes of other libraries' tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief, warn
from .._symbols.data import is_array, is_sequence, is_table
from .._symbols.item_index import ItemIndex
from .._symbols.reals import real_array


class Axis(NamedTuple):
    """The labels along one axis of some weights."""

    labels: tuple[Any, ...]
    #: A mapping's keys must name what the axis runs over. A table's labels may be of no account.
    are_keys: bool

    def is_default(self) -> bool:
        """Whether it is the 0, 1, 2... that pandas gives to what has no labels."""
        return not self.are_keys and _count_from_zero(self.labels)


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
        return None, Axis(tuple(getattr(data, "column_names", data.columns)), False)
    return (None,) * dimensions


def read_weights(data: Any) -> tuple[NDArray[Any], Axes]:
    if not isinstance(data, Mapping) or hasattr(data, "toarray"):
        array = real_array(data, "weights")
        return array, _table_axes(data, array.ndim)
    keys, rows, columns = tuple(data), list(data.values()), None
    if rows and all(isinstance(row, Mapping) for row in rows):
        columns = Axis(tuple(rows[0]), True)
        for key, row in data.items():
            if strays := row.keys() ^ rows[0].keys():
                raise ValueError(
                    f"weights[{brief(key)}] and weights[{brief(keys[0])}] must have the same "
                    f"keys, and only one has {brief(strays.pop())}"
                )
        rows = [[row[label] for label in columns.labels] for row in rows]
    array = real_array(rows, "weights", [keys, columns and columns.labels])
    return array, (Axis(keys, True), columns)[: array.ndim]


def read_matrix(data: Any, name: str) -> tuple[NDArray[Any], Axes]:
    """A square matrix, or a mapping from pairs to weights."""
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
    if domain.kind != "item" or _count_from_zero(values):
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
