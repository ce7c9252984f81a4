"""The objects and captions that a user gives for a gallery."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from .._core import NotMember
from .._symbols.data import column_of, is_table, values_of
from .._symbols.equality import alike
from .excerpt import MOST_OBJECTS, Excerpt, cut_after, room_in_a_gallery, too_many
from .views import Entry, Object, View
from .words import counted, user_text

_LONGEST_CAPTION = 200


def excerpt_of(
    view: View, objects: Iterable[Any], captions: Iterable[object] | None, scored: type
) -> Excerpt:
    """`scored` is the class `Scored`, which belongs to a higher layer."""
    if isinstance(objects, scored) or _is_a_member(view, objects):
        raise TypeError("objects must be a collection of objects; put a single one in a list")
    room = room_in_a_gallery(view)
    codec = view.spec.codec
    rows = codec.checked_rows(codec.rows_of_table(objects)) if is_table(objects) else objects
    # Only as many are taken as can be shown, since an iterator may be making huge ones.
    given = _first(rows, room + 1, "objects")
    total = len(rows) if isinstance(rows, (list, tuple)) else None
    total = len(given) if len(given) <= room else total
    if (total or len(given)) > MOST_OBJECTS:
        raise too_many("choose fewer, or use plot_rows() for the strip picture")

    texts = None if captions is None else _captions(captions, total, len(given))
    entries = []
    for position, it in enumerate(given[:room]):
        result: Any = it if isinstance(it, scored) else None
        try:
            obj = _of_result(view, result) if result else _member(view, it)
        except (TypeError, ValueError) as cause:
            cause.add_note(f"It is the object at index {position} of those given.")
            raise
        caption = texts[position] if texts else _score_and_rank(result) if result else ""
        entries.append(Entry(position, None, obj, caption=caption))
    has_gap = len(given) > room
    size = f"more than {counted(room, 'object')}" if total is None else counted(total, "object")
    return Excerpt(f"a choice of {size}", entries, [], has_gap, cut_after(room) * has_gap)


def _is_a_member(view: View, objects: object) -> bool:
    """One that cannot be meant as a collection of them."""
    codec = view.spec.codec
    try:
        symbols = codec.symbols(objects)
    except (TypeError, ValueError):
        return False
    # With one symbol to a word, a list of one text is a word too.
    return len(symbols) > 1 and view.whole.contains(symbols)


def _first(values: Any, most: int, name: str) -> list[Any]:
    if isinstance(values, (str, bytes, Mapping)):
        raise TypeError(f"{name} must be a list or other iterable, not {type(values).__name__}")
    try:
        iterator = iter(values_of(values))
    except TypeError:
        raise TypeError(f"{name} must be iterable, not {type(values).__name__}") from None
    return list(islice(iterator, most))


def _captions(captions: Iterable[object], total: int | None, least: int) -> list[str]:
    if isinstance(captions, (set, frozenset)):
        raise TypeError("captions must be in the order of the objects, and a set has no order")
    given = _first(column_of(captions, "captions"), MOST_OBJECTS + 1, "captions")
    if len(given) < least or total not in (None, len(given)):
        have = counted(min(len(given), MOST_OBJECTS), "caption")
        want = f"at least {counted(least, 'object')}" if total is None else counted(total, "object")
        raise ValueError(f"{'more than ' * (len(given) > MOST_OBJECTS)}{have} given for {want}")
    return [user_text(caption, _LONGEST_CAPTION) for caption in given]


def _member(view: View, obj: object) -> Object:
    """The object over symbols, if it is in the family or slice."""
    spec, listing = view.spec, view.listing
    try:
        symbols = spec.codec.symbols(obj)
        if not listing.is_whole and not listing.contains(symbols):
            # This says why not.
            listing.position_of(symbols)
        return listing.object_of(symbols)
    except NotMember as cause:
        raise spec.absent(obj, cause) from None


def _of_result(view: View, result: Any) -> Object:
    pool = view.spec.pool
    if pool is not None and pool.has_equal_items and result.rank is not None:
        # Its items do not tell which of the equal ones were chosen, but its rank does.
        found = view.spec.listing.object_at(result.rank)
        if found and alike(found, result.object):
            return view.listing.object_at(result.rank)
        raise ValueError(
            "the pool has equal items, so a result is known only by its rank; call gallery on the "
            "very family or slice that gave it"
        )
    return _member(view, result.object)


def _score_and_rank(result: Any) -> str:
    score = (
        f"{result.score:.6g}" if isinstance(result.score, float) else user_text(result.score, 40)
    )
    return f"score {score}" + f", rank {user_text(result.rank, 40)}" * (result.rank is not None)
