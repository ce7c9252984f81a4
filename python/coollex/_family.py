"""What every family can do. Each method delegates to the layer that does its job."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self, SupportsFloat, SupportsIndex, TypeVar, cast, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._base.arguments import natural, thread_count
from ._core import (
    Cursor,
    FamilyIterator,
    Listing,
    NotMember,
    at_least,
    integer,
    iterate,
    require_memory,
    sample_objects,
    sample_rows,
    unrank_rows,
)
from ._drawing.gallery import Gallery
from ._rows import arrays, scattered
from ._runs.options import RunOptions
from ._scores import calls, conditions
from ._scores.binding import names_of
from ._scores.results import Distribution, Scored
from ._scores.values import ScoreLike
from ._spec import Spec
from ._storage import public, reduce_value
from ._symmetry import calls as symmetry
from ._values.lattice_path import LatticePath

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from distributed import Client
    from matplotlib.axes import Axes

T = TypeVar("T", covariant=True)
Result = TypeVar("Result")
Word = tuple[int, ...]

_BYTES_PER_SLICE = 800


class _NoInitial:
    def __repr__(self) -> str:
        return "..."


_NO_INITIAL: Any = _NoInitial()


def _one_rank(value: SupportsIndex, name: str) -> int:
    try:
        return integer(value, name)
    except TypeError as cause:
        if isinstance(value, str) or not isinstance(value, Iterable):
            raise
        raise TypeError(
            f"{cause}; use unrank_many(ranks) for several, or where to filter"
        ) from None


@public
class Family(Sequence[T]):
    """A lazy, immutable sequence of combinatorial objects, with the contract of `range`.

    It is the base of every family, for `isinstance` and type hints.

    >>> isinstance(cl.DyckWords(3)[1:], cl.Family)
    True
    """

    # Hidden from `get_type_hints`, which would look for `Spec` in `coollex`.
    if TYPE_CHECKING:
        #: A loop needs only the listing, so the rest may be left as a function and its arguments.
        _definition: Spec | tuple[Callable[..., Spec], tuple[Any, ...]]
        _listing: Listing

    def __init__(self) -> None:
        raise TypeError("Family is only a base class; make a DyckWords, a Subsets or another")

    @property
    def _spec(self) -> Spec:
        if not isinstance(spec := self._definition, Spec):
            define, arguments = spec
            self._spec = spec = define(*arguments)
        return spec

    @_spec.setter
    def _spec(self, spec: Spec) -> None:
        self._definition, self._listing = spec, spec.listing

    @property
    def size(self) -> int:
        """The exact number of objects, computed on first use.

        >>> cl.DyckWords(50).size
        1978261657756160653623774456
        """
        return self._listing.size()

    @property
    def ranks(self) -> range:
        """The ranks that these objects have in the whole family.

        >>> cl.DyckWords(4)[2::3].ranks
        range(2, 14, 3)
        """
        return self._listing.ranks()

    @property
    def random_access(self) -> bool:
        """Whether `rank` and `unrank` are fast. If not, they walk from the first object.

        >>> cl.DyckWords(4).random_access, cl.Necklaces(6, ones=3).random_access
        (True, False)
        """
        return not self._listing.walks

    def __len__(self) -> int:
        if self._listing.has_conditions and self._listing.is_counted_by_walking:
            raise TypeError(
                f"{self._spec.brief()} has no len(), since counting it tries every object; "
                "its size attribute does that"
            )
        size = self._listing.size(sys.maxsize + 1)
        if size > sys.maxsize:
            name = self._spec.brief()
            raise OverflowError(f"{name} is too large for len(); use its size attribute")
        return size

    def __bool__(self) -> bool:
        return not self._spec.is_empty()

    def __iter__(self) -> FamilyIterator[T]:
        return iterate(self._listing, self)

    def __reversed__(self) -> Iterator[T]:
        return iter(self[::-1])

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: SupportsIndex | slice) -> T | Self:
        if isinstance(index, slice):
            return self._with(self._listing.slice(index))
        given = index if type(index) is int else _one_rank(index, "an index")
        found: T | None = self._listing.object_at(given)
        if found is None:
            raise self._spec.out_of_range("index", given)
        return found

    def unrank(self, rank: SupportsIndex) -> T:
        """The object of this rank, counted from 0.

        >>> cl.DyckWords(4).unrank(6)
        (1, 1, 0, 0, 1, 1, 0, 0)
        """
        position = rank if type(rank) is int else _one_rank(rank, "a rank")
        found: T | None = self._listing.object_at(position) if position >= 0 else None
        if found is None:
            raise self._spec.out_of_range("rank", position)
        return found

    def rank(self, obj: object) -> int:
        """The position of an object, counted from 0. A non-member is a `ValueError`.

        >>> cl.DyckWords(4).rank("(())(())")
        6
        """
        spec = self._spec
        try:
            return spec.listing.position_of(spec.codec.symbols(obj))
        except NotMember as cause:
            raise spec.absent(obj, cause) from None

    def __contains__(self, obj: object) -> bool:
        try:
            symbols = self._spec.codec.symbols(obj)
        except (TypeError, NotMember):
            return False
        return self._listing.contains(symbols)

    def index(self, value: object, start: int = 0, stop: int | None = None) -> int:
        """Like `rank`, but a value of the wrong type is a `ValueError` too, as with `range`.

        >>> cl.Combinations(4, 2).index((1, 1, 0, 0))
        5
        """
        try:
            position = self.rank(value)
        except TypeError as cause:
            if value in self:
                raise
            raise self._spec.absent(value, cause) from None
        if (start, stop) != (0, None) and position not in range(self.size)[start:stop]:
            raise self._spec.absent(value, "it lies outside start and stop")
        return position

    def count(self, value: object) -> int:
        """1 for a member, else 0.

        >>> cl.DyckWords(2).count("()()"), cl.DyckWords(2).count("))((")
        (1, 0)
        """
        return int(value in self)

    def successor(self, obj: object) -> T:
        """The next object of the whole family, by rule. The first follows the last.

        >>> cl.DyckWords(3).successor("110100")
        (1, 0, 1, 0, 1, 0)
        """
        return cast(T, self._spec.neighbour(obj, backward=False))

    def predecessor(self, obj: object) -> T:
        """The object before this one in the whole family. The last precedes the first.

        >>> cl.DyckWords(3).predecessor("101010")
        (1, 1, 0, 1, 0, 0)
        """
        return cast(T, self._spec.neighbour(obj, backward=True))

    def split(self, parts: SupportsIndex) -> list[Self]:
        """Cut into `parts` consecutive slices whose sizes differ by at most one.

        >>> cl.DyckWords(4).split(3)
        [DyckWords(4)[0:5], DyckWords(4)[5:10], DyckWords(4)[10:14]]
        """
        count = at_least(parts, 1, "parts")
        require_memory(count, _BYTES_PER_SLICE, "a list of {} slices")
        each, extra = divmod(self.size, count)
        cuts = pairwise(part * each + min(part, extra) for part in range(count + 1))
        return [self[start:stop] for start, stop in cuts]

    def _with(self, listing: Listing) -> Self:
        if listing is self._listing:
            return self
        return self._with_spec(self._spec._replace(listing=listing))

    def _with_spec(self, spec: Spec) -> Self:
        other = self.__copy__()
        other._spec = spec
        return other

    def _restricted_to(self, ranks: range) -> Self:
        """The objects of these stored ranks, which may be anything."""
        if ranks:
            low, high = sorted((ranks[0], ranks[-1]))
            if low < 0 or self._listing.size(high + 1) <= high:
                raise ValueError(f"the stored ranks lie outside {self._spec.brief()}")
        return self._with(self._listing.select(ranks))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Family):
            return NotImplemented
        return type(other) is type(self) and self._spec.is_same_as(other._spec)

    def __hash__(self) -> int:
        return self._spec.hash()

    def __repr__(self) -> str:
        return repr(self._spec)

    def _as_instance_of(self, cls: type[Self]) -> Self:
        twin = object.__new__(cls)
        twin.__dict__.update(self.__dict__)
        return twin

    def __copy__(self) -> Self:
        twin = self._as_instance_of(type(self))
        if type(state := object.__getstate__(self)) is tuple:
            for slot, value in state[1].items():
                setattr(twin, slot, value)
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        return reduce_value(self, *self._spec.stored(), own=("_definition", "_listing"))

    def to_numpy(
        self,
        *,
        encoding: str = "word",
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
        threads: SupportsIndex | None = None,
    ) -> NDArray[Any]:
        """All objects as one C-contiguous array, a row each.

        `encoding` is "word", "positions" (of the ones), "bitmask", "counts" (of a selection) or,
        for trees, "parents", "degrees", "depths" or "children". `out` implies its own dtype.
        `threads=None` uses the cores available.

        >>> cl.Combinations(3, 1).to_numpy()
        array([[0, 1, 0],
               [0, 0, 1],
               [1, 0, 0]], dtype=uint8)
        """
        if dtype is None and isinstance(out, np.ndarray):
            dtype = out.dtype
        row = arrays.row_format(self._spec, encoding, dtype)
        return arrays.whole(self._spec, row, out, thread_count(threads))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a family holds no array, so making one is always a copy")
        return self.to_numpy(dtype=dtype)

    def to_pandas(self, *, threads: SupportsIndex | None = None) -> Any:
        """A pandas `DataFrame` with a column for each cell of a row, which `rank_many` reads back.

        Each column has the type of its own pool. Strings are categorical, and padding is missing.

        >>> cl.Product({"size": [8, 16], "kind": ["dense"]}).to_pandas()
           size   kind
        0     8  dense
        1    16  dense
        """
        from ._rows.tables import to_pandas

        return to_pandas(self._spec, thread_count(threads))

    def to_bitmasks(self, *, threads: SupportsIndex | None = None) -> NDArray[np.uint64]:
        """Bit words or subsets of up to 64 positions as `uint64`, position i in bit i.

        >>> cl.Combinations(3, 1).to_bitmasks()
        array([2, 4, 1], dtype=uint64)
        """
        row = arrays.bitmask_format(self._spec)
        return arrays.whole(self._spec, row, None, thread_count(threads))

    def batches(
        self,
        rows: SupportsIndex | None = None,
        *,
        encoding: str = "word",
        dtype: DTypeLike | None = None,
        reuse: bool = False,
        progress: bool = False,
    ) -> Iterator[NDArray[Any]]:
        """The rows of `to_numpy`, `rows` at a time; by default as many as fit in 512 KiB.

        With `reuse=True` every batch is written over the one before, which is faster.

        >>> [batch.shape for batch in cl.DyckWords(4).batches(6)]
        [(6, 8), (6, 8), (2, 8)]
        """
        row = arrays.row_format(self._spec, encoding, dtype)
        return arrays.batches(self._spec, row, arrays.batch_rows(row, rows), reuse, progress)

    def rank_many(
        self,
        rows: Iterable[Any],
        *,
        encoding: str = "word",
        missing: SupportsIndex | None = None,
        threads: SupportsIndex | None = None,
    ) -> NDArray[Any]:
        """The rank of each row: `int64` while the size fits that, else Python ints.

        `rows` is an array like those of `to_numpy`, or a list of objects. With `missing`, that
        is the rank of a row that is no member.

        >>> cl.DyckWords(3).rank_many(["()()()", "((()))"])
        array([2, 4])
        """
        return scattered.rank_many(self._spec, rows, encoding, missing, thread_count(threads))

    def unrank_many(
        self,
        ranks: Iterable[SupportsIndex],
        *,
        encoding: str = "word",
        dtype: DTypeLike | None = None,
        threads: SupportsIndex | None = None,
    ) -> NDArray[Any]:
        """The row of each rank.

        >>> cl.DyckWords(3).unrank_many([4, 2])
        array([[1, 1, 1, 0, 0, 0],
               [1, 0, 1, 0, 1, 0]], dtype=uint8)
        """
        workers, row = thread_count(threads), arrays.row_format(self._spec, encoding, dtype)
        return unrank_rows(
            self._listing, row, scattered.positions(self._spec, ranks, workers), workers
        )

    def sample(self, count: SupportsIndex, *, rng: Any = None, replace: bool = False) -> list[T]:
        """`count` exactly uniform objects. `rng` is whatever `np.random.default_rng` takes.

        >>> trees = cl.OrderedTrees(1000).sample(3, rng=0)
        >>> [len(tree) for tree in trees]
        [1000, 1000, 1000]
        """
        draw = scattered.draw(self._spec, count, rng, replace)
        return sample_objects(self._listing, draw)

    def sample_numpy(
        self,
        count: SupportsIndex,
        *,
        rng: Any = None,
        replace: bool = False,
        encoding: str = "word",
        dtype: DTypeLike | None = None,
        threads: SupportsIndex | None = None,
    ) -> NDArray[Any]:
        """The objects of `sample` as rows. The result does not depend on `threads`.

        >>> cl.DyckWords(30).sample_numpy(1000, rng=0).shape
        (1000, 60)
        """
        workers, row = thread_count(threads), arrays.row_format(self._spec, encoding, dtype)
        draw = scattered.draw(self._spec, count, rng, replace)
        return sample_rows(self._listing, row, draw, workers)

    @property
    def statistics(self) -> tuple[str, ...]:
        """The names that are scores of this family.

        >>> cl.BinaryTrees(3).statistics
        ('height', 'leaves', 'root_degree', 'path_length')
        """
        return names_of(self._spec)

    def statistic(
        self, name: ScoreLike, obj_or_rows: Any, *, threads: SupportsIndex | None = None
    ) -> Any:
        """The score of one object as a number, or of each row as an array.

        A score is a name in `statistics`, a `Linear`, `Quadratic`, `Adjacent`, `Occurrences`,
        `Relation`, `Automaton`, `Before` or `Each`, or a function that takes an array of rows and
        gives a number for each.

        >>> words = cl.DyckWords(4)
        >>> words.statistic("area", "11010010"), words.statistic("height", words[:3].to_numpy())
        (2, array([3, 3, 3]))
        """
        return calls.statistic(self._spec, name, obj_or_rows, threads)

    def scores(
        self,
        score: ScoreLike,
        *,
        out: NDArray[Any] | None = None,
        threads: SupportsIndex | None = None,
    ) -> NDArray[Any]:
        """The score of every object in rank order, as `int64` or `float64`.

        >>> cl.DyckWords(3).scores("area")
        array([1, 2, 0, 1, 3])
        """
        return calls.scores(self._spec, score, out, thread_count(threads))

    def largest(
        self,
        score: ScoreLike,
        count: SupportsIndex = 1,
        *,
        ranks: bool = True,
        threads: SupportsIndex | None = None,
        progress: bool = False,
        executor: Executor | Client | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        key: object = None,
    ) -> list[Scored[T]]:
        """The `count` objects with the largest scores, best first; ties go to the lower rank.

        It is exact, but leaves out what a bound shows cannot win. Under conditions, to rank the
        winners can be far harder than to find them: with `ranks=False` each rank is `None`.

        A plain function is given a 2-D array with many objects as its rows, and gives a number for
        each row. `Each(func)` is given one object at a time. The other keywords are those of
        `map_reduce`, and `threads`.

        >>> cl.Subsets([5, 1, 3], 2).largest("sum")
        [Scored(score=8, rank=1, object=(5, 3))]
        """
        options = RunOptions(threads, progress, executor, checkpoint, key)
        return calls.best(self, score, count, True, ranks, options)

    def smallest(
        self,
        score: ScoreLike,
        count: SupportsIndex = 1,
        *,
        ranks: bool = True,
        threads: SupportsIndex | None = None,
        progress: bool = False,
        executor: Executor | Client | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        key: object = None,
    ) -> list[Scored[T]]:
        """Like `largest`, for the smallest scores.

        >>> cl.Subsets([5, 1, 3], 2).smallest("sum")
        [Scored(score=4, rank=0, object=(1, 3))]
        """
        options = RunOptions(threads, progress, executor, checkpoint, key)
        return calls.best(self, score, count, False, ranks, options)

    def distribution(
        self,
        *scores: ScoreLike,
        threads: SupportsIndex | None = None,
        progress: bool = False,
        executor: Executor | Client | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        key: object = None,
    ) -> Distribution:
        """How many objects have each value, or each tuple of values. See also `largest`.

        The values must be whole, or come from decimal weights such as prices.

        >>> dict(cl.DyckWords(4).distribution("peaks"))
        {1: 1, 2: 6, 3: 6, 4: 1}
        """
        options = RunOptions(threads, progress, executor, checkpoint, key)
        return calls.distribution(self, scores, options)

    def where(
        self,
        score: ScoreLike,
        *,
        min: SupportsFloat | None = None,
        max: SupportsFloat | None = None,
        equals: SupportsFloat | None = None,
        tolerance: SupportsFloat | None = None,
    ) -> Self:
        """The objects whose score lies within the bounds, as a family in the same order.

        Bounds are inclusive and widened by `tolerance`, which by default covers the rounding of
        real scores. Calls can be chained.

        A plain function is given a 2-D array with many objects as its rows, and gives a value for
        each row. `Each(func)` is given one object at a time. Both are tried on every object, while
        a `Relation`, an `Automaton` or a `Before` is counted. A score of bools needs no bounds.

        >>> low = cl.DyckWords(30).where("height", max=3)
        >>> low.size, low.rank(low[10**9])
        (956722026041, 1000000000)
        """
        bounds = {"min": min, "max": max, "equals": equals, "tolerance": tolerance}
        return self._with_spec(conditions.where(self._spec, score, bounds))

    def _with_stored_condition(self, score: object, bounds: dict[str, Any], *steps: Any) -> Self:
        return self._with_spec(conditions.restored(self._spec, score, bounds, *steps))

    def up_to(self, *symmetries: object) -> Self:
        """One object of each orbit: the first in lex order. The result is in lex order, and walks.

        A symmetry is "rotation", "reversal", a permutation `p` of the positions of x (whose image
        is `x[p]`), a 2-D array of those, or a mapping that exchanges some items. Together they
        generate the group. For a selection, the positions are those of its pool.

        >>> bracelets = cl.Product("rg", repeat=4).up_to("rotation", "reversal")
        >>> ["".join(beads) for beads in bracelets]
        ['rrrr', 'rrrg', 'rrgg', 'rgrg', 'rggg', 'gggg']
        >>> bracelets.scores("orbit_size")
        array([1, 4, 4, 2, 4, 1])
        """
        return self._with_spec(symmetry.up_to(self._spec, symmetries))

    def canonical(
        self, obj_or_rows: Any, *, encoding: str = "word", threads: SupportsIndex | None = None
    ) -> Any:
        """The representative of an object of the family that `up_to` was called on, or of each row.

        >>> cl.Subsets(6, 2).up_to("rotation").canonical((1, 5))
        (0, 2)
        """
        return symmetry.canonical(self._spec, obj_or_rows, encoding, thread_count(threads))

    def cursor(self, *, swaps: bool = False, cyclic: bool = False) -> Cursor[T]:
        """Stand on the first object, and yield the `size - 1` moves that lead through the others.

        Each move takes constant time at any length. For words it is `(source, target)`, meaning
        `w.insert(target, w.pop(source))`; with `swaps=True`, one or two `(cleared, set)` pairs of
        bit positions. `BinaryStrings` yield `(target, flip)`, products `(position, index)`, and
        trees pulls or link writes. With `cyclic=True` one more move leads back to the first object.

        >>> list(cl.Combinations(3, 1).cursor()), list(cl.Combinations(3, 1).cursor(swaps=True))
        ([(2, 0), (2, 0)], [((1, 2),), ((2, 0),)])
        """
        return self._spec.cursor(swaps, cyclic)

    def map_reduce(
        self,
        func: Callable[[NDArray[Any], int], Result],
        combine: Callable[[Result, Result], Result],
        *,
        initial: Result = _NO_INITIAL,
        rows: SupportsIndex | None = None,
        encoding: str = "word",
        dtype: DTypeLike | None = None,
        executor: Executor | Client | None = None,
        progress: bool = False,
        checkpoint: str | os.PathLike[str] | None = None,
        key: object = None,
    ) -> Result:
        """Call `func(rows, start)` on each of the `batches`, and fold the results in rank order.

        `start` is the batch's first rank. `combine` must be associative, and may mutate its
        arguments. Its calls are grouped in the same way on every executor and across a resume, so
        even floats come out the same. An empty family needs `initial`.

        `executor` is a `concurrent.futures.Executor` or a Dask `Client`; `None` runs in this
        process. `checkpoint` names a file that is written about once a second and deleted on
        success. The same call resumes from it if the slice, `rows`, `encoding`, `dtype`, both
        functions' qualified names and `key` all match. It is a pickle: trust it as you would code.

        >>> import operator
        >>> def starts_with_a_hill(rows, start):
        ...     return int((rows[:, 1] == 0).sum())
        >>> cl.DyckWords(10).map_reduce(starts_with_a_hill, operator.add)
        4862
        >>> cl.DyckWords(4).map_reduce(lambda rows, start: [start], operator.add, rows=6)
        [0, 6, 12]
        """
        from ._runs.map_reduce import MapReduce
        from ._runs.run import run

        count = arrays.batch_rows(arrays.row_format(self._spec, encoding, dtype), rows)
        job = MapReduce(self, func, combine, count, arrays.layout_of(encoding, dtype))
        given = () if initial is _NO_INITIAL else (initial,)
        return cast(Result, run(job, given, RunOptions(1, progress, executor, checkpoint, key)))

    def to_dask(
        self,
        rows: SupportsIndex | None = None,
        *,
        encoding: str = "word",
        dtype: DTypeLike | None = None,
    ) -> Any:
        """The rows as a lazy Dask array, `rows` to a chunk; by default as many as fit in 32 MiB.

        More than 100,000 chunks are refused: take a slice, or use `map_reduce`.

        >>> words = cl.DyckWords(4).to_dask(6)
        >>> words.chunks
        ((6, 6, 2), (8,))
        >>> words.sum(axis=0).compute().tolist()
        [14, 9, 9, 7, 7, 5, 5, 0]
        """
        from ._runs.dask_array import dask_array

        count = None if rows is None else at_least(rows, 1, "rows")
        return dask_array(self, self._spec, count, arrays.layout_of(encoding, dtype))

    def format(self, word: object, style: str = "digits") -> str:
        """A member as text: "digits", "brackets", "steps" (letters) or "rises".

        >>> words = cl.MotzkinWords(3)
        >>> [words.format((2, 1, 0), style) for style in ("digits", "brackets", "steps", "rises")]
        ['210', '(.)', 'UFD', '1 0 -1']
        """
        return self._spec.format(word, style)

    def parse(self, text: str, style: str | None = None) -> T:
        """The member that `text` stands for. Only the style "rises" has to be named.

        >>> cl.MotzkinWords(3).parse("(.)"), cl.DyckWords(1).parse("1 -1", "rises")
        ((2, 1, 0), (1, 0))
        """
        return cast(T, self._spec.parse(text, style))

    def __str__(self) -> str:
        from ._drawing import table

        return table.text(self._spec)

    def _repr_html_(self) -> str:
        from ._drawing import table

        return table.html(self._spec)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        # Unlike `_repr_pretty_`, this leaves the families inside a list as their short `repr`.
        return {"text/plain": str(self)}

    def path(self, word: object) -> LatticePath:
        """A member as a `LatticePath`. A tree gives the path of its Dyck word.

        >>> cl.DyckWords(3).path("(())()").heights
        (0, 1, 2, 1, 0, 1, 0)
        """
        if self._spec.steps is None:
            raise ValueError(f"the words of {self._spec.brief()} are not lattice paths")
        return LatticePath._of_word(self._spec.word(word), self._spec.steps)

    def show(self, limit: SupportsIndex = 48) -> Gallery:
        r"""A gallery of the first `limit` objects: pictures in a notebook, text anywhere else.

        >>> cl.DyckWords(2).show()
        DyckWords(2): 2 objects
        <BLANKLINE>
        0: 1|0[1]0    1: 1 1 0 0
                          /\
           /\/\          /  \
        <BLANKLINE>
        [ ]: the symbol that moves next; |: where it goes
        """
        from ._drawing.excerpt import start

        return Gallery._of(self._spec, lambda view: start(view, natural(limit, "limit")))

    def gallery(self, objects: Iterable[Any], captions: Iterable[object] | None = None) -> Gallery:
        r"""A gallery of any members, or of `Scored` results, with a caption for each if given.

        >>> words = cl.DyckWords(2)
        >>> words.gallery(words.largest("area"))
        DyckWords(2): a choice of 1 object
        <BLANKLINE>
        score 1, rank 1
        1 1 0 0
         /\
        /  \
        """
        from ._drawing.chosen import excerpt_of

        return Gallery._of(self._spec, lambda view: excerpt_of(view, objects, captions, Scored))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the strip picture, one column per word, on `ax` or in a new figure.

        Each symbol has a colour, and a subset is drawn over its pool. Returns the axes.

        >>> cl.DyckWords(4).plot().images[0].get_array().shape
        (8, 14)
        """
        from ._drawing import strip

        return strip.plot_family(self._spec, ax)
