"""Families of trees. Their rows are Dyck words unless an encoding says otherwise."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Self, SupportsIndex, TypeVar

from . import _text
from ._arguments import capped, check_length, natural
from ._contents import Content, symbol_counts, symbol_set
from ._core import Languages, Listing, NotMember, Statistics, Tree
from ._family import Family
from ._paths import arity, final_height, unbalanced
from ._storage import Call
from ._trees import BinaryTree, KaryTree, OrderedTree

TreeType = TypeVar("TreeType", bound=Tree, covariant=True)


class _Trees(Family[TreeType]):
    _tree_class: type[Tree]
    #: 0 for ordered trees.
    _arity: int
    _nodes: int
    _cursor_moves = "links"

    def _define_trees(self, call: Call, words: Listing, nodes: int) -> None:
        self._nodes = capped(nodes)
        self._ones = words.width // (self._arity or 2)
        self._steps = _text.Steps(self._arity or 2, 1)
        self._define(call, words.with_trees(self._tree_class, self._arity))

    def _symbols(self, obj: object) -> _text.Symbols:
        if not isinstance(obj, Tree):
            return super()._symbols(obj)
        if not isinstance(obj, self._tree_class):
            raise TypeError(f"expected {self._tree_class.__name__}, not {type(obj).__name__}")
        if obj._arity != self._arity:
            raise NotMember(f"its k is {obj._arity}, not {self._arity}")
        if len(obj) != self._nodes:
            raise NotMember(f"it has {len(obj)} nodes, not {self._nodes}")
        return obj._bits

    def _other_encodings(self) -> dict[str, tuple[int, ...]]:
        shapes = super()._other_encodings()
        shapes |= dict.fromkeys(("parents", "degrees", "depths"), (self._nodes,))
        if self._arity:
            shapes["children"] = (self._nodes, self._arity)
        return shapes

    def _measures(self) -> Statistics:
        return Statistics.of_trees(self._arity)

    def _moves(self, swaps: bool) -> str:
        if swaps:
            raise ValueError("trees do not move by swaps; the cursor of their DyckWords does")
        return self._cursor_moves


class OrderedTrees(_Trees[OrderedTree]):
    """Ordered trees of `n` nodes, in the order of `DyckWords(n - 1)`.

    With `allowed_degrees`, only trees whose nodes have those numbers of children (0 always is
    allowed), in the order of `LukasiewiczWords.of_length`.

    >>> [tree.to_nested() for tree in cl.OrderedTrees(3)]
    [((), ()), (((),),)]
    >>> cl.OrderedTrees(7, allowed_degrees={2}).size
    5
    """

    _tree_class = OrderedTree
    _arity = 0

    def __init__(
        self, n: SupportsIndex, *, allowed_degrees: Iterable[SupportsIndex] | None = None
    ) -> None:
        n = natural(n, "n")
        keywords: dict[str, object] = {}
        if allowed_degrees is not None:
            given = symbol_set(allowed_degrees, capped(n) - 1, "allowed_degrees")
            keywords["allowed_degrees"] = allowed = (0, *filter(None, given))
        check_length(2 * (n - 1))
        if n == 0:
            words = Languages.empty(0)
        elif allowed_degrees is None:
            words = Languages.dyck_words(n - 1, 2)
        else:
            words = Languages.trees_by_degrees(Languages.lukasiewicz_of_length(n - 1, allowed))
        self._define_trees(Call("OrderedTrees", (n,), keywords), words, n)

    @classmethod
    def with_content(cls, content: Content) -> Self:
        """The trees with this multiset of child counts, with or without the last leaf's 0.

        They stand in the order of their Lukasiewicz words, and the cursor shifts that word.

        >>> [tree.degrees for tree in cl.OrderedTrees.with_content([2, 1, 0, 0])]
        [(2, 0, 1, 0), (1, 2, 0, 0), (2, 1, 0, 0)]
        """
        counts = symbol_counts(content)
        height = final_height(counts)
        if height not in (0, -1):
            raise unbalanced(counts)
        counts = dict(sorted({**counts, 0: counts.get(0, 0) + height + 1}.items()))
        nodes = sum(counts.values())
        check_length(2 * (nodes - 1))
        degrees = Languages.lukasiewicz_words([(d, n - (d == 0)) for d, n in counts.items()])
        family = cls.__new__(cls)
        family._cursor_moves = "shifts"
        call = Call("OrderedTrees.with_content", (counts,), {})
        family._define_trees(call, Languages.trees_by_degrees(degrees), nodes)
        return family


class BinaryTrees(_Trees[BinaryTree]):
    """Binary trees of `n` nodes, in the order of `DyckWords(n)`.

    >>> [tree.to_nested() for tree in cl.BinaryTrees(2)]
    [(None, (None, None)), ((None, None), None)]
    """

    _tree_class = BinaryTree
    _arity = 2

    def __init__(self, n: SupportsIndex) -> None:
        n = natural(n, "n")
        self._define_trees(Call("BinaryTrees", (n,), {}), Languages.dyck_words(capped(n), 2), n)


class KaryTrees(_Trees[KaryTree]):
    """k-ary trees of `n` internal nodes, in the order of `DyckWords(n, k=k, order="coolk")`.

    >>> [tree.children(0) for tree in cl.KaryTrees(2, k=3)]
    [(None, None, 1), (None, 1, None), (1, None, None)]
    """

    _tree_class = KaryTree
    _cursor_moves = "coolk links"

    def __init__(self, n: SupportsIndex, *, k: SupportsIndex) -> None:
        n, self._arity = natural(n, "n"), arity(k)
        words = Languages.coolk_words(capped(n), self._arity)
        self._define_trees(Call("KaryTrees", (n,), {"k": self._arity}), words, n)
