"""All that there is to know about a family, as one frozen record."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from enum import Enum, auto
from typing import Any, NamedTuple

from ._base.arguments import brief, int_literal
from ._core import Cursor, Listing, MoveKind, NotMember, Subject, brief_int
from ._storage import Call, restore_family, restore_where
from ._symbols import text
from ._symbols.codec import Codec
from ._symbols.pool import Pool, Renaming

#: Keywords that only permit a call, and so do not tell families apart.
_PERMISSIONS = ("allow_empty",)
#: How to ask for one content of each chain that is not of bit words.
_ONE_CONTENT = {
    "MotzkinWords": "ups=",
    "SchroderWords": "ups=",
    "LukasiewiczWords.of_length": "LukasiewiczWords(content)",
    "OrderedTrees": "OrderedTrees.with_content(content)",
}
#: The orders that are no Gray code.
SORTED_ORDERS = ("lex", "colex")


class Picture(Enum):
    BARS = auto()
    #: Bars, of a word whose first symbol always moves.
    FLIPPING_BARS = auto()
    RING = auto()
    SUBSET = auto()
    PATH = auto()
    TREE = auto()
    #: A tree, listed by its child counts.
    DEGREE_TREE = auto()
    #: An item of each pool.
    PRODUCT = auto()
    #: The block of each item.
    BLOCKS = auto()
    #: A row of boxes for each part.
    YOUNG = auto()


class Condition(NamedTuple):
    """One call of `where`."""

    score: Any
    #: Those that were given, with normalised values.
    keywords: dict[str, Any]
    #: The score as it is bound to the family, and the least and the most that it may be.
    bound: Any
    ends: tuple[float, float] | None
    #: Applies it to a listing, whose symbols the score may know by other names.
    apply: Callable[[Listing, Renaming | None], Listing]
    #: The score and keywords that make it again. With no tolerance, those imply that of the whole
    #: pool. A condition in whole steps has its `digits` and `ends` as a third part, in one tuple.
    stored: tuple[Any, ...]
    #: What the same call was in format 2, which knew neither labels nor decimals.
    format_2: tuple[Any, ...]
    #: If the ends are in whole steps: the decimals of the weights and of the items, and the score.
    digits: tuple[int, int] | None = None
    in_steps: Any = None

    @property
    def format(self) -> int:
        return max(len(self.stored), getattr(self.score, "_format", 2))

    @property
    def call(self) -> Call:
        return Call("where", (self.score,), self.keywords)

    def identity(self) -> Hashable:
        # Items that are equal may differ in type, and so in what a score makes of them.
        if self.ends is None:
            return _hashable(self.score), _hashable(self.keywords)
        bounds = tuple(pair for pair in self.keywords.items() if pair[0] != "tolerance")
        return _hashable(self.score), bounds, self.ends, self.digits, self.bound.is_real


class Reduction(NamedTuple):
    """The call of `up_to`. As a step of a derivation, it reads like a `Condition`."""

    #: Those of the given ones that earlier ones do not generate.
    symmetries: tuple[object, ...]
    permutations: frozenset[tuple[int, ...]]
    apply: Callable[[Listing, Renaming | None], Listing]

    @property
    def format(self) -> int:
        return 3

    @property
    def call(self) -> Call:
        return Call("up_to", self.symmetries, {})

    @property
    def stored(self) -> tuple[Any, ...]:
        return "up_to", {}, self.symmetries

    @property
    def format_2(self) -> tuple[Any, ...]:
        return self.stored

    def identity(self) -> Hashable:
        return self.permutations


class Spec(NamedTuple):
    #: What makes the whole family, with normalised arguments. Any items are the first of them.
    call: Call
    listing: Listing
    codec: Codec
    #: The kinds of move that a cursor can give; none unless it is a Gray code.
    moves: tuple[MoveKind, ...]
    picture: Picture = Picture.BARS
    #: Decides the named statistics.
    subject: Subject = Subject.words()
    #: How its words are read as lattice paths, if they are.
    steps: text.Steps | None = None
    pool: Pool | None = None
    order: str = "coollex"
    #: The whole family with conditions that this is the `indices` of.
    source: Spec | None = None
    #: Those that were added to the call, or to the `indices` of the source.
    conditions: tuple[Condition, ...] = ()
    #: It comes before them.
    reduction: Reduction | None = None

    @property
    def pool_of_symbols(self) -> Pool | None:
        """The items that symbols stand for. In a set partition it is the positions that do."""
        return None if self.picture is Picture.BLOCKS else self.pool

    def between(self, start: int | None, stop: int | None) -> Spec:
        return self._replace(listing=self.listing.slice(slice(start, stop)))

    def is_empty(self) -> bool:
        return not self.listing.size(1)

    # What the family is.

    def index_call(self) -> Call:
        """The call, with positions in place of any items."""
        return self.call if self.pool is None else self.pool.index_call(self.call)

    def origin(self) -> Spec:
        """The family whose call all this begins with."""
        return self if self.source is None else self.source

    def steps_after_call(self) -> tuple[Reduction | Condition, ...]:
        return self.conditions if self.reduction is None else (self.reduction, *self.conditions)

    def derivation(self) -> tuple[Reduction | Condition | None, ...]:
        """What follows that call: symmetries, conditions, and `None` for `indices`."""
        before = () if self.source is None else (*self.source.steps_after_call(), None)
        return *before, *self.steps_after_call()

    def identity(self) -> Hashable:
        """What tells whole families apart, except for a user's items."""
        (name, args, keywords), pool = self.origin().call, self.origin().pool
        if pool is not None:
            args, keywords = pool.shape_of(self.origin().call)
        named = ((key, _hashable(it)) for key, it in keywords.items() if key not in _PERMISSIONS)
        steps = (step and step.identity() for step in self.derivation())
        return name, *map(_hashable, args), *named, *steps

    def _is_hard_to_count(self) -> bool:
        return self.listing.has_conditions or self.listing.walks

    def span(self) -> range | slice | None:
        """What takes it from the whole family, with no count that might never end."""
        return self.listing.quick_span() if self._is_hard_to_count() else self.listing.span()

    def hash(self) -> int:
        # Equal slices may be spelled differently, and only a count would tell.
        return hash((self.identity(), self._is_hard_to_count() or _hashable(self.listing.span())))

    def has_ranks_of(self, other: Spec) -> bool:
        """Both are slices of one family."""
        ours, theirs = self.span(), other.span()
        if ours == theirs or not (isinstance(ours, slice) or isinstance(theirs, slice)):
            return ours == theirs
        # Most that differ do so in their first two objects.
        starts = [
            [it.listing.without_items().object_at(at) for at in (0, 1)] for it in (self, other)
        ]
        return starts[0] == starts[1] and self.listing.span() == other.listing.span()

    def is_same_as(self, other: Spec) -> bool:
        ours, theirs = self.origin().pool, other.origin().pool
        return (
            self.identity() == other.identity()
            and (ours is None or theirs is None or ours.has_items_of(theirs))
            and self.has_ranks_of(other)
        )

    def subscript(self, number: Callable[[int], str] = int_literal) -> str:
        """The slice that follows the call, with each int written by `number`."""
        ranks = self.listing.quick_span()
        if not ranks:
            return "" if ranks is None else "[0:0]"
        stop = (
            ""
            if ranks.stop is None or (isinstance(ranks, range) and ranks.stop < 0)
            else number(ranks.stop)
        )
        step = "" if ranks.step == 1 else f":{number(ranks.step)}"
        return f"[{number(ranks.start)}:{stop}{step}]"

    def __repr__(self) -> str:
        steps = (".indices" if step is None else f".{step.call}" for step in self.derivation())
        return f"{self.origin().call}{''.join(steps)}{self.subscript()}"

    def stored(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        """The function that restores it, and its arguments."""
        call, pool = self.origin().call, self.origin().pool
        if pool is not None and (items := pool.stored_items()) is not None:
            call = call._replace(args=(items, *call.args[1:]))
        span = self.span()
        if steps := self.derivation():
            version = max(step.format for step in steps if step)
            return restore_where, (version, *call, tuple(it and it.stored for it in steps), span)
        return restore_family, (2 if isinstance(span, slice) else 1, *call, span)

    # Its errors.

    def brief(self) -> str:
        return f"{self.call.name}(...)" if self.listing.width > 1000 else brief(self)

    def absent(self, obj: object, cause: object, hinting: bool = True) -> ValueError:
        hint = self.codec.hint(obj) if hinting else ""
        return ValueError(f"{brief(obj)} is not in {self.brief()}: {cause}{hint}")

    def out_of_range(self, what: str, position: int) -> IndexError:
        listing = self.listing
        size = listing.size(effort="formula")
        total = "" if size is None else f", which has {brief_int(size)} objects"
        return IndexError(f"{what} {brief_int(position)} is out of range for {self.brief()}{total}")

    # Single objects.

    def word(self, obj: object) -> tuple[int, ...]:
        """The symbols of a member of the whole family."""
        try:
            return self.listing.checked(self.codec.symbols(obj))
        except NotMember as cause:
            raise self.absent(obj, cause) from None

    def neighbour(self, obj: object, backward: bool) -> Any:
        try:
            return self.listing.neighbour(self.codec.symbols(obj), backward)
        except NotMember as cause:
            raise self.absent(obj, cause) from None

    def _check_style(self, style: object) -> None:
        if not isinstance(style, str):
            raise TypeError(f"style must be a str, not {type(style).__name__}")
        if style not in self.codec.styles:
            fitting = ", ".join(map(repr, self.codec.styles)) or "none, as its items are not ints"
            raise ValueError(
                f"the style {brief(style)} does not fit {self.brief()}; those that do: {fitting}"
            )

    def format(self, obj: object, style: str) -> str:
        self._check_style(style)
        symbols = self.codec.written(self.word(obj))
        return text.format_word(symbols, style, self.steps, self.codec.spelling.single_digits)

    def parse(self, given: str, style: str | None) -> Any:
        if not isinstance(given, str):
            raise TypeError(f"text must be a str, not {type(given).__name__}")
        self._check_style("digits" if style is None else style)
        try:
            word = text.parse_rises(given, self.steps) if style == "rises" and self.steps else given
            return self.listing.object_of(self.codec.symbols(word))
        except NotMember as cause:
            raise self.absent(given, cause, hinting=style != "rises") from None

    def cursor(self, swaps: bool, cyclic: bool) -> Cursor[Any]:
        if self.derivation() or not self.moves:
            raise ValueError(f"a cursor needs a Gray code, and {self.brief()} is not listed as one")
        flips = MoveKind.FLIPS in self.moves
        sets = MoveKind.SETTINGS in self.moves
        if not (self.listing.has_one_content or flips or sets):
            raise ValueError(
                f"a cursor needs a fixed content, and {self.brief()} is a chain of contents; "
                f"choose one with {_ONE_CONTENT.get(self.call.name, 'ones=')}"
            )
        if not self.listing.is_consecutive:
            raise ValueError(f"a cursor needs a slice of step 1, and {self.brief()} is not one")
        if cyclic and self.listing.span() is not None:
            raise ValueError(f"only a whole family is a cycle, and {self.brief()} is a slice")
        for kind in self.moves:
            if (kind == MoveKind.SWAPS) == bool(swaps):
                return Cursor(self.listing, kind, bool(cyclic), self)
        if sets:
            raise ValueError(
                "a product changes one position at a time, so it does not move by swaps"
            )
        if flips:
            raise ValueError("BinaryStrings change their weight, so they do not move by swaps")
        if not swaps:
            raise ValueError("a subset changes by swaps of items, not shifts; pass swaps=True")
        if self.listing.ones is None:
            raise ValueError(f"swaps need bit words, which {self.brief()} does not have")
        raise ValueError("trees do not move by swaps; the cursor of their DyckWords does")


def _hashable(argument: object) -> Hashable:
    if isinstance(argument, dict):
        return tuple(argument.items())
    if isinstance(argument, slice):
        return argument.start, argument.stop, argument.step
    return id(argument) if callable(argument) else argument
