"""Scores as immutable values."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arguments import brief
from .._storage import public, public_name, reduce_value, restore_labelled, restore_score
from .._symbols.contents import bounded
from .._symbols.data import is_sequence, sequence_of
from .._symbols.equality import alike
from .._symbols.reals import spans_far
from .labels import Axes, Axis, read_matrix, read_weights

_MOST_SHOWN = 8
_OWN = "_given", "_axes", "_format", "_spans_far", "_known"


class _Sparse(Protocol):
    def toarray(self) -> Any: ...


Weights = ArrayLike | Mapping[Any, Any] | _Sparse


def listed(values: tuple[Any, ...]) -> str:
    return ", ".join([*map(brief, values[:_MOST_SHOWN]), *["..."] * (len(values) > _MOST_SHOWN)])


class Value:
    #: The oldest stored format that can hold it.
    _format = 2
    _given: tuple[Any, ...]

    def _define(self, *given: object) -> None:
        object.__setattr__(self, "_given", given)

    def _arguments(self) -> tuple[Any, ...]:
        return self._given

    def __setattr__(self, name: str, value: object) -> None:
        if name == "_given":
            raise AttributeError(f"a {type(self).__name__} cannot be changed")
        super().__setattr__(name, value)

    def _as_instance_of(self, cls: type[Self]) -> Self:
        twin = object.__new__(cls)
        twin._define(*self._given)
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        stored = self._format, public_name(type(self)), self._arguments()
        return reduce_value(self, restore_score, stored, own=_OWN)


class _Numbers(Value):
    _axes: Axes = ()

    def _define_numbers(self, array: NDArray[Any], axes: Axes = ()) -> None:
        # Adding 0 leaves no negative zero, and bytes can never be made writeable.
        self._define((array + array.dtype.type(0)).tobytes(), array.dtype, array.shape)
        self._axes = axes
        self._format = 3 if self._labels() else 2

    def _labels(self) -> Axes:
        """Those that tell it from the same numbers without labels."""
        axes = tuple(None if axis is None or axis.is_default() else axis for axis in self._axes)
        return axes if any(axes) else ()

    def _with(self, array: NDArray[Any], axes: Axes = ()) -> Self:
        """A score of its kind with other weights."""
        twin = object.__new__(type(self))
        vars(twin).update({name: it for name, it in vars(self).items() if name not in _OWN})
        twin._define_numbers(array, axes)
        return twin

    def _with_stored_labels(self, axes: tuple[Any, ...]) -> Self:
        labelled = tuple(axis and Axis(tuple(axis[0]), bool(axis[1]), *axis[2:3]) for axis in axes)
        sizes = zip(labelled, self._array().shape, strict=True)
        if any(axis and len(axis.labels) != size for axis, size in sizes):
            raise ValueError("the stored labels do not fit the stored weights")
        return self._with(self._array(), labelled)

    def _as_instance_of(self, cls: type[Self]) -> Self:
        return object.__new__(cls)._with(self._array(), self._axes)

    def __reduce__(self) -> tuple[Any, ...]:
        if not (labels := self._labels()):
            return super().__reduce__()
        stored = 3, public_name(type(self)), self._array(), tuple(it and tuple(it) for it in labels)
        return reduce_value(self, restore_labelled, stored, own=_OWN)

    @cached_property
    def _spans_far(self) -> bool:
        return spans_far(self._array())

    def _array(self) -> NDArray[Any]:
        data, dtype, shape = self._given
        return np.frombuffer(data, dtype).reshape(shape)

    def _arguments(self) -> tuple[Any, ...]:
        return (self._array(),)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value):
            return NotImplemented
        is_alike = type(other) is type(self) and self._given == other._given
        return is_alike and isinstance(other, _Numbers) and alike(self._labels(), other._labels())

    def __hash__(self) -> int:
        return hash(self._given)

    def __repr__(self) -> str:
        array, labels = self._array(), self._labels()
        is_short = array.size <= _MOST_SHOWN and array.dtype.itemsize == 8
        shown = f"<{'x'.join(map(str, array.shape))} {array.dtype}{', labelled' * bool(labels)}>"
        if is_short and not labels:
            shown = str(array.tolist())
        elif is_short and array.ndim == 1 and labels[0]:
            pairs = zip(labels[0].labels, array.tolist(), strict=True)
            shown = f"{{{', '.join(f'{brief(label)}: {weight}' for label, weight in pairs)}}}"
        return f"{type(self).__name__}({shown})"


@public
class Linear(_Numbers):
    """The sum of `weights[i] * x[i]`; with a 2-D table, of `weights[i, column of x[i]]`.

    `x` is the word, the arrangement of items, or how often each item of a selection is chosen.

    >>> cl.Combinations(3, 2).scores(cl.Linear([1, 10, 100]))
    array([110, 101,  11])

    A mapping gives each item, position or symbol its weight. A pandas `Series` or `DataFrame` is
    read by label wherever it has one for each item, and else by position.

    >>> cl.Subsets("abc", 1).largest(cl.Linear({"c": 9, "a": 1, "b": 2}))[0].object
    ('c',)

    On a `Product`, a table has a row for each pool, as long as that pool.

    >>> cl.Product("ab", "xyz").scores(cl.Linear([[0, 10], [1, 2, 3]]))
    array([ 1,  2,  3, 11, 12, 13])
    """

    def __init__(self, weights: Weights) -> None:
        array, axes = read_weights(weights)
        if array.ndim not in (1, 2):
            raise ValueError(
                f"weights must have shape (positions,) or (positions, symbols), not {array.shape}"
            )
        self._define_numbers(array, axes)

    @property
    def weights(self) -> NDArray[Any]:
        """A read-only copy of what was given.

        >>> cl.Linear([True, False]).weights
        array([1, 0])
        """
        return self._array()


@public
class Quadratic(_Numbers):
    """`x @ matrix @ x`, for any square matrix, with `x` as in `Linear`.

    >>> cl.Subsets("abc", 2).scores(cl.Quadratic([[0, 1, 2], [0, 0, 4], [0, 0, 0]]))
    array([4, 2, 1])

    It takes labels as `Linear` does, or a mapping from pairs to weights, where a missing pair is 0.

    >>> cl.Subsets("abc", 2).largest(cl.Quadratic({("a", "c"): 5}))[0].object
    ('a', 'c')
    """

    def __init__(self, matrix: Weights) -> None:
        self._define_numbers(*read_matrix(matrix, "matrix"))

    @property
    def matrix(self) -> NDArray[Any]:
        """A read-only copy of what was given.

        >>> cl.Quadratic([[0.5]]).matrix
        array([[0.5]])
        """
        return self._array()


@public
class Adjacent(_Numbers):
    """The sum of `table[a, b]` wherever a stands directly before b.

    Rows and columns go by the family's `items`, or by its symbols. With `cyclic`, the last also
    stands before the first, as on a round trip or at a round table.

    >>> miles = [[0, 1, 9, 4], [1, 0, 2, 9], [9, 2, 0, 3], [4, 9, 3, 0]]
    >>> cl.Permutations("abcd", order="lex").smallest(cl.Adjacent(miles, cyclic=True))
    [Scored(score=10, rank=0, object=('a', 'b', 'c', 'd'))]

    It takes labels, or a mapping from pairs, as `Quadratic` does. Each pair is in one direction.

    >>> cl.Permutations("abc").where(cl.Adjacent({("a", "b"): 1, ("b", "a"): 1}), max=0).size
    2
    """

    def __init__(self, table: Weights, *, cyclic: bool = False) -> None:
        if cyclic not in (True, False):
            raise TypeError(f"cyclic must be True or False, not {brief(cyclic)}")
        self._cyclic = bool(cyclic)
        self._define_numbers(*read_matrix(table, "table"))

    def _define_numbers(self, array: NDArray[Any], axes: Axes = ()) -> None:
        super()._define_numbers(array, axes)
        self._format = 3

    @property
    def table(self) -> NDArray[Any]:
        """A read-only copy of what was given.

        >>> cl.Adjacent([[7]]).table
        array([[7]])
        """
        return self._array()

    @property
    def cyclic(self) -> bool:
        """Whether the last stands before the first.

        >>> cl.Adjacent([[7]]).cyclic
        False
        """
        return self._cyclic

    def _as_instance_of(self, cls: type[Self]) -> Self:
        twin = super()._as_instance_of(cls)
        twin._cyclic = self._cyclic
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        labels = tuple(it and tuple(it) for it in self._labels() or (None, None))
        stored = 3, public_name(type(self)), self._array(), labels, {"cyclic": self._cyclic}
        return reduce_value(self, restore_labelled, stored, own=(*_OWN, "_cyclic"))

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and self._cyclic == getattr(other, "_cyclic", None)

    def __hash__(self) -> int:
        return hash(self._given)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}{', cyclic=True' * self._cyclic})"


class OfItems(Value):
    """Each argument is text, or a tuple of the user's items."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value):
            return NotImplemented
        return type(other) is type(self) and alike(self._given, other._given)

    def __hash__(self) -> int:
        # Items need not be hashable.
        return hash(tuple(it if isinstance(it, str) else len(it) for it in self._given))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({listed(self._given)})"


