"""Families of trees. Their rows are Dyck words unless an encoding says otherwise."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, Self, SupportsIndex

from .._base.arguments import natural
from .._core import Languages, Listing, MoveKind, Subject, Tree, TreeKind, check_length
from .._family import Family
from .._spec import Picture, Spec
from .._storage import Call, public
from .._symbols.codec import TreeCodec
from .._symbols.contents import Content, arity, symbol_counts, symbol_set
from .._symbols.text import Steps
from .._values.trees import BinaryTree, KaryTree, OrderedTree
from .orders import Order, checked, in_order, named, ordered
from .paths import final_height, unbalanced


def _spec(call: Call, words: Listing, cls: type[Tree], kind: TreeKind, nodes: int) -> Spec:
    listing, steps = words.with_trees(cls, kind, nodes), Steps(kind.symbols_per_node, 1)
    codec, subject = TreeCodec(listing, steps, cls, kind, nodes), Subject.trees(kind)
    return Spec(call, listing, codec, (MoveKind.LINKS,), Picture.TREE, subject, steps)


@public
class OrderedTrees(Family[OrderedTree]):
    """Ordered trees of `n` nodes, in the order of `DyckWords(n - 1)`.

    With `allowed_degrees`, only trees whose nodes have those numbers of children (0 always is
    allowed), in the order of `LukasiewiczWords.of_length`.

    >>> [tree.to_nested() for tree in cl.OrderedTrees(3)]
    [((), ()), (((),),)]
    >>> cl.OrderedTrees(7, allowed_degrees={2}).size
    5
    """

    def __init__(
        self,
        n: SupportsIndex,
        *,
        allowed_degrees: Iterable[SupportsIndex] | None = None,
        order: Order = "coollex",
    ) -> None:
        n, name = natural(n, "n"), checked(order)
        keywords: dict[str, object] = {}
        if allowed_degrees is not None:
            given = symbol_set(allowed_degrees, n - 1, "allowed_degrees")
            keywords["allowed_degrees"] = allowed = (0, *filter(None, given))
        check_length(2 * (n - 1))
        if n == 0:
            words = Languages.empty(0)
        elif allowed_degrees is None:
            words = in_order(Languages.dyck_words(n - 1, 2), name)
        else:
            degrees = Languages.lukasiewicz_of_length(n - 1, allowed)
            words = Languages.trees_by_degrees(in_order(degrees, name))
        spec = _spec(Call("OrderedTrees", (n,), keywords), words, OrderedTree, TreeKind.ORDERED, n)
        self._spec = named(spec._replace(picture=Picture.DEGREE_TREE) if keywords else spec, name)

    @classmethod
    def with_content(cls, content: Content, *, order: Order = "coollex") -> Self:
        """The trees with this multiset of child counts, with or without the last leaf's 0.

        They stand in the order of their Lukasiewicz words, and the cursor shifts that word.

        >>> [tree.degrees for tree in cl.OrderedTrees.with_content([2, 1, 0, 0])]
        [(2, 0, 1, 0), (1, 2, 0, 0), (2, 1, 0, 0)]
        """
        counts, name = symbol_counts(content), checked(order)
        height = final_height(counts)
        if height not in (0, -1):
            raise unbalanced(counts)
        counts = dict(sorted({**counts, 0: counts.get(0, 0) + height + 1}.items()))
        nodes = sum(counts.values())
        check_length(2 * (nodes - 1))
        degrees = Languages.lukasiewicz_words([(d, n - (d == 0)) for d, n in counts.items()])
        call = Call("OrderedTrees.with_content", (counts,), {})
        words = Languages.trees_by_degrees(in_order(degrees, name))
        spec = named(_spec(call, words, OrderedTree, TreeKind.ORDERED, nodes), name)
        family = cls.__new__(cls)
        family._spec = spec._replace(moves=(MoveKind.SHIFTS,), picture=Picture.DEGREE_TREE)
        return family


@public
class BinaryTrees(Family[BinaryTree]):
    """Binary trees of `n` nodes, in the order of `DyckWords(n)`.

    >>> [tree.to_nested() for tree in cl.BinaryTrees(2)]
    [(None, (None, None)), ((None, None), None)]
    """

    def __init__(self, n: SupportsIndex, *, order: Order = "coollex") -> None:
        n = natural(n, "n")
        words = Languages.dyck_words(n, 2)
        spec = _spec(Call("BinaryTrees", (n,), {}), words, BinaryTree, TreeKind.BINARY, n)
        self._spec = ordered(spec, order)


@public
class KaryTrees(Family[KaryTree]):
    """k-ary trees of `n` internal nodes, in the order of `DyckWords(n, k=k, order="coolk")`.

    With `order="coollex"` they are in that of `DyckWords(n, k=k)`, and the cursor shifts that word.

    >>> [tree.children(0) for tree in cl.KaryTrees(2, k=3)]
    [(None, None, 1), (None, 1, None), (1, None, None)]
    """

    def __init__(
        self,
        n: SupportsIndex,
        *,
        k: SupportsIndex,
        order: Literal["coolk", "coollex", "lex", "colex"] = "coolk",
    ) -> None:
        n, k, name = natural(n, "n"), arity(k), checked(order, ("coolk", "coollex"))
        language = Languages.coolk_words if name == "coolk" else Languages.dyck_words
        call, words = Call("KaryTrees", (n,), {"k": k}), in_order(language(n, k), name)
        spec = _spec(call, words, KaryTree, TreeKind.kary(k), n)
        # Only the default order relinks a tree in constant time. The other shifts its word.
        moves = spec.moves if name == "coolk" else (MoveKind.SHIFTS,)
        self._spec = named(spec._replace(order="coolk", moves=moves), name)
