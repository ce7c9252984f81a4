"""What all tree values can do. Nothing here recurses, so depth is no limit."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, TypeVar

from .. import _storage
from .._base.arguments import brief, import_extra
from .._core import NotMember, Tree, TreeKind, brief_int, integer
from .._symbols.data import is_column, values_of
from .._symbols.equality import is_nan
from .._symbols.text import Spelling
from .._symbols.words import rises_hint, symbols_of
from .tree_input import in_node_order

if TYPE_CHECKING:
    import networkx
    from matplotlib.axes import Axes

    from .._drawing.figures import Figure

Result = TypeVar("Result")
#: A sequence, an array, a column, or a mapping from node to label.
Labels = Collection[object]

_DIGITS = bytes.maketrans(b"\0\1", b"01")


class TreeBase(Tree):
    # Instances have no other state, which lets an iterator reuse one that nobody holds.
    __slots__ = ()

    @classmethod
    def _from_word(cls, word: object, kind: TreeKind) -> Self:
        try:
            return Tree.__new__(cls, symbols_of(word, Spelling()), kind)
        except NotMember as cause:
            hint = rises_hint(word, None)
            raise ValueError(
                f"{brief(word)} is not a valid word for {cls.__name__}: {cause}{hint}"
            ) from None

    def _call(self, word: object) -> _storage.Call:
        return _storage.Call(type(self).__name__, (word,), {})

    def __repr__(self) -> str:
        return str(self._call(self._bits.translate(_DIGITS).decode()))

    def __str__(self) -> str:
        from .._drawing import figures

        return figures.tree_text(self)

    def _repr_html_(self) -> str:
        from .._drawing import figures

        return figures.tree_html(self, self._call, self._diagonals)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": str(self)}

    def plot(
        self,
        ax: Axes | None = None,
        *,
        polygon: bool = False,
        labels: Labels | bool | None = None,
        **keywords: Any,
    ) -> Axes:
        """Draw the tree on `ax` or in a new figure, and return the axes. A node's y is -depth.

        A node shows `labels[node]`. With `True` that is its number and with `False` nothing; by
        default a small tree is numbered. With `polygon=True`, a `BinaryTree` draws its
        triangulated polygon instead. Further keywords, such as `color`, go to the lines.

        >>> ax = cl.OrderedTree("()()").plot(labels="abc", color="teal")
        >>> ax.collections[-1].get_offsets().tolist(), [text.get_text() for text in ax.texts]
        ([[0.5, 0.0], [0.0, -1.0], [1.0, -1.0]], ['a', 'b', 'c'])
        """
        return self._figure(polygon, labels).plot(ax, keywords)

    def to_svg(self, *, polygon: bool = False, labels: Labels | bool | None = None) -> str:
        """The picture of `plot` as the text of an SVG file.

        >>> cl.OrderedTree("()").to_svg(labels=["R&D", "leaf"])
        '<svg xmlns="http://www.w3.org/2000/svg" ...>R&amp;D</text>...'
        """
        return self._figure(polygon, labels).to_svg()

    def to_tikz(self, *, polygon: bool = False, labels: Labels | bool | None = None) -> str:
        r"""The picture of `plot` as a `tikzpicture`, which needs only `\usepackage{tikz}`.

        >>> print(cl.OrderedTree("()").to_tikz(labels=["R&D", "leaf"]))
        % a tree of 2 nodes
        \begin{tikzpicture}... node {R\&D}...
        """
        return self._figure(polygon, labels).to_tikz()

    def _figure(self, polygon: bool, labels: Labels | bool | None) -> Figure:
        from .._drawing import figures

        if polygon:
            if (diagonals := self._diagonals()) is None:
                raise ValueError(f"polygon=True needs a BinaryTree, not {type(self).__name__}")
            if labels is not None:
                raise ValueError("labels are for the nodes of a tree, and polygon=True draws none")
            return figures.of_polygon(len(self), diagonals)
        if isinstance(labels, bool):
            return figures.of_tree(self, range(len(self)) if labels else ())
        return figures.of_tree(self, None if labels is None else self._in_node_order(labels))

    def _diagonals(self) -> Sequence[tuple[int, int]] | None:
        return None

    def __reduce__(self) -> tuple[Any, ...]:
        name, keywords = _storage.public_name(type(self)), self._call(None).keywords
        stored = _storage.FORMAT, name, self._bits, keywords
        return _storage.reduce_value(self, _storage.restore_tree, stored)

    def _as_instance_of(self, cls: type[Self]) -> Self:
        return Tree.__new__(cls, self._bits, self._kind)

    @property
    def word(self) -> tuple[int, ...]:
        """The tree's Dyck or k-ary Dyck word.

        >>> cl.OrderedTree("(())()").word
        (1, 1, 0, 0, 1, 0)
        """
        return self._word

    @property
    def parents(self) -> tuple[int, ...]:
        """Each node's parent, -1 at the root. This cannot tell a lone left child from a right one.

        >>> cl.OrderedTree("(())()").parents
        (-1, 0, 1, 0)
        """
        return self._parents

    def _node(self, node: SupportsIndex) -> int:
        number = integer(node, "a node")
        if not 0 <= number < len(self):
            raise IndexError(f"there is no node {brief_int(number)} in a tree of {len(self)} nodes")
        return number

    def fold(self, func: Callable[[int, tuple[Any, ...]], Result]) -> Result:
        """Compute `func(node, results)` from the leaves up, and return the root's.

        `results` holds the children's, in order; for binary and k-ary trees all k slots, `None`
        where empty. The empty tree gives `None`.

        >>> cl.OrderedTree("(())()").fold(lambda node, sizes: 1 + sum(sizes))
        4
        """
        # In reverse preorder, a node's children are the top of the stack, the first on top.
        stack: list[Any] = []
        arity, node = self._kind.k, len(self)
        if arity:
            counts: Sequence[int] = [arity if bit else -1 for bit in self._bits + b"\0"]
        else:
            counts = self._degrees
        for slots in reversed(counts):
            if slots < 0:
                stack.append(None)
                continue
            node -= 1
            results = tuple(stack[: -slots - 1 : -1])
            del stack[len(stack) - slots :]
            stack.append(func(node, results))
        root: Result = stack[0]
        return root

    def to_nested(self) -> Any:
        """Each node as the tuple of its children: a leaf is `()`, or `(None, None)` if binary.

        >>> cl.OrderedTree("(())()").to_nested(), cl.BinaryTree("1010").to_nested()
        ((((),), ()), (None, (None, None)))
        """
        return self.fold(lambda _, children: children)

    def to_networkx(self, *, directed: bool = True) -> networkx.Graph[int]:
        """A `DiGraph` (or `Graph`) with edges from parent to child, added left to right.

        Each edge has its `slot`, and `graph.graph["root"]` is the root.

        >>> list(cl.BinaryTree("1010").to_networkx().edges(data=True))
        [(0, 1, {'slot': 1})]
        """
        module = import_extra("networkx", "networkx")
        graph: networkx.Graph[int] = module.DiGraph() if directed else module.Graph()
        slots = self._slots()
        if slots:
            graph.graph["root"] = 0
            # networkx copies edge data, so one dict per slot can serve all edges.
            data = [{"slot": slot} for slot in range(max(slots) + 1)]
            edges = zip(self._parents, count(), map(data.__getitem__, slots))
            next(edges)  # The root has no edge above it.
            graph.add_edges_from(edges)
        if len(slots) == 1:
            graph.add_node(0)
        return graph

    def to_newick(self, labels: Labels | None = None) -> str:
        """Newick text, with `labels[node]` as the names. It cannot tell left from right.

        Labels that a reader could take for anything but their text are quoted. Label the leaves
        for DendroPy, which drops a last leaf that has no name.

        >>> cl.OrderedTree("()()").to_newick(["root", "a b", 7])
        "('a b','7')root;"
        """
        names = [""] * len(self)
        if labels is not None:
            names = list(map(_newick_name, self._in_node_order(labels)))
        pieces: list[str] = []
        path: list[int] = []
        for node, parent in enumerate(self.parents):
            if path and path[-1] == parent:
                pieces.append("(")
            elif path:
                pieces.append(names[path.pop()])
                while path[-1] != parent:
                    pieces += ")", names[path.pop()]
                pieces.append(",")
            path.append(node)
        return "".join(pieces) + ")".join(names[node] for node in reversed(path)) + ";"

    def _in_node_order(self, labels: Labels) -> Sequence[object]:
        if isinstance(labels, Mapping):
            return [_unless_missing(labels.get(node)) for node in range(len(self))]
        if not hasattr(labels, "__len__"):
            raise TypeError(f"labels must be a sequence or mapping, not {type(labels).__name__}")
        # A column is taken as it iterates: in an array, its dates would print in another way.
        names = list(values_of(labels)) if is_column(labels) else in_node_order(labels, "labels")
        if len(names) != len(self):
            raise ValueError(f"there are {len(names)} labels for {len(self)} nodes")
        return list(map(_unless_missing, names))


def _unless_missing(label: object) -> object:
    """pandas marks a missing label with NaN, `NA` or `NaT`."""
    return None if is_nan(label) or type(label).__name__ in ("NAType", "NaTType") else label


def _newick_name(label: object) -> str:
    text = "" if label is None else str(label)
    # Unquoted, an underscore is read as a blank, and a number as a support value.
    plain = re.fullmatch(r"([A-Za-z][A-Za-z0-9]*)?", text)
    if plain and text.lower() not in ("nan", "inf", "infinity"):
        return text
    return "'" + text.replace("'", "''") + "'"
