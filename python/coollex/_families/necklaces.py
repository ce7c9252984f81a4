"""Words that are the least of their rotations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, SupportsIndex, TypeVar, cast

from .._base.arguments import natural
from .._core import Languages, MoveKind
from .._spec import Picture, Spec
from .._storage import Call, public
from .._symbols.item_codecs import ItemCodec
from .bit_words import bit_spec
from .items import ItemFamily
from .pools import by_value, runs_of, with_items

Item = TypeVar("Item")
Other = TypeVar("Other")


def _of_bits(name: str, n: SupportsIndex, ones: SupportsIndex | None) -> Spec:
    n = natural(n, "n")
    aperiodic = name == "LyndonWords"
    if ones is None:
        return bit_spec(Call(name, (n,), {}), Languages.all_necklaces(n, aperiodic), Picture.RING)
    ones = natural(ones, "ones")
    listing = Languages.necklaces(n, ones, aperiodic)
    return bit_spec(Call(name, (n,), {"ones": ones}), listing, Picture.RING)


def _of_content(cls: type[Any], name: str, items: object) -> Any:
    pool, argument = by_value(items)
    call = Call(f"{name}.with_content", (argument,), {})
    words = Languages.necklaces_with_content(runs_of(pool), name == "LyndonWords")
    listing, family = with_items(words, pool), object.__new__(cls)
    codec = ItemCodec(listing, pool, call)
    family._spec = Spec(call, listing, codec, (MoveKind.SHIFTS,), Picture.RING, pool=pool)
    return family


class _Rotations(ItemFamily[Item]):
    def _require_items(self, name: str) -> None:
        if self._spec.pool is None:
            raise AttributeError(f"{self._spec.brief()} has no {name}; with_content() gives them")

    @property
    def items(self) -> Sequence[Item]:
        """The items of `with_content`, in the order by which rotations are compared.

        >>> cl.Necklaces.with_content("banana").items
        ('a', 'b', 'n')
        """
        self._require_items("items")
        return super().items


@public
class Necklaces(_Rotations[Item]):
    """Bit words of length `n` with `ones` ones that are the least of their rotations.

    Without `ones`, those of all weights, rising. No fast ranking is known, so ranks are found by
    walking; `size` and `sample` do not walk.

    >>> necklaces = cl.Necklaces(6, ones=3)
    >>> [necklaces.format(word) for word in necklaces]
    ['001011', '010101', '001101', '000111']
    """

    def __init__(
        self: Necklaces[int], n: SupportsIndex, *, ones: SupportsIndex | None = None
    ) -> None:
        self._spec = _of_bits("Necklaces", n, ones)

    @classmethod
    def with_content(
        cls, items: Iterable[Other] | Mapping[Other, SupportsIndex]
    ) -> Necklaces[Other]:
        """The least rotations among the `MultisetPermutations` of the items.

        >>> ["".join(beads) for beads in cl.Necklaces.with_content("aabc")]
        ['aacb', 'abac', 'aabc']
        """
        return cast("Necklaces[Other]", _of_content(cls, "Necklaces", items))

    @property
    def indices(self) -> Necklaces[int]:
        """The family of `with_content` over positions in `items`.

        >>> cl.Necklaces.with_content("aabc").indices[0]
        (0, 0, 2, 1)
        """
        self._require_items("indices")
        return cast("Necklaces[int]", self._indices())


@public
class LyndonWords(_Rotations[Item]):
    """The `Necklaces` that do not repeat a shorter word.

    >>> words = cl.LyndonWords(6, ones=3)
    >>> [words.format(word) for word in words]
    ['001011', '001101', '000111']
    """

    def __init__(
        self: LyndonWords[int], n: SupportsIndex, *, ones: SupportsIndex | None = None
    ) -> None:
        self._spec = _of_bits("LyndonWords", n, ones)

    @classmethod
    def with_content(
        cls, items: Iterable[Other] | Mapping[Other, SupportsIndex]
    ) -> LyndonWords[Other]:
        """The Lyndon words among the `MultisetPermutations` of the items.

        >>> list(cl.LyndonWords.with_content("abab"))
        [('a', 'a', 'b', 'b')]
        """
        return cast("LyndonWords[Other]", _of_content(cls, "LyndonWords", items))

    @property
    def indices(self) -> LyndonWords[int]:
        """The family of `with_content` over positions in `items`.

        >>> cl.LyndonWords.with_content("abab").indices[0]
        (0, 0, 1, 1)
        """
        self._require_items("indices")
        return cast("LyndonWords[int]", self._indices())
