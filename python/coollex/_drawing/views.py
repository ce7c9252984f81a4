"""What each kind of family shows of an object: its word, what moves next, and its pictures."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import int_literal
from .._core import Cursor, MoveKind, TreeKind, brief_int
from .._spec import Picture, Spec
from .._symbols.pool import Pool, length_of
from .._symbols.pools import Pools
from . import beads, moves, shapes, terminal
from .moves import Move
from .path_layout import MOST_STEPS, path_scene
from .scene import Scene, cut_note
from .tree_layout import MOST_NODES
from .tree_scene import tree_scene
from .words import Token, item_name, quote, shorten, tokens_of, user_text

#: A tuple of symbols, or a tree.
Object = Any
#: Lines of text, and a note on what they leave out.
Drawing = tuple[list[str], str]
_Levels = tuple[NDArray[Any], Callable[[Any], str]]

_SKETCH_LENGTH = 32
_MOST_COLUMNS = 12
#: The number of heights that a bar of a product can have.
_FINEST = 840
_ARROW = Token("→")


class Entry(NamedTuple):
    #: Its index among the objects shown; negative from the end of a family.
    position: int
    #: Its rank in the whole family, if known.
    rank: int | None
    obj: Object
    #: What leads to the next object.
    move: Move = Move()
    #: Stands in place of its position.
    caption: str | None = None


def _short_call(name: str, args: Sequence[Any], keywords: dict[str, Any]) -> str:
    given = [*map(quote, args), *(f"{key}={quote(value)}" for key, value in keywords.items())]
    return f"{name}({shorten(', '.join(given), 100, end=20)})"


def _short_subscript(spec: Spec) -> str:
    """Rounded, the ends of a short slice far out would look the same; so it gives its length."""
    span = spec.listing.quick_span()
    if not isinstance(span, range) or not span or brief_int(span.start) == int_literal(span.start):
        return spec.subscript(brief_int)
    step = "" if span.step == 1 else f":{brief_int(span.step)}"
    return f"[{brief_int(span.start)}:{step}][:{brief_int(length_of(span))}]"


class View:
    """Words as bars. Objects are over symbols here, since equal items would be ambiguous."""

    heading = "word"
    #: What the mark means, and the sign that comes with it.
    legend = "the symbol that moves next; |: where it goes"
    #: Pixels per unit of a scene, in a table and in a gallery.
    units = 9.0, 11.0
    has_shifts = True

    def __init__(self, spec: Spec) -> None:
        self.spec, self.listing = spec, spec.listing.without_items()
        self.whole = self.listing.whole()

    @cached_property
    def first(self) -> Object:
        """The first object of the whole family."""
        return self.whole.object_at(0)

    def title(self) -> str:
        """Like `repr`, but short whatever the parameters are."""
        steps = (
            "indices" if step is None else _short_call(*step.call)
            for step in self.spec.derivation()
        )
        calls = [_short_call(*self.spec.origin().call), *steps]
        if len(calls) > 2 and len(".".join(calls)) > 200:
            calls[1:-1] = ["…"]
        return ".".join(calls) + _short_subscript(self.spec)

    def word(self, obj: Object) -> Sequence[int]:
        return cast("Sequence[int]", obj)

    def name(self, symbol: int) -> str:
        pool = self.spec.pool_of_symbols
        return str(symbol) if pool is None or pool.own_symbols else item_name(pool.items[symbol])

    def tokens(self, entry: Entry) -> list[Token]:
        return tokens_of(self.word(entry.obj), entry.move.marked, self.name, entry.move.gap)

    @property
    def headings(self) -> list[str]:
        """Of the columns that a table has for an object."""
        return [self.heading]

    def cells(self, entry: Entry) -> list[list[Token]]:
        return [self.tokens(entry)]

    def levels(self, rows: NDArray[Any]) -> _Levels:
        """What a strip picture shades, and the name of each such number."""
        return rows, self.name

    def moving(self, obj: Object, following: Object) -> Move:
        return moves.shifted(self.word(obj), self.word(following), self.spec.order == "coolk")

    def shifts(self, ranks: range) -> dict[int, Move]:
        """The cursor's own moves from these ranks, if it is quick to get there.

        Several shifts may give the same word, and only the cursor knows which is the rule's.
        """
        whole = self.whole
        has_cursor = self.has_shifts and whole.has_one_content and not whole.walks
        if not (has_cursor and whole.is_quick_to_reach(ranks[0])):
            return {}
        cursor = Cursor[Object](whole.select(range(ranks.start, ranks.stop + 1)), MoveKind.SHIFTS)
        return {rank: moves.shift(*move) for rank, move in zip(ranks, cursor, strict=True)}

    def key(self, entries: Sequence[Entry]) -> Scene | None:
        """What the colours of the pictures mean, if they have any."""
        return None

    def scenes(self, entries: Sequence[Entry], small: bool) -> list[Scene]:
        return [self._scene(entry, small) for entry in entries]

    def _bars(self, entry: Entry) -> tuple[Sequence[int], int]:
        """The heights of the first few, and the greatest that one may have."""
        return entry.obj[: shapes.MOST_BARS], self.listing.largest_symbol

    def _scene(self, entry: Entry, small: bool) -> Scene:
        scene = shapes.bars_scene(*self._bars(entry), entry.move.marked, entry.move.gap)
        scene.note = cut_note(shapes.MOST_BARS, len(entry.obj), "symbols")
        return scene

    def sketches(self, entries: Sequence[Entry]) -> list[str]:
        """A picture of each in one line of text; empty where it would not fit."""
        if self.listing.width > _SKETCH_LENGTH:
            return [""] * len(entries)
        return [self._sketch(entry) for entry in entries]

    def _sketch(self, entry: Entry) -> str:
        return terminal.sparkline(*self._bars(entry))

    def drawings(self, entries: Sequence[Entry]) -> list[Drawing]:
        return [([sketch] if sketch else [], "") for sketch in self.sketches(entries)]


class _BinaryStringView(View):
    legend = "the symbol that moves next, and may flip on the way; |: where it goes"
    has_shifts = False

    def moving(self, obj: Object, following: Object) -> Move:
        return moves.of_first_bit(obj)


class _YoungView(View):
    heading = "parts"
    units = 7.0, 11.0

    def _scene(self, entry: Entry, small: bool) -> Scene:
        return shapes.young_scene(entry.obj)

    def drawings(self, entries: Sequence[Entry]) -> list[Drawing]:
        if max(self.listing.largest_symbol, self.listing.width) > shapes.MOST_BOXES:
            return super().drawings(entries)
        return [(["●" * part for part in entry.obj], "") for entry in entries]


class _RingView(View):
    units = 13.0, 20.0

    @property
    def _kinds(self) -> int:
        pool = self.spec.pool_of_symbols
        return pool.size if pool else self.listing.largest_symbol + 1

    def _number(self, symbol: int) -> int:
        """Its place among the family's symbols, which may be any ints."""
        pool = self.spec.pool_of_symbols
        return bisect_left(pool.items, symbol) if pool and pool.own_symbols else symbol

    def _beads(self, entries: Sequence[Entry]) -> dict[int, beads.Bead]:
        """By symbol, for those that are drawn."""
        symbols = sorted({symbol for entry in entries for symbol in entry.obj[: beads.MOST_BEADS]})
        names = {self._number(symbol): self.name(symbol) for symbol in symbols}
        return dict(zip(symbols, beads.beads_for(names, self._kinds), strict=True))

    def key(self, entries: Sequence[Entry]) -> Scene | None:
        return beads.key_scene(list(self._beads(entries).values()))

    def scenes(self, entries: Sequence[Entry], small: bool) -> list[Scene]:
        bead_of = self._beads(entries)
        return [
            beads.ring_scene(
                [bead_of[symbol] for symbol in obj[: beads.MOST_BEADS]], len(obj), marked, gap
            )
            for _, _, obj, (marked, gap, _), _ in entries
        ]

    def _sketch(self, entry: Entry) -> str:
        numbers = list(map(self._number, entry.obj))
        if self._kinds > 2:
            return terminal.sparkline(numbers, self._kinds - 1)
        return "".join("○●"[number] for number in numbers)


