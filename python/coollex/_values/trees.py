"""Trees as immutable values, and the bijections between them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, Self, SupportsIndex

from .. import _storage
from .._base.arguments import brief
from .._core import NotMember, Tree, TreeKind
from .._storage import public
from .._symbols.contents import arity
from .._symbols.text import parse_counts
from .tree_base import TreeBase
from .tree_input import (
    in_node_order,
    word_of_graph,
    word_of_nested,
    word_of_parents,
    word_of_triangulation,
)
from .tree_text import word_of_newick


@public
class OrderedTree(TreeBase):
    """An ordered tree, from its Dyck word: 1 goes down an edge, 0 back up. Nodes are in preorder.

    >>> tree = cl.OrderedTree("(())()")
    >>> len(tree), tree.children(0)
    (4, (1, 3))
    """

    __slots__ = ()

    def __new__(cls, word: object) -> Self:
        return cls._from_word(word, TreeKind.ORDERED)

    def children(self, node: SupportsIndex) -> tuple[int, ...]:
        """The children of a node, left to right.

        >>> cl.OrderedTree("()()").children(0)
        (1, 2)
        """
        return self._children(self._node(node))

    @property
    def degrees(self) -> tuple[int, ...]:
        """Each node's number of children.

        >>> cl.OrderedTree("(())()").degrees
        (2, 1, 0, 0)
        """
        return self._degrees

    @property
    def lukasiewicz_word(self) -> tuple[int, ...]:
        """`degrees` without the last leaf's 0.

        >>> cl.OrderedTree("(())()").lukasiewicz_word
        (2, 1, 0)
        """
        return self._lukasiewicz_word

    @classmethod
    def from_degrees(cls, degrees: Iterable[SupportsIndex] | str) -> Self:
        """The tree with these child counts in preorder, with or without the last leaf's 0.

        >>> cl.OrderedTree.from_degrees([2, 1, 0, 0])
        OrderedTree('110010')
        """
        try:
            if isinstance(degrees, str):
                symbols = parse_counts(degrees)
            else:
                symbols = in_node_order(degrees, "degrees")
            return cls(Tree._word_of_degrees(symbols))
        except NotMember as cause:
            raise ValueError(
                f"{brief(degrees)} is not a valid word of child counts: {cause}"
            ) from None

    @classmethod
    def from_parents(cls, parents: Iterable[SupportsIndex] | str) -> Self:
        """The tree with this parent array, -1 at the root. Siblings go by their numbers.

        >>> cl.OrderedTree.from_parents([-1, 0, 0, 1])
        OrderedTree('110010')
        """
        return cls(word_of_parents(parents))

    @classmethod
    def from_nested(cls, nested: Any) -> Self:
        """The inverse of `to_nested`. It also takes text, as Python, Sage and FindStat print it.

        >>> cl.OrderedTree.from_nested(((), ())), cl.OrderedTree.from_nested("[[], [[]]]")
        (OrderedTree('1010'), OrderedTree('101100'))
        """
        return cls(word_of_nested(nested, None))

    @classmethod
    def from_newick(cls, text: str) -> Self:
        """The shape of one Newick tree. Names, lengths and comments are passed over.

        >>> cl.OrderedTree.from_newick("((a:0.1,b)[a comment],c)root;").degrees
        (2, 2, 0, 0, 0)
        """
        return cls(word_of_newick(text))

    @classmethod
    def from_networkx(cls, graph: Any, root: Hashable | None = None) -> Self:
        """The shape of a graph with any node names, directed or not.

        The root is `root`, else the one node that no edge enters, or if the graph is undirected
        `graph.graph["root"]`.
        Children go by their edges' `slot`, or else by the order of the edges.

        >>> import networkx as nx
        >>> cl.OrderedTree.from_networkx(nx.path_graph("abc"), root="b")
        OrderedTree('1010')
        """
        return cls(word_of_graph(graph, root, None))

    def to_binary_tree(self) -> BinaryTree:
        """The first-child, next-sibling form, without the root. It has the same word.

        >>> cl.OrderedTree("()()").to_binary_tree().children(0)
        (None, 1)
        """
        return BinaryTree(self._bits)


class _SlottedTree(TreeBase):
    __slots__ = ()

    def children(self, node: SupportsIndex) -> tuple[int | None, ...]:
        """All k slots of a node, `None` where empty.

        >>> cl.BinaryTree("1010").children(0)
        (None, 1)
        """
        return self._children(self._node(node))

    def extended(self) -> OrderedTree:
        """The ordered tree with a leaf in every empty slot.

        >>> cl.BinaryTree("1010").extended().degrees
        (2, 0, 2, 0, 0)
        """
        return OrderedTree.from_degrees([self._kind.symbols_per_node * bit for bit in self._bits])


@public
class BinaryTree(_SlottedTree):
    """A binary tree, from its Dyck word: in preorder, 1 for a node and 0 for an empty slot.

    >>> cl.BinaryTree("110010").children(0)
    (1, 2)
    """

    __slots__ = ()

    def __new__(cls, word: object) -> Self:
        return cls._from_word(word, TreeKind.BINARY)

    @classmethod
    def from_nested(cls, nested: Any) -> Self:
        """The inverse of `to_nested`; `None` is the empty tree. It also takes that as text.

        >>> cl.BinaryTree.from_nested((None, (None, None))), cl.BinaryTree.from_nested("[., .]")
        (BinaryTree('1010'), BinaryTree('10'))
        """
        return cls(word_of_nested(nested, 2))

    @classmethod
    def from_triangulation(
        cls, diagonals: Iterable[Iterable[SupportsIndex]], n: SupportsIndex | None = None
    ) -> Self:
        """The inverse of `to_triangulation`, for `n` nodes: by default one more than the diagonals.

        >>> cl.BinaryTree.from_triangulation([(0, 2), (2, 4)])
        BinaryTree('110010')
        """
        return cls(word_of_triangulation(diagonals, n))

    @classmethod
    def from_networkx(cls, graph: Any, root: Hashable | None = None) -> Self:
        """Like `OrderedTree.from_networkx`. Without a `slot`, a lone child is a left child.

        >>> import networkx as nx
        >>> cl.BinaryTree.from_networkx(nx.DiGraph([("a", "b", {"slot": 1})]))
        BinaryTree('1010')
        """
        return cls(word_of_graph(graph, root, 2))

    def to_ordered_tree(self) -> OrderedTree:
        """The inverse of `OrderedTree.to_binary_tree`.

        >>> cl.BinaryTree("1010").to_ordered_tree().children(0)
        (1, 2)
        """
        return OrderedTree(self._bits)

    def to_triangulation(self) -> tuple[tuple[int, int], ...]:
        """The diagonals, sorted, of the polygon 0..n+1. The root is the triangle on side (0, n+1).

        >>> cl.BinaryTree("110010").to_triangulation()
        ((0, 2), (2, 4))
        """
        # A node spans the polygon's sides that its empty slots stand for, one side each.
        spans: list[tuple[int, int]] = []
        ends: list[int] = []
        side = len(self) + 1
        for bit in reversed(self._bits + b"\0"):
            if bit:
                ends.pop()
                spans.append((side, ends[-1]))
            else:
                ends.append(side)
                side -= 1
        return tuple(sorted(spans[:-1]))

    def _diagonals(self) -> tuple[tuple[int, int], ...]:
        return self.to_triangulation()


@public
class KaryTree(_SlottedTree):
    """A k-ary tree, from its k-ary Dyck word: in preorder, 1 for a node and 0 for an empty slot.

    >>> cl.KaryTree("101000", k=3).children(0)
    (None, 1, None)
    """

    __slots__ = ()

    def __new__(cls, word: object, *, k: SupportsIndex) -> Self:
        return cls._from_word(word, TreeKind.kary(arity(k)))

    def _call(self, word: object) -> _storage.Call:
        return super()._call(word)._replace(keywords={"k": self._kind.k})

    @classmethod
    def from_nested(cls, nested: Any, *, k: SupportsIndex) -> Self:
        """The inverse of `to_nested`; `None` is the empty tree. It also takes that as text.

        >>> cl.KaryTree.from_nested((None, None, None), k=3)
        KaryTree('100', k=3)
        """
        return cls(word_of_nested(nested, arity(k)), k=k)

    @classmethod
    def from_networkx(cls, graph: Any, root: Hashable | None = None, *, k: SupportsIndex) -> Self:
        """Like `OrderedTree.from_networkx`. Without slots, children fill them from the left.

        >>> import networkx as nx
        >>> cl.KaryTree.from_networkx(nx.DiGraph([("a", "b")]), k=3)
        KaryTree('110000', k=3)
        """
        return cls(word_of_graph(graph, root, arity(k)), k=k)
