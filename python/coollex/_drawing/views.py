"""What each kind of family shows of an object: its word, what moves next, and its pictures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from .._core import Cursor, MoveKind, Tree, TreeKind, brief_int
from .._spec import Picture, Spec
from . import moves, shapes, terminal
from .path_layout import MOST_STEPS, path_scene
from .scene import Scene, cut_note
from .tree_layout import MOST_NODES, tree_scene
from .words import Token, item_name, quote, shorten, tokens_of

#: A tuple of symbols, or a tree.
Object = Any
#: Lines of text, and a note on what they leave out.
Drawing = tuple[list[str], str]

_SKETCH_LENGTH = 32


class Entry(NamedTuple):
    #: Its index in the family shown; negative from the end.
    position: int
    #: Its rank in the whole family, if known.
    rank: int | None
    obj: Object
    #: The places in its word that move next.
    marked: tuple[int, ...]


def _short_call(name: str, args: Sequence[Any], keywords: dict[str, Any]) -> str:
    given = [*map(quote, args), *(f"{key}={quote(value)}" for key, value in keywords.items())]
    return f"{name}({shorten(', '.join(given), 100)})"


class View:
    """Words as bars. Objects are over symbols here, since equal items would be ambiguous."""

    heading = "word"
    legend = "the symbol that moves next"
    #: Pixels per unit of a scene, in a table and in a gallery.
    units = 9.0, 11.0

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
            "indices" if step is None else _short_call("where", (step.score,), step.keywords)
            for step in self.spec.derivation()
        )
        calls = ".".join([_short_call(*self.spec.origin().call), *steps])
        return f"{shorten(calls, 200)}{self.spec.subscript(brief_int)}"

    def neighbour(self, obj: Object, backward: bool = False) -> Object:
        return self.whole.neighbour(obj._bits if isinstance(obj, Tree) else obj, backward)

    def word(self, obj: Object) -> Sequence[int]:
        word: Sequence[int] = obj
        return word

    def name(self, symbol: int) -> str:
        pool = self.spec.pool
        return str(symbol) if pool is None or pool.own_symbols else item_name(pool.items[symbol])

    def tokens(self, entry: Entry) -> list[Token]:
        return tokens_of(self.word(entry.obj), entry.marked, self.name)

    def moving(self, obj: Object, following: Object) -> tuple[int, ...]:
        return moves.shifted(self.word(obj), self.word(following), self.spec.order == "coolk")

    def scenes(self, entries: Sequence[Entry], small: bool) -> list[Scene]:
        return [self._scene(entry, small) for entry in entries]

    def _scene(self, entry: Entry, small: bool) -> Scene:
        start = entry.obj[: shapes.MOST_BARS]
        scene = shapes.bars_scene(start, self.listing.largest_symbol, entry.marked)
        scene.note = cut_note(len(start), len(entry.obj), "symbols")
        return scene

    def sketches(self, entries: Sequence[Entry]) -> list[str]:
        """A picture of each in one line of text; empty where it would not fit."""
        if self.listing.width > _SKETCH_LENGTH:
            return [""] * len(entries)
        return [self._sketch(entry) for entry in entries]

    def _sketch(self, entry: Entry) -> str:
        return terminal.sparkline(entry.obj, self.listing.largest_symbol)

    def drawings(self, entries: Sequence[Entry]) -> list[Drawing]:
        return [([sketch] if sketch else [], "") for sketch in self.sketches(entries)]


class _BinaryStringView(View):
    legend = "the symbol that moves next; it may flip on the way"

    def moving(self, obj: Object, following: Object) -> tuple[int, ...]:
        return (0,)


class _RingView(View):
    units = 13.0, 20.0

    def _scene(self, entry: Entry, small: bool) -> Scene:
        return shapes.ring_scene(entry.obj, entry.marked)

    def _sketch(self, entry: Entry) -> str:
        return "".join("○●"[bit] for bit in entry.obj)


class SubsetView(View):
    """Pictures show the pool, with the chosen items standing up."""

    legend = "the items that leave next"

    def __init__(self, spec: Spec) -> None:
        super().__init__(spec)
        self.heading = "subset" if self._most_often == 1 else "selection"

    @property
    def pool(self) -> int:
        return self.spec.pool.size if self.spec.pool else 0

    def moving(self, obj: Object, following: Object) -> tuple[int, ...]:
        staying = set(following)
        return tuple(place for place, symbol in enumerate(obj) if symbol not in staying)

    def _counts(self, entry: Entry, most: int) -> list[int]:
        chosen = Counter(entry.obj[: most * self._most_often])
        return [chosen[symbol] for symbol in range(min(self.pool, most))]

    @property
    def _most_often(self) -> int:
        return max(1, self.listing.largest_entry)

    def _scene(self, entry: Entry, small: bool) -> Scene:
        counts = self._counts(entry, shapes.MOST_BARS)
        scene = shapes.bars_scene(
            counts, self._most_often, [entry.obj[place] for place in entry.marked]
        )
        scene.note = cut_note(len(counts), self.pool, "items")
        return scene

    def _sketch(self, entry: Entry) -> str:
        fits = self.pool <= _SKETCH_LENGTH
        return (
            terminal.sparkline(self._counts(entry, _SKETCH_LENGTH), self._most_often)
            if fits
            else ""
        )


class _PathView(View):
    units = 10.0, 14.0

    def _start(self, entry: Entry, steps: int) -> list[tuple[int, int]]:
        assert self.spec.steps is not None
        return list(zip(*self.spec.steps.trace(entry.obj[:steps]), strict=True))

    def scenes(self, entries: Sequence[Entry], small: bool) -> list[Scene]:
        paths = [self._start(entry, MOST_STEPS) for entry in entries]
        top = max((height for path in paths for _, height in path), default=0)
        scenes = []
        for entry, path in zip(entries, paths, strict=True):
            marked = entry.marked[0] if entry.marked else None
            scenes.append(path_scene(path, top=top, marked=marked, grid=32))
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
    legend = "the symbol and the subtrees that move next"
    units = 13.0, 20.0

    def word(self, obj: Object) -> Sequence[int]:
        bits: bytes = obj._bits
        return bits

    def moving_nodes(self, entry: Entry) -> set[int]:
        tree = entry.obj
        if not entry.marked or entry.rank is None or len(tree) > MOST_NODES:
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
    legend = "the node that moves next"

    def word(self, obj: Object) -> Sequence[int]:
        degrees: tuple[int, ...] = obj.degrees
        return degrees

    def moving_nodes(self, entry: Entry) -> set[int]:
        return set(entry.marked)


_VIEWS: dict[Picture, type[View]] = {
    Picture.BARS: View,
    Picture.FLIPPING_BARS: _BinaryStringView,
    Picture.RING: _RingView,
    Picture.SUBSET: SubsetView,
    Picture.PATH: _PathView,
    Picture.TREE: _TreeView,
    Picture.DEGREE_TREE: _DegreeTreeView,
}


def view_of(spec: Spec) -> View:
    return _VIEWS[spec.picture](spec)