class _BlockView(_RingView):
    """Items stand in a ring, each in the colour of its block."""

    heading = "blocks"

    def tokens(self, entry: Entry) -> list[Token]:
        items, word = cast(Pool, self.spec.pool).items, np.array(entry.obj, np.int64)
        positions = np.argsort(word, kind="stable")
        # A bar stands between two blocks, as the position -1.
        spelled = np.insert(positions, np.flatnonzero(np.diff(word[positions])) + 1, -1).tolist()
        return tokens_of(spelled, (), lambda it: "|" if it < 0 else item_name(items[it]))

    _sketch = View._sketch


class _ProductView(View):
    """A bar is as high as its item is far on in its own pool. Named pools have a column each."""

    heading = "items"
    legend = "the item that changes next"

    @property
    def _pools(self) -> Pools:
        return cast(Pools, self.spec.pool)

    @property
    def _has_columns(self) -> bool:
        return 0 < len(self._pools.names or ()) <= _MOST_COLUMNS

    @property
    def headings(self) -> list[str]:
        names = self._pools.names or ()
        return [user_text(it, 24) for it in names] if self._has_columns else super().headings

    def cells(self, entry: Entry) -> list[list[Token]]:
        if not self._has_columns:
            return super().cells(entry)
        return [
            [Token(self.name(it), 1, at in entry.move.marked)] for at, it in enumerate(entry.obj)
        ]

    def tokens(self, entry: Entry) -> list[Token]:
        if not self._has_columns:
            return super().tokens(entry)
        names = self.headings
        return tokens_of(
            range(len(names)),
            entry.move.marked,
            lambda at: f"{names[at]}={self.name(entry.obj[at])}",
        )

    def levels(self, rows: NDArray[Any]) -> _Levels:
        if not any(self._pools.given_starts):
            return rows, self.name
        return rows - np.array(self._pools.starts[: rows.shape[1]]), "item {}".format

    def moving(self, obj: Object, following: Object) -> Move:
        changed = np.flatnonzero(np.array(obj) != np.array(following)).tolist()
        return Move(tuple(changed) if len(changed) == 1 else ())

    def _bars(self, entry: Entry) -> tuple[Sequence[int], int]:
        pools = self._pools
        each = zip(entry.obj[: shapes.MOST_BARS], pools.starts, pools.by_position, strict=False)
        tops = [_FINEST * (it - start) // max(pool.size - 1, 1) for it, start, pool in each]
        return tops, _FINEST


class SubsetView(View):
    """Pictures show the pool. The items over one have braces, or they would read as its axis."""

    legend = "the items that leave next; →: those that enter"
    has_shifts = False

    def __init__(self, spec: Spec) -> None:
        super().__init__(spec)
        self.heading = "subset" if self._most_often == 1 else "selection"

    @property
    def pool(self) -> int:
        return self.spec.pool.size if self.spec.pool else 0

    def tokens(self, entry: Entry) -> list[Token]:
        chosen = super().tokens(entry) if entry.obj else []
        return [Token("{"), *chosen, Token("}"), *self._entering(entry)]

    def cells(self, entry: Entry) -> list[list[Token]]:
        return [super().tokens(entry) + self._entering(entry)]

    def _entering(self, entry: Entry) -> list[Token]:
        names = [Token(self.name(symbol)) for symbol in entry.move.entering]
        return [_ARROW] * bool(names) + names

    def moving(self, obj: Object, following: Object) -> Move:
        staying = set(following)
        leaving = tuple(place for place, symbol in enumerate(obj) if symbol not in staying)
        return Move(leaving, entering=tuple(sorted(staying.difference(obj))))

    def _counts(self, entry: Entry, each: int) -> list[int]:
        """How many are chosen of every `each` items."""
        chosen = np.array(entry.obj, np.int64) // each
        counts: list[int] = np.bincount(chosen, minlength=-(-self.pool // each)).tolist()
        return counts

    @property
    def _most_often(self) -> int:
        return max(1, self.listing.largest_entry)

    def scenes(self, entries: Sequence[Entry], small: bool) -> list[Scene]:
        each = max(1, -(-self.pool // shapes.MOST_BARS))
        rows = [self._counts(entry, each) for entry in entries]
        top = self._most_often if each == 1 else max(map(max, rows), default=0)
        names = [] if small else [self.name(item) for item in range(0, self.pool, each)]
        one_bar = "a bar for each item of the pool; the chosen stand up" * (not small)
        scenes = []
        for entry, counts in zip(entries, rows, strict=True):
            leaving = [entry.obj[place] // each for place in entry.move.marked]
            entering = [symbol // each for symbol in entry.move.entering]
            scene = shapes.bars_scene(counts, top, leaving, entering=entering)
            shapes.name_bars(scene, names, any(it.move.marked for it in entries))
            scene.scale = f"a bar counts the chosen among {each:,} items" if each > 1 else one_bar
            scenes.append(scene)
        return scenes

    def _sketch(self, entry: Entry) -> str:
        if self.pool > _SKETCH_LENGTH:
            return ""
        return terminal.sparkline(self._counts(entry, 1), self._most_often)


class _PathView(View):
    units = 10.0, 14.0

    def _start(self, entry: Entry, steps: int) -> list[tuple[int, int]]:
        assert self.spec.steps is not None
        return list(zip(*self.spec.steps.trace(entry.obj[:steps]), strict=True))

    def scenes(self, entries: Sequence[Entry], small: bool) -> list[Scene]:
        paths = [self._start(entry, MOST_STEPS) for entry in entries]
        right = max((path[-1][0] for path in paths), default=0)
        top = max((height for path in paths for _, height in path), default=0)
        scenes = []
        for entry, path in zip(entries, paths, strict=True):
            marked, gap = min(entry.move.marked, default=None), entry.move.gap
            scenes.append(path_scene(path, reach=(right, top), marked=marked, gap=gap, grid=32))
            scenes[-1].note = cut_note(MOST_STEPS, len(entry.obj), "steps")
        return scenes

    def sketches(self, entries: Sequence[Entry]) -> list[str]:
        if self.listing.width > _SKETCH_LENGTH:
            return [""] * len(entries)
        heights = [[y for _, y in self._start(entry, _SKETCH_LENGTH)] for entry in entries]
        top = max(map(max, heights), default=0)
        return [terminal.sparkline(row, top) for row in heights]

    def drawings(self, entries: Sequence[Entry]) -> list[Drawing]:
        drawings = [
            terminal.path_lines(self._start(entry, terminal.COLUMNS), len(entry.obj))
            for entry in entries
        ]
        # Blank lines on top put all the paths on one ground.
        rows = max((len(lines) for lines, _ in drawings), default=0)
        return [([""] * (rows - len(lines)) + lines, note) for lines, note in drawings]


class _TreeView(View):
    legend = "the symbol and the subtrees that move next; |: where the symbol goes"
    units = 13.0, 20.0

    def word(self, obj: Object) -> Sequence[int]:
        return cast(bytes, obj._bits)

    def moving_nodes(self, entry: Entry) -> set[int]:
        tree = entry.obj
        is_linked = MoveKind.LINKS in self.spec.moves
        if not (entry.move.marked and is_linked) or entry.rank is None or len(tree) > MOST_NODES:
            return set()
        pair = self.whole.select(range(entry.rank, entry.rank + 2))
        move = next(Cursor(pair, MoveKind.LINKS))
        if tree._kind == TreeKind.ORDERED:
            roots = [node for node, _, _ in move]
        else:
            roots = [child for _, _, child in move if child >= 0]
        if tree._kind == TreeKind.BINARY:
            # A rotation relinks the nodes above too, but only to make way for this one.
            slots = tree._slots()
            roots = [min(node for node in roots if slots[node])]
        return moves.with_descendants(roots, tree.parents)

    def _scene(self, entry: Entry, small: bool) -> Scene:
        most = 60 if small else MOST_NODES
        return tree_scene(entry.obj, most=most, marked=self.moving_nodes(entry))

    def _sketch(self, entry: Entry) -> str:
        tree = entry.obj
        nested = tree.fold(lambda _, below: f"({''.join(text or '·' for text in below)})")
        return nested or "·"

    def drawings(self, entries: Sequence[Entry]) -> list[Drawing]:
        return [terminal.tree_lines(entry.obj, self.moving_nodes(entry)) for entry in entries]


class _DegreeTreeView(_TreeView):
    """Trees in the order of their child counts: a shift moves one node, not its subtree."""

    heading = "degrees"
    legend = "the node that moves next; |: where it goes"

    def word(self, obj: Object) -> Sequence[int]:
        degrees: tuple[int, ...] = obj.degrees
        return degrees

    def moving_nodes(self, entry: Entry) -> set[int]:
        return set(entry.move.marked)


_VIEWS: dict[Picture, type[View]] = {
    Picture.BARS: View,
    Picture.FLIPPING_BARS: _BinaryStringView,
    Picture.RING: _RingView,
    Picture.SUBSET: SubsetView,
    Picture.PATH: _PathView,
    Picture.TREE: _TreeView,
    Picture.DEGREE_TREE: _DegreeTreeView,
    Picture.PRODUCT: _ProductView,
    Picture.BLOCKS: _BlockView,
    Picture.YOUNG: _YoungView,
}


def view_of(spec: Spec) -> View:
    return _VIEWS[spec.picture](spec)
