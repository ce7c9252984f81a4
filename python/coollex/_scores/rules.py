"""Scores that state a rule of the user's own, as immutable values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from functools import partial
from typing import Any

from .._base.arguments import brief
from .._storage import public
from .._symbols.contents import bounded
from .._symbols.data import is_sequence, values_of
from .._symbols.equality import alike, plain_number
from .values import OfItems, Value, listed


def _check_function(function: object, name: str, takes: str) -> None:
    if not callable(function):
        raise TypeError(f"{name} must be a function of {takes}, not {type(function).__name__}")


def _by_keyword(function: Callable[..., Any], names: tuple[str, ...], *values: Any) -> Any:
    return function(*values[: -len(names)], **dict(zip(names, values[-len(names) :], strict=True)))


class OfFunctions(Value):
    """Its functions go by identity, and its other arguments by value."""

    _format = 3
    #: What it gave on the last family, with what tells that from others.
    _known: tuple[Any, ...] | None = None

    def _parts(self, name_of: Callable[[Any], Any]) -> tuple[Any, ...]:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value):
            return NotImplemented
        return type(other) is type(self) and self._parts(id) == other._parts(id)

    def __hash__(self) -> int:
        return id(self._given[isinstance(self, Automaton)])

    def _described(self, name_of: Callable[[Any], str]) -> tuple[Any, ...]:
        """As a checkpoint knows it."""
        return type(self).__name__, *self._parts(name_of)


@public
class Relation(OfFunctions):
    """`func(x[i], x[j], ...)` for the positions in `at`, with `x` as in `Linear`.

    An int in `at` is a position. A string names a pool, or an item of a selection. Without `at`,
    the names are those of the parameters of `func` that have no default.

    >>> grid = cl.Product({"tile": [16, 24], "threads": [8, 16]})
    >>> grid.where(cl.Relation(lambda tile, threads: tile % threads == 0)).size
    3
    >>> list(cl.Permutations("abc", order="lex").where(cl.Relation(str.__gt__, at=[0, -1])))
    [('b', 'c', 'a'), ('c', 'a', 'b'), ('c', 'b', 'a')]

    `func` gives a bool or a number. It is called once for each set of arguments, so must be pure.
    """

    def __init__(self, func: Callable[..., Any], at: Iterable[Any] | int | None = None) -> None:
        _check_function(func, "func", "some entries of an object")
        if isinstance(at, (Set, Mapping)) and len(at) > 1 and not hasattr(at, "mapping"):
            raise TypeError("at needs the order of the arguments, so give it as a list or a tuple")
        if at is not None:
            each = at if isinstance(at, Iterable) and not isinstance(at, str) else [at]
            at = tuple(map(plain_number, bounded(values_of(each), "at")))
        self._define(func, at)

    @property
    def func(self) -> Callable[..., Any]:
        """What was given.

        >>> cl.Relation(max, [0, 1]).func
        <built-in function max>
        """
        function: Callable[..., Any] = self._given[0]
        return function

    @property
    def at(self) -> tuple[Any, ...] | None:
        """What was given, as a tuple.

        >>> cl.Relation(max, range(2)).at
        (0, 1)
        """
        at: tuple[Any, ...] | None = self._given[1]
        return at

    def _call(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        """A function of positional arguments, and what each of those stands for."""
        if self.at is not None:
            return self.func, self.at
        import inspect

        try:
            all_parameters = inspect.signature(self.func).parameters.values()
        except (TypeError, ValueError):
            all_parameters = {}.values()
        named = [it for it in all_parameters if it.kind not in (it.VAR_POSITIONAL, it.VAR_KEYWORD)]
        if not (wanted := [it for it in named if it.default is it.empty]):
            raise TypeError(
                f"{brief(self.func)} has no parameters that could name pools or items; "
                "say which positions it takes, as in Relation(func, at=[0, 1])"
            )
        keywords = tuple(it.name for it in wanted if it.kind is it.KEYWORD_ONLY)
        function = partial(_by_keyword, self.func, keywords) if keywords else self.func
        return function, tuple(it.name for it in wanted)

    def _parts(self, name_of: Callable[[Any], Any]) -> tuple[Any, ...]:
        return name_of(self.func), self.at

    def __repr__(self) -> str:
        at = "" if self.at is None else f", at={brief(self.at)}"
        return f"{type(self).__name__}({brief(self.func)}{at})"


@public
class Automaton(OfFunctions):
    """Reads `x` from the left: `state = step(state, value, position)`, beginning with `start`.

    The score is `end(state)`, or `True` with no `end`. A step that gives `None` rejects the object,
    which scores `False`. These are the words in which no letter stands twice in a row:

    >>> differs = cl.Automaton("", lambda last, letter, _: None if letter == last else letter)
    >>> cl.Product("ACGT", repeat=30).where(differs).size
    274521509459532

    States must be hashable, and the fewer there are the better. The functions are called once for
    each set of arguments, so must be pure.
    """

    def __init__(
        self,
        start: Hashable,
        step: Callable[[Any, Any, int], Hashable],
        end: Callable[[Any], Any] | None = None,
    ) -> None:
        _check_function(step, "step", "a state, a value and a position")
        if end is not None:
            _check_function(end, "end", "a state")
        try:
            hash(start)
        except TypeError as cause:
            raise TypeError(f"{unhashable(start, cause)}, and so must start") from None
        self._define(start, step, end)

    @property
    def start(self) -> Hashable:
        """What was given.

        >>> cl.Automaton(0, max).start
        0
        """
        start: Hashable = self._given[0]
        return start

    @property
    def step(self) -> Callable[[Any, Any, int], Hashable]:
        """What was given.

        >>> cl.Automaton(0, max).step
        <built-in function max>
        """
        step: Callable[[Any, Any, int], Hashable] = self._given[1]
        return step

    @property
    def end(self) -> Callable[[Any], Any] | None:
        """What was given.

        >>> cl.Automaton(0, max, bool).end
        <class 'bool'>
        """
        end: Callable[[Any], Any] | None = self._given[2]
        return end

    def _parts(self, name_of: Callable[[Any], Any]) -> tuple[Any, ...]:
        return self.start, name_of(self.step), None if self.end is None else name_of(self.end)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({listed(self._given[: 2 + (self.end is not None)])})"


def unhashable(state: object, cause: TypeError) -> str:
    return (
        f"{brief(state)} cannot be a state ({cause}); use tuples and frozensets: states must hash"
    )


@public
class Before(OfItems):
    """Whether, for each pair of items `(a, b)`, no b stands before an a.

    An item that is not in the object is fine. So these are the orders in which some tasks can be
    done, and `Before(*graph.edges)` gives those of a networkx graph.

    >>> tasks = cl.Permutations(["dig", "pour", "wire", "paint"])
    >>> tasks.where(cl.Before(("dig", "pour"), ("pour", "paint"), ("wire", "paint"))).size
    3
    """

    _format = 3

    def __init__(self, *pairs: Iterable[Any]) -> None:
        self._define(*map(_pair, pairs))

    @property
    def pairs(self) -> tuple[tuple[Any, Any], ...]:
        """Each as a tuple.

        >>> cl.Before(["a", "b"]).pairs
        (('a', 'b'),)
        """
        return self._given


def _pair(given: Any) -> tuple[Any, ...]:
    is_listed = is_sequence(given) and not isinstance(given, (str, bytes))
    pair = tuple(map(plain_number, bounded(values_of(given), "a pair"))) if is_listed else ()
    if len(pair) != 2:
        raise TypeError(
            "each argument of Before must be a pair, as in Before((a, b), (b, c)) or "
            f"Before(*pairs), not {brief(given)}"
        )
    if alike(*pair):
        raise ValueError(f"an item cannot come before itself, as the pair {brief(pair)} asks")
    return pair
