"""Other forms of a tree to its word, without recursion, and with a reason for each refusal.

An `arity` of `None` stands for ordered trees, whose nodes have no slots.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, SupportsIndex

from .._base.arguments import brief, import_extra, natural
from .._core import LimitError, NotMember, check_length, integer
from .._symbols.contents import bounded
from .._symbols.data import array_of, column_of, is_table, whole_number
from .._symbols.text import numbers
from .tree_text import word_of_nested_text

_LEAVE = object()


def _word(root: Any, children: Callable[[Any], Sequence[Any]], arity: int | None) -> bytes:
    """The word of the tree at `root`. With an arity, `children` has `None` in empty slots."""
    word = bytearray()
    pending = [root]
    # The lists on the path from the root, each with the height of `pending` beneath it.
    open_lists: dict[int, int] = {}
    while pending:
        node = pending.pop()
        if node is _LEAVE or (arity and node is None):
            word.append(0)
            continue
        word.append(1)
        # All that is pending adds a symbol, so a wide tree is refused before it fills the memory.
        check_length(len(word) + len(pending) + (arity or 0) - 2)
        while open_lists and next(reversed(open_lists.values())) > len(pending):
            open_lists.popitem()
        if isinstance(node, list):
            if id(node) in open_lists:
                raise ValueError("the nested tree contains itself")
            open_lists[id(node)] = len(pending)
        if not arity:
            pending.append(_LEAVE)
        pending.extend(reversed(children(node)))
    return bytes(word[:-1] if arity else word[1:-1])


def word_of_nested(nested: object, arity: int | None) -> bytes:
    if isinstance(nested, str):
        return word_of_nested_text(nested, arity)

    def children(node: object) -> Sequence[Any]:
        if not isinstance(node, (tuple, list)):
            raise TypeError(f"a nested tree is made of tuples, not {type(node).__name__}")
        if arity and len(node) != arity:
            raise ValueError(f"each node needs {arity} slots, None where empty, not {len(node)}")
        return node

    return _word(nested, children, arity)


def in_node_order(values: Iterable[Any], name: str) -> tuple[Any, ...]:
    """One value for each node."""
    if isinstance(values, (set, frozenset, Mapping)):
        hint = "" if isinstance(values, Mapping) else ", which has no order; pass a list"
        kind = type(values).__name__
        raise TypeError(f"{name} must be a sequence in node order, not {kind}{hint}")
    return bounded(column_of(values, name), name)


def word_of_parents(parents: Iterable[SupportsIndex] | str) -> bytes:
    """Nodes may be numbered in any way; siblings stand in the order of their numbers."""
    try:
        given = numbers(parents) if isinstance(parents, str) else parents
    except NotMember as cause:
        raise ValueError(f"bad parent array: {cause}") from None
    links = [whole_number(parent, "each parent") for parent in in_node_order(given, "parents")]
    if not links:
        raise ValueError("an ordered tree needs at least one node, and the parent array is empty")
    try:
        return _word_of_links(links)
    except LimitError:
        raise
    except ValueError as cause:
        raise ValueError(f"bad parent array: {_other_numbering(links)}{cause}") from None


def _other_numbering(links: list[int]) -> str:
    """Names a convention under which a bad parent array would be a tree."""
    readings = {
        "its nodes seem to be numbered from 1, so number them from 0, with -1 at the root": [
            parent - (parent >= 0) for parent in links
        ],
        "its root seems to be its own parent, so put -1 there": [
            -1 if parent == node else parent for node, parent in enumerate(links)
        ],
    }
    for advice, reading in readings.items():
        with contextlib.suppress(ValueError):
            _word_of_links(reading)
            return f"{advice}; as it stands, "
    return ""


def _word_of_links(links: list[int]) -> bytes:
    roots: list[int] = []
    children: list[list[int]] = [[] for _ in links]
    for node, parent in enumerate(links):
        if not -1 <= parent < len(links):
            raise ValueError(
                f"the parent of node {node} is {brief(parent)}, "
                f"not -1 or a node from 0 to {len(links) - 1}"
            )
        (roots if parent == -1 else children[parent]).append(node)
    if len(roots) > 1:
        raise ValueError(f"it is a forest, with the roots {brief(roots)}")
    if not roots:
        raise ValueError("it has a cycle, and no root (a parent of -1)")
    word = _word(roots[0], children.__getitem__, None)
    if len(word) < 2 * (len(links) - 1):
        raise ValueError("it has a cycle, whose nodes never reach the root")
    return word


def _diagonal(pair: Any) -> tuple[int, int]:
    if isinstance(pair, (str, bytes)) or not isinstance(pair, Iterable):
        raise TypeError(f"a diagonal must be a pair of vertices, not {type(pair).__name__}")
    if len(ends := list(islice(pair, 3))) != 2:
        raise ValueError(f"a diagonal must be a pair of vertices, not {brief(pair)}")
    low, high = sorted(whole_number(vertex, "a vertex") for vertex in ends)
    return low, high


def word_of_triangulation(diagonals: Iterable[Any], nodes: SupportsIndex | None) -> bytes:
    """A node spans the sides between the ends of its diagonal, and a side is an empty slot."""
    given = array_of(diagonals) if is_table(diagonals) else diagonals
    spans = [_diagonal(pair) for pair in bounded(given, "diagonals")]
    n = len(spans) + 1 if nodes is None else natural(nodes, "n")
    check_length(2 * n)
    if len(spans) != max(n - 1, 0):
        raise ValueError(f"{n} nodes need {max(n - 1, 0)} diagonals, not {len(spans)}")
    for low, high in spans:
        if low < 0 or high > n + 1 or not 2 <= high - low <= n:
            raise ValueError(f"{brief((low, high))} is no diagonal of the polygon 0..{n + 1}")
    word, around = bytearray(b"\1" * bool(n)), [(0, n + 1)]
    for low, high in sorted(spans, key=lambda span: (span[0], -span[1])):
        word += bytes(low - around[-1][0]) + b"\1"
        while around[-1][1] <= low:
            around.pop()
        if around[-1] == (low, high):
            raise ValueError(f"the diagonal {low, high} is given twice")
        if around[-1][1] < high:
            raise ValueError(f"the diagonals {around[-1]} and {low, high} cross")
        around.append((low, high))
    return bytes(word).ljust(2 * n, b"\0")


def word_of_graph(graph: Any, root: Hashable | None, arity: int | None) -> bytes:
    """Children stand in the order of their edges' `slot`, or else in the order of the edges."""
    networkx = import_extra("networkx", "networkx")
    if not isinstance(graph, networkx.Graph):
        raise TypeError(f"graph must be a networkx graph, not {type(graph).__name__}")
    if not graph:
        if not arity:
            raise ValueError("an ordered tree needs at least one node, and the graph is empty")
        return b""
    undirected, multigraph = not graph.is_directed(), graph.is_multigraph()
    # Relabelled copies and subgraphs inherit the attribute, so edges that tell the root come first.
    recorded = graph.graph.get("root")
    if not undirected or recorded not in graph:
        recorded = None
    if root is None and _may_be_relabelled(graph, recorded):
        raise ValueError(
            "the root is unclear: the graph says 0, but its nodes have been relabelled or "
            f"reordered, and {brief(next(iter(graph)))} comes first; pass root="
        )
    if root is None:
        root = recorded
    if root is None:
        root = _only_source(graph, networkx)
    if root not in graph:
        raise ValueError(f"the root {brief(root)} is not a node of the graph")

    # The plain dicts behind the graph's views are several times faster to read.
    adjacency = dict(graph.adjacency())
    parents = {root: _LEAVE}
    rerooted = not arity and recorded is not None and root != recorded

    def children(node: Hashable) -> list[Any]:
        edges = []
        for child, data in adjacency[node].items():
            if undirected and child == parents[node]:
                continue
            if child in parents or (multigraph and len(data) > 1):
                raise ValueError(f"the graph has a cycle, through {brief(node)} and {brief(child)}")
            parents[child] = node
            edges.append((child, (next(iter(data.values())) if multigraph else data).get("slot")))
        # An edge that now points the other way brings the slot that it had at its other end.
        if rerooted and len({slot for _, slot in edges}) < len(edges):
            return [child for child, _ in edges]
        return _arranged(node, edges, arity)

    word = _word(root, children, arity)
    if len(parents) < len(graph):
        _require_tree(graph, networkx)
        raise ValueError(f"not every edge points away from the root {brief(root)}")
    return word