@public
class Occurrences(OfItems):
    """How many times the factors occur in a word as contiguous runs, overlaps included.

    A factor is spelled as the family spells its words, but on a selection as counts, so that "11"
    is two neighbours chosen.

    >>> cl.DyckWords(4).statistic(cl.Occurrences("()()", "))"), "()()(())")
    2
    """

    def __init__(self, *factors: object) -> None:
        if not factors:
            raise ValueError("Occurrences needs at least one factor")
        self._define(*map(_factor, factors))

    @property
    def factors(self) -> tuple[str | tuple[Any, ...], ...]:
        """Each as text or as a tuple.

        >>> cl.Occurrences("UD", [1, 1]).factors
        ('UD', (1, 1))
        """
        return self._given


def _factor(given: object) -> str | tuple[Any, ...]:
    if not is_sequence(given):
        raise TypeError(f"a factor must be text or a sequence, not {type(given).__name__}")
    factor: str | tuple[Any, ...]
    if isinstance(given, str):
        factor = str(given)
    else:
        values = sequence_of(given)
        is_plain = isinstance(values, np.ndarray) and values.dtype.kind in "biuf"
        factor = bounded(np.asarray(values).tolist() if is_plain else values, "a factor")
    if not factor:
        raise ValueError("a factor must not be empty")
    return factor


@public
class Each(Value):
    """`func(obj)` for each object, as iteration gives it. A plain function gets batches of rows.

    >>> list(cl.Subsets("abc", 2).where(cl.Each(lambda pair: "a" in pair)))
    [('a', 'c'), ('a', 'b')]
    """

    _format = 3

    def __init__(self, func: Callable[[Any], Any]) -> None:
        if not callable(func):
            raise TypeError(f"func must be a function of one object, not {type(func).__name__}")
        self._define(func)

    @property
    def func(self) -> Callable[[Any], Any]:
        """What was given.

        >>> cl.Each(len).func
        <built-in function len>
        """
        function: Callable[[Any], Any] = self._given[0]
        return function

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value):
            return NotImplemented
        return type(other) is type(self) and self.func is other._given[0]

    def __hash__(self) -> int:
        return id(self.func)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({brief(self.func)})"

    def _described(self, name_of: Callable[[Any], str]) -> str:
        """As a checkpoint knows it."""
        return f"Each({name_of(self.func)})"


#: Whatever gives each object a number.
ScoreLike = str | Value | Callable[[NDArray[Any]], ArrayLike]
