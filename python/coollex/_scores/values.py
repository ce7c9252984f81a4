"""Scores as immutable values."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arguments import brief
from .._storage import public, public_name, reduce_value, restore_score
from .._symbols.contents import bounded
from .._symbols.data import is_sequence, sequence_of
from .._symbols.equality import alike
from .._symbols.reals import real_array

_FORMAT = 2
_MOST_SHOWN = 8


class _Value:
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
        stored = _FORMAT, public_name(type(self)), self._arguments()
        return reduce_value(self, restore_score, stored, own=("_given",))


class _Numbers(_Value):
    def _define_numbers(self, array: NDArray[Any]) -> None:
        # Adding 0 leaves no negative zero, and bytes can never be made writeable.
        self._define((array + array.dtype.type(0)).tobytes(), array.dtype, array.shape)

    def _array(self) -> NDArray[Any]:
        data, dtype, shape = self._given
        return np.frombuffer(data, dtype).reshape(shape)

    def _arguments(self) -> tuple[Any, ...]:
        return (self._array(),)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Value):
            return NotImplemented
        return type(other) is type(self) and self._given == other._given

    def __hash__(self) -> int:
        return hash(self._given)

    def __repr__(self) -> str:
        array = self._array()
        if array.size <= _MOST_SHOWN and array.dtype.itemsize == 8:
            return f"{type(self).__name__}({array.tolist()})"
        return f"{type(self).__name__}(<{'x'.join(map(str, array.shape))} {array.dtype}>)"


@public
class Linear(_Numbers):
    """The sum of `weights[i] * x[i]`; with a 2-D table, of `weights[i, column of x[i]]`.

    `x` is the word, the arrangement of items, or how often each item of a selection is chosen.

    >>> cl.Combinations(3, 2).scores(cl.Linear([1, 10, 100]))
    array([110, 101,  11])
    """

    def __init__(self, weights: ArrayLike) -> None:
        array = real_array(weights, "weights")
        if array.ndim not in (1, 2):
            raise ValueError(
                f"weights must have shape (positions,) or (positions, symbols), not {array.shape}"
            )
        self._define_numbers(array)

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
    """

    def __init__(self, matrix: ArrayLike) -> None:
        array = real_array(matrix, "matrix")
        if array.shape == (0,):
            array = array.reshape(0, 0)
        if array.ndim != 2 or array.shape[0] != array.shape[1]:
            raise ValueError(f"matrix must be square, of shape (n, n), not {array.shape}")
        self._define_numbers(array)

    @property
    def matrix(self) -> NDArray[Any]:
        """A read-only copy of what was given.

        >>> cl.Quadratic([[0.5]]).matrix
        array([[0.5]])
        """
        return self._array()


@public
class Occurrences(_Value):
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

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Value):
            return NotImplemented
        return type(other) is type(self) and alike(self._given, other._given)

    def __hash__(self) -> int:
        # Items need not be hashable.
        return hash(tuple(it if isinstance(it, str) else len(it) for it in self._given))

    def __repr__(self) -> str:
        shown = [
            *map(brief, self._given[:_MOST_SHOWN]),
            *["..."] * (len(self._given) > _MOST_SHOWN),
        ]
        return f"{type(self).__name__}({', '.join(shown)})"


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


#: Whatever gives each object a number.
ScoreLike = str | Linear | Quadratic | Occurrences | Callable[[NDArray[Any]], ArrayLike]