def _may_be_relabelled(graph: Any, recorded: object) -> bool:
    """`to_networkx` puts its root 0 first, and `relabel_nodes` keeps the order of the nodes."""
    has_slots = all(slot is not None for *_, slot in graph.edges(data="slot"))
    return type(recorded) is int and recorded == 0 != next(iter(graph)) and has_slots


def _require_tree(graph: Any, networkx: Any) -> None:
    pieces = networkx.number_connected_components(graph.to_undirected(as_view=True))
    if graph.number_of_edges() > len(graph) - pieces:
        raise ValueError("the graph has a cycle")
    if pieces > 1:
        raise ValueError(f"the graph is a forest of {pieces} trees, not one tree")


def _only_source(graph: Any, networkx: Any) -> Any:
    sources = list(graph)
    if graph.is_directed():
        sources = [node for node, parents in graph.in_degree() if not parents]
    if len(sources) != 1:
        _require_tree(graph, networkx)
        advice = "edges must point from parent to child" if graph.is_directed() else "pass root="
        raise ValueError(f"the root is unclear: it could be any of {brief(sources)}; {advice}")
    return sources[0]


def _arranged(node: Hashable, edges: list[tuple[Any, Any]], arity: int | None) -> list[Any]:
    if arity and len(edges) > arity:
        raise ValueError(f"node {brief(node)} has {len(edges)} children, more than {arity}")
    slots = [integer(slot, "a slot") for _, slot in edges if slot is not None]
    if not slots:
        return [child for child, _ in edges] + [None] * ((arity or 0) - len(edges))
    by_slot = dict(zip(slots, (child for child, _ in edges), strict=False))
    if len(by_slot) < len(edges):
        raise ValueError(f"the edges from node {brief(node)} need different slots, or none at all")
    if not arity:
        return [by_slot[slot] for slot in sorted(slots)]
    if min(slots) < 0 or max(slots) >= arity:
        raise ValueError(f"node {brief(node)} has the slots {brief(slots)}, not in 0..{arity - 1}")
    return [by_slot.get(slot) for slot in range(arity)]
