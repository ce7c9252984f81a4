"""The contract of `range`, with ranks of any size: what every family is at bottom."""

from __future__ import annotations

import copy
import sys
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, pairwise, repeat
from typing import Any, Self, SupportsIndex, TypeVar, overload

from . import _storage, _text
from ._arguments import at_least, brief, brief_int, int_literal, integer, natural
from ._core import FamilyIterator, LimitError, Listing, NotMember
from ._memory import require_memory
from ._storage import Call

T = TypeVar("T", covariant=True)

_BYTES_PER_SLICE = 600


def length_of(ranks: range) -> int:
    """`len`, without its limit of `sys.maxsize`."""
    return (ranks[-1] - ranks[0]) // ranks.step + 1 if ranks else 0


class RankedSequence(Sequence[T]):
    #: The call that makes the whole family, with normalised arguments.
    _call: Call
    _listing: Listing
    #: `None` for a whole family, so that it need not be counted.
    _ranks: range | None = None
    _spelling: _text.Spelling

    def _define(self, call: Call, listing: Listing) -> None:
        self._call = call
        self._listing = listing
        self._spelling = self._spelling_of(listing)

    def _spelling_of(self, listing: Listing) -> _text.Spelling:
        return _text.Spelling(listing.width, listing.largest_symbol <= 9, padded=listing.padded)

    def _symbols(self, obj: object) -> _text.Symbols:
        """An object as the symbols of its word. Raises `TypeError` or `NotMember`."""
        return _text.symbols_of(obj, self._spelling)

    def _absent(self, obj: object, cause: NotMember) -> ValueError:
        return ValueError(f"{brief(obj)} is not in {self._brief()}: {cause}")

    def _brief(self) -> str:
        return self._name() if self._listing.width > 1000 else brief(self)

    def _name(self) -> str:
        return f"{self._call.name}(...)"

    @property
    def size(self) -> int:
        """The exact number of objects, computed on first use.

        >>> cl.DyckWords(50).size
        1978261657756160653623774456
        """
        return self._listing.size()

    def _size_takes_a_walk(self) -> bool:
        return self._ranks is None and self._listing.log2_size() is None

    def _size_if_countable(self) -> int | None:
        """The size, unless it would take a walk or is past the limit."""
        if self._size_takes_a_walk():
            return None
        try:
            return self.size
        except LimitError:
            return None

    @property
    def ranks(self) -> range:
        """The ranks that these objects have in the whole family.

        >>> cl.DyckWords(4)[2::3].ranks
        range(2, 14, 3)
        """
        return range(self.size) if self._ranks is None else self._ranks

    @property
    def random_access(self) -> bool:
        """Whether `rank` and `unrank` are fast. If not, they walk from the first object.

        >>> cl.DyckWords(4).random_access, cl.Necklaces(6, ones=3).random_access
        (True, False)
        """
        return not self._listing.walks

    def __len__(self) -> int:
        size = self._listing.size_at_most(sys.maxsize + 1)
        if size > sys.maxsize:
            raise OverflowError(f"{self._brief()} is too large for len(); use its size attribute")
        return size

    def __bool__(self) -> bool:
        return self._listing.size_at_most(1) == 1

    def __iter__(self) -> FamilyIterator[T]:
        return FamilyIterator(self, self._listing)

    def __reversed__(self) -> Iterator[T]:
        try:
            return iter(self[::-1])
        except LimitError:
            # Without a size there are no positions, so this is a plain iterator. It never ends.
            return accumulate(repeat(None), self._before, initial=self.predecessor(self[0]))

    def _before(self, obj: object, _: None) -> T:
        return self.predecessor(obj)

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: SupportsIndex | slice) -> T | Self:
        if isinstance(index, slice):
            return self._slice(index)
        given = integer(index, "an index")
        position = given + self.size if given < 0 else given
        found: T | None = self._listing.object_at(position) if position >= 0 else None
        if found is None:
            raise self._out_of_range("index", given)
        return found

    def unrank(self, rank: SupportsIndex) -> T:
        """The object of this rank, counted from 0.

        >>> cl.DyckWords(4).unrank(6)
        (1, 1, 0, 0, 1, 1, 0, 0)
        """
        position = rank if type(rank) is int else integer(rank, "a rank")
        found: T | None = self._listing.object_at(position) if position >= 0 else None
        if found is None:
            raise self._out_of_range("rank", position)
        return found

    def _out_of_range(self, what: str, position: int) -> IndexError:
        size = self._size_if_countable()
        total = "" if size is None else f", which has {brief_int(size)} objects"
        return IndexError(
            f"{what} {brief_int(position)} is out of range for {self._brief()}{total}"
        )

    def rank(self, obj: object) -> int:
        """The position of an object, counted from 0. A non-member is a `ValueError`.

        >>> cl.DyckWords(4).rank("(())(())")
        6
        """
        try:
            return self._listing.position_of(self._symbols(obj))
        except NotMember as cause:
            raise self._absent(obj, cause) from None

    def __contains__(self, obj: object) -> bool:
        try:
            symbols = self._symbols(obj)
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
            raise self._absent(value, NotMember(cause)) from None
        if (start, stop) != (0, None) and position not in range(self.size)[start:stop]:
            raise self._absent(value, NotMember("it lies outside start and stop"))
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
        return self._neighbour(obj, backward=False)

    def predecessor(self, obj: object) -> T:
        """The object before this one in the whole family. The last precedes the first.

        >>> cl.DyckWords(3).predecessor("101010")
        (1, 1, 0, 1, 0, 0)
        """
        return self._neighbour(obj, backward=True)

    def _neighbour(self, obj: object, backward: bool) -> T:
        try:
            found: T = self._listing.neighbour(self._symbols(obj), backward)
        except NotMember as cause:
            raise self._absent(obj, cause) from None
        return found

    def _slice(self, key: slice) -> Self:
        start, stop, step = (
            None if bound is None else integer(bound, "a slice bound")
            for bound in (key.start, key.stop, key.step)
        )
        if step == 0:
            raise ValueError("slice step cannot be zero")
        if not start and stop is None and step in (None, 1):
            return self
        ranks = self._ranks
        if ranks is None:
            # Bounds counted from the front need no more of the size than they reach.
            reach = stop if step is None or step > 0 else start
            if reach is None or (start or 0) < 0 or (stop or 0) < 0:
                ranks = range(self.size)
            else:
                ranks = range(self._listing.size_at_most(reach + 1))
        return self._select(ranks[start:stop:step])

    def _select(self, ranks: range) -> Self:
        """The objects with these ranks in the whole family, which has them all."""
        count = length_of(ranks)
        start, step = (ranks.start if count else 0), (ranks.step if count > 1 else 1)
        chosen = copy.copy(self)
        chosen._ranks = ranks
        chosen._listing = self._listing.select(start, abs(step), step < 0, count)
        if (start, step) == (0, 1):
            whole = self._listing.whole()
            if whole.size_at_most(count + 1) == count:
                chosen._ranks, chosen._listing = None, whole
        return chosen

    def _restricted_to(self, ranks: range) -> Self:
        """`_select`, for stored ranks, which may be anything."""
        if ranks:
            low, high = sorted((ranks[0], ranks[-1]))
            if low < 0 or self._listing.size_at_most(high + 1) <= high:
                raise ValueError(f"the stored ranks lie outside {self._brief()}")
        return self._select(ranks)

    def split(self, parts: SupportsIndex) -> list[Self]:
        """Cut into `parts` consecutive slices whose sizes differ by at most one.

        >>> cl.DyckWords(4).split(3)
        [DyckWords(4)[0:5], DyckWords(4)[5:10], DyckWords(4)[10:14]]
        """
        count = at_least(parts, 1, "parts")
        require_memory(count * _BYTES_PER_SLICE, lambda: f"a list of {brief_int(count)} slices")
        ranks = self.ranks
        each, extra = divmod(self.size, count)
        cuts = (part * each + min(part, extra) for part in range(count + 1))
        return [self._select(ranks[start:stop]) for start, stop in pairwise(cuts)]

    def _parameters(self) -> Hashable:
        """What tells whole families apart, except for a user's items."""
        name, args, keywords = self._call
        hashable = (tuple(arg.items()) if isinstance(arg, dict) else arg for arg in args)
        return name, *hashable, *keywords.items()

    def _has_items_of(self, other: Self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RankedSequence):
            return NotImplemented
        return (
            type(other) is type(self)
            and self._parameters() == other._parameters()
            and self._ranks == other._ranks
            and self._has_items_of(other)
        )

    def __hash__(self) -> int:
        return hash((self._parameters(), self._ranks))

    def __repr__(self) -> str:
        ranks = self._ranks
        if ranks is None:
            return str(self._call)
        if not ranks:
            return f"{self._call}[0:0]"
        stop = "" if ranks.stop < 0 else int_literal(ranks.stop)
        step = "" if ranks.step == 1 else f":{int_literal(ranks.step)}"
        return f"{self._call}[{int_literal(ranks.start)}:{stop}{step}]"

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        return _storage.restore_family, (_storage.FORMAT, *self._call, self._ranks)

    # The iterator class calls these.

    def _reduce_iterator(self, position: int) -> tuple[Any, ...]:
        return _storage.restore_iterator, (_storage.FORMAT, self, position)

    def _seekable(self, rank: SupportsIndex) -> int:
        position = integer(rank, "a rank")
        if position < 0 or self._listing.size_at_most(position) < position:
            raise self._out_of_range("rank", position)
        return position

    def _length_hint(self, position: int) -> Any:
        size = self._size_if_countable()
        return NotImplemented if size is None else size - position

    def _available(self, position: int, wanted: SupportsIndex, name: str) -> int:
        """How many of `wanted` objects lie from `position` on; perhaps more, to save a walk."""
        count = natural(wanted, name)
        if self._listing.walks and count * self._listing.width <= 2**24:
            return min(count, 2**24)
        return max(self._listing.size_at_most(position + count) - position, 0)
