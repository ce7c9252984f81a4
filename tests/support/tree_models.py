"""Trees as plain nested tuples, by recursive definitions that share nothing with the library.

An arity of 0 means an ordered tree. Otherwise every node has that many slots, `None` if empty.
"""

import coollex as cl
import reference as ref


def nested(word, arity):
    bits = iter((*word, 0))

    def ordered():
        children = []
        while next(bits):
            children.append(ordered())
        return tuple(children)

    def slotted():
        return tuple(slotted() for _ in range(arity)) if next(bits) else None

    return slotted() if arity else ordered()


def table(tree):
    """Each node's parent, depth and slots, in preorder."""
    parents, depths, slots = [], [], []

    def visit(node, parent, depth):
        if node is None:
            return None
        number = len(parents)
        parents.append(parent)
        depths.append(depth)
        slots.append(None)
        slots[number] = tuple(visit(child, number, depth + 1) for child in node)
        return number

    visit(tree, -1, 0)
    return parents, depths, slots


def degrees(tree):
    return tuple(sum(child is not None for child in slots) for slots in table(tree)[2])


def cases(most):
    """Each kind of family with up to `most` nodes, its arity, and its words by definition."""
    for n in range(most + 1):
        if n:
            yield cl.OrderedTrees(n), 0, ref.dyck_words(n - 1)
        if n < most:
            yield cl.BinaryTrees(n), 2, ref.dyck_words(n)
        for k in (1, 2, 3, 4, 7):
            if n * k <= 2 * most + 1 and n < most:
                yield cl.KaryTrees(n, k=k), k, ref.coolk_words(n, k)


def case_name(value):
    return repr(value) if hasattr(value, "unrank") else ""
