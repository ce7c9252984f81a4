"""Iterators rewrite objects that nobody holds. No one may ever be able to tell."""

import gc
import sys
import sysconfig
import weakref

import pytest

import coollex as cl
from coollex import _core

FAMILIES = [
    cl.Combinations(7, 3),
    cl.MultisetPermutations({0: 3, 1: 3, 2: 3}),
    cl.MultisetPermutations("aaabbcccd"),
    cl.DyckWords(9),
    cl.DyckWords(6, k=6, order="coolk")[:3000],
    cl.Subsets(12, 5),
    cl.Subsets(14, 9),
    cl.Subsets([(index, "x") for index in range(14)], 9),
    cl.Subsets(1000, 3)[10**8 :][:500],
    cl.MultisetPermutations(range(1000, 1300))[:500],
    cl.Subsets(300, 2)[:3000],
    cl.Subsets([(index, "x") for index in range(300)], 2)[:3000],
    cl.Permutations(300, order="lex")[:1500],
    cl.Multisets([str(index) for index in range(300)], 41)[10**20 :][:1500],
    cl.MotzkinWords(11),
    cl.MotzkinWords(20)[4000:9000],
    cl.MotzkinWords(7),
    cl.SchroderWords(7)[::-1],
    cl.BinaryStrings(11),
    cl.Necklaces(18, ones=9),
    cl.OrderedTrees(9),
    cl.KaryTrees(6, k=3),
]


def fresh(family):
    return [family.unrank(rank) for rank in range(family.size)]


def test_reuse_is_on_just_where_it_is_known_to_be_safe():
    known = sys.implementation.name == "cpython" and sys.version_info < (3, 15)
    expected = known and not sysconfig.get_config_var("Py_GIL_DISABLED")
    assert expected == _core.REUSES_OBJECTS
    if expected:
        iterator = iter(cl.DyckWords(12))
        for _ in range(500):
            next(iterator)
        # Each decoy takes the memory of the tuple before it, if that was freed.
        addresses, decoys = set(), []
        for _ in range(100):
            addresses.add(id(next(iterator)))
            decoys.append(tuple(range(24)))
        assert len(addresses) == 2


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_reused_objects_are_right_and_found_in_sets(family):
    expected = fresh(family)
    members, rank = set(expected), 0
    # No enumerate() or zip(): their own result tuples would hold the object.
    for obj in family:
        assert obj == expected[rank]
        assert hash(obj) == hash(expected[rank])
        assert obj in members
        rank += 1
    assert rank == len(expected)


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_kept_objects_never_change(family):
    kept, rank = {}, 0
    for obj in family:
        if rank % 7 in (0, 3, 4):
            kept[rank] = obj
        rank += 1  # noqa: SIM113
    assert kept == {rank: family.unrank(rank) for rank in kept}


def test_a_reused_tree_forgets_its_old_links():
    expected = [tree.children(0) for tree in fresh(cl.OrderedTrees(8))]
    assert [tree.children(0) for tree in cl.OrderedTrees(8)] == expected


class Item:
    pass


@pytest.mark.parametrize(
    "make", [lambda items: cl.Subsets(items, 9), lambda items: cl.MultisetPermutations(items[:7])]
)
def test_reference_counts_balance(make):
    items = [Item() for _ in range(14)]
    before = [sys.getrefcount(item) for item in items]
    assert sum(1 for _ in make(items)) > 2000
    gc.collect()
    assert [sys.getrefcount(item) for item in items] == before


@pytest.mark.parametrize("keep_every", [1, 3, 50, 10**9])
@pytest.mark.parametrize("pool", [14, 300])
def test_reference_counts_that_were_put_off_balance_too(keep_every, pool):
    # Floats are not seen by the collector, so their counts wait until a tuple is let go.
    items = [index + 0.5 for index in range(pool)]
    before = [sys.getrefcount(item) for item in items]
    iterator, kept = iter(cl.Subsets(items, 9)), []
    for rank in range(1500):
        subset = next(iterator)
        if rank % keep_every == 0:
            kept.append(subset)
    kept.append(subset)
    del iterator, subset
    distinct = {id(subset): subset for subset in kept}.values()
    held = [sum(subset.count(item) for subset in distinct) for item in items]
    after = [sys.getrefcount(item) for item in items]
    assert [now - count for now, count in zip(after, held, strict=True)] == before


def test_symbols_of_four_bytes():
    family, rank = cl.Subsets(70_000, 2, order="lex")[:200_000], 0
    expected = family.to_numpy().tolist()
    for pair in family:
        assert list(pair) == expected[rank]
        rank += 1
    assert rank == len(expected)


def test_a_cycle_through_a_reused_tuple_is_collected():
    # The early subsets hold only ints, so the collector stops tracking their tuples.
    item = Item()
    iterator = iter(cl.Subsets([*range(20), item], 3))
    while item not in (subset := next(iterator)):
        if iterator.position % 500 < 2:
            gc.collect()
    item.subset, item.iterator, alive = subset, iterator, weakref.ref(item)
    del item, subset, iterator
    gc.collect()
    assert alive() is None


def test_a_cycle_through_a_membership_function_is_collected():
    class Owner:
        def contains(self, word):
            return True

    owner = Owner()
    owner.words = iter(cl.BubbleWords(6, ones=3, contains=owner.contains)[1:])
    next(owner.words)
    alive = weakref.ref(owner)
    del owner
    gc.collect()
    assert alive() is None
