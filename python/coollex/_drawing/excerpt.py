"""Which objects of a family can be shown at once, and what can be said at once of its size."""

from __future__ import annotations

import math
from itertools import islice
from typing import NamedTuple

from .._core import Finder, LimitError, Listing, iterate, objects_at_a_glance, scientific
from .moves import Move
from .views import Entry, Object, View
from .words import counted

_HEAD, _TAIL = 6, 4
#: A family this small is printed in full.
_ALL = 16
#: How many symbols may be built, over all the rows of a table and of a gallery.
_TABLE_SYMBOLS = 10**6
_GALLERY_SYMBOLS = 10**7
#: The most in a gallery.
MOST_OBJECTS = 2000
_SLOW = "the first objects take time to find; show() finds them"


class Excerpt(NamedTuple):
    size: str
    head: list[Entry]
    tail: list[Entry]
    #: Whether objects are left out after `head`.
    has_gap: bool
    note: str = ""

    @property
    def entries(self) -> list[Entry]:
        return self.head + self.tail


def _describe(size: int | None, listing: Listing) -> str:
    if size is not None:
        return counted(size, "object")
    bounds = listing.log2_size()
    if bounds is None:
        return "size not counted, as that walks through every object"
    if listing.has_conditions:
        return "size not counted, as that takes time"
    # An open slice leaves out too few of so many to show, except by its step.
    step = abs(span.step) if (span := listing.quick_span()) else 1
    low, high = (bound * math.log10(2) - math.log10(step) for bound in bounds)
    if low == high:
        return f"about {scientific(low)} objects"
    return f"between 1e{math.floor(low)} and 1e{math.ceil(high)} objects"


def _rank_at(span: range | slice | None, position: int, listing: Listing) -> int | None:
    """Negative from the end of the whole family, and `None` where that is not known."""
    if not isinstance(span, slice):
        return position if span is None else span[position]
    if position < 0 and (size := listing.size(effort="quick")) is not None:
        position += size
    rank: int = span.start + position * span.step
    return rank if position >= 0 else None


class _Entries:
    """Objects with their ranks and moves. Unless `patient`, those that take no real time."""

    def __init__(self, view: View, size: int | None, patient: bool) -> None:
        self._view, self._size, self._find = view, size, Finder(view.whole, patient).find

    def at(self, positions: range, backward: bool = False) -> list[Entry]:
        """Those at these positions, up to the first slow one. `backward` starts from the last."""
        span, found = self._view.listing.quick_span(), []
        for position in reversed(positions) if backward else positions:
            rank = _rank_at(span, position, self._view.listing)
            if rank is None or (obj := self._find(rank)) is None:
                break
            # In a slice with another step, the next row is not what the move leads to.
            is_consecutive = span is None or span.step == 1
            move = self._moving(rank, obj) if is_consecutive else Move()
            if rank < 0 and self._size is not None:
                rank += self._size
            found.append(Entry(position, rank if rank >= 0 else None, obj, move))
        return self._as_the_cursor_has_them(found[::-1] if backward else found)

    def _as_the_cursor_has_them(self, entries: list[Entry]) -> list[Entry]:
        ranks = [it.rank for it in entries if it.move.marked and it.rank is not None]
        exact = self._view.shifts(range(ranks[0], ranks[-1] + 1)) if ranks else {}
        return [it._replace(move=exact[it.rank]) if it.rank in exact else it for it in entries]

    def _moving(self, rank: int, obj: Object) -> Move:
        if self._view.whole.width > 2 * _TABLE_SYMBOLS or not self._view.spec.moves:
            return Move()
        following = self._find(rank + 1)
        return Move() if following == self._view.first else self._view.moving(obj, following)


def _sizes(view: View, reach: int) -> tuple[int | None, int | None]:
    """The sizes of the family and of the whole family, if quick, looking `reach` objects ahead."""
    if view.listing.has_conditions:
        # Here no one can say beforehand what takes time.
        return view.listing.size(effort="glance"), None
    whole = view.whole.size(effort="quick")
    size = view.listing.size(effort="quick")
    if view.listing.is_counted_by_walking and (seen := view.listing.size(reach + 1)) <= reach:
        size = seen
    return size, size if view.listing.is_whole else whole


def _unmarked(view: View, first: int, objects: list[Object]) -> list[Entry]:
    """With conditions there is no Gray code, so nothing is marked as moving."""
    span = view.listing.quick_span()
    entries = []
    for position, obj in enumerate(objects, first):
        rank = _rank_at(span, position, view.listing)
        entries.append(Entry(position, None if rank is None or rank < 0 else rank, obj))
    return entries


def ends(view: View) -> Excerpt:
    """The first and last objects, as far as they take no real time."""
    listing, rows = view.listing, max(1, _TABLE_SYMBOLS // max(view.whole.width, 1))
    size, whole_size = _sizes(view, min(_ALL, rows))
    count = size if size is not None and size <= min(_ALL, rows) else min(_HEAD, rows)
    head, tail, has_room = [], [], rows >= _HEAD + _TAIL
    if listing.has_conditions:
        head = _unmarked(view, 0, objects_at_a_glance(listing, 0, count))
        if size is not None and len(head) == count < size and has_room:
            last = objects_at_a_glance(listing, size - _TAIL, _TAIL)
            tail = _unmarked(view, size - _TAIL, last) if len(last) == _TAIL else []
            tail = [entry._replace(position=entry.position - size) for entry in tail]
    elif count:
        entries = _Entries(view, whole_size, patient=False)
        head = entries.at(range(count))
        if not view.whole.walks and (has_room or not head):
            left = _TAIL if size is None else size - len(head)
            tail = entries.at(range(-min(_TAIL, left, rows), 0), backward=True)
    if size is not None and size.bit_length() <= 64:
        tail = [entry._replace(position=entry.position + size) for entry in tail]
    has_gap = len(head) + len(tail) != size
    return Excerpt(_describe(size, listing), head, tail, has_gap, _SLOW * (has_gap and not head))


def room_in_a_gallery(view: View) -> int:
    """For how many objects: fewer if they are huge."""
    return min(MOST_OBJECTS, max(1, _GALLERY_SYMBOLS // max(view.whole.width, 1)))


def too_many(advice: str) -> LimitError:
    return LimitError(f"a gallery holds at most {MOST_OBJECTS:,} objects; {advice}")


def cut_after(count: int) -> str:
    return f"cut short: the first {count:,} shown"


def start(view: View, limit: int) -> Excerpt:
    """The first `limit` objects, however long it takes to reach them."""
    if limit > MOST_OBJECTS and view.listing.size(MOST_OBJECTS + 1) > MOST_OBJECTS:
        raise too_many("lower the limit, or use plot() for the strip picture")
    limit = min(limit, room_in_a_gallery(view))
    if view.listing.has_conditions:
        head = _unmarked(view, 0, list(islice(iterate(view.listing, view.spec), limit)))
        count = len(head)
        size = count if count < limit else view.listing.size(effort="glance")
    else:
        size, whole_size = _sizes(view, limit)
        count = limit if size is None else min(limit, size)
        head = _Entries(view, whole_size, patient=True).at(range(count)) if count else []
    note = "" if count == size else cut_after(count)
    return Excerpt(_describe(size, view.listing), head, [], count != size, note)
