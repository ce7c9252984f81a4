"""Small families share a listing and its rows. Those of an iterator are made the general way."""

import copy
import gc
import itertools
import pickle
import weakref

import numpy as np
import pytest

import coollex as cl

PEERS = {
    cl.Subsets: itertools.combinations,
    cl.Permutations: itertools.permutations,
    cl.Multisets: itertools.combinations_with_replacement,
}
POOLS = ["", "a", "abcde", [2.5, 1.5, 0.5], ("x", 3, None, "x"), range(3, 12), range(64)]


@pytest.mark.parametrize("cls", PEERS)
@pytest.mark.parametrize("order", ["coollex", "lex", "colex"])
@pytest.mark.parametrize(("items", "r"), [*itertools.product(POOLS, [0, 1, 2]), ("abcde", 6)])
def test_a_shared_listing_is_the_general_one(cls, order, items, r):
    general = cls(items if isinstance(items, range) else iter(items), np.int8(r), order=order)
    expected, rows = list(general), general.to_numpy()
    if order == "lex":
        assert expected == list(PEERS[cls](items, r))
    for _ in range(2):
        family = cls(items, r, order=order)
        assert list(family) == [family.unrank(rank) for rank in range(len(family))] == expected
        iterator, middle = iter(family), len(expected) // 2
        assert list(itertools.islice(iterator, middle)) == expected[:middle]
        assert iterator.position == middle
        batch = iterator.next_batch(2)
        assert batch.dtype == rows.dtype
        assert batch.tolist() == rows[middle : middle + 2].tolist()
        assert list(iterator) == expected[middle + 2 :]
        assert (iterator.position, len(iterator.next_batch(1))) == (len(expected), 0)
        iterator.seek(middle)
        assert list(iterator) == expected[middle:]
        assert list(family[1::2]) == expected[1::2]
        assert (family, repr(family)) == (general, repr(general))


def test_later_changes_to_a_list_are_not_seen():
    items = ["a", "b", "c"]
    family = cl.Subsets(items, 2, order="lex")
    items[0] = "z"
    assert repr(family) == "Subsets(('a', 'b', 'c'), 2, order='lex')"
    assert family[0] == ("a", "b")


def test_what_is_derived_first_is_not_the_shared_listing():
    assert list(cl.Subsets([5, 1, 3], 2).where("sum", min=8)) == [(5, 3)]
    assert list(copy.copy(cl.Subsets([5, 1, 3], 2))[1:2]) == [(5, 3)]
    assert list(pickle.loads(pickle.dumps(cl.Subsets([5, 1, 3], 2)))) == [(1, 3), (5, 3), (5, 1)]


@pytest.mark.parametrize(
    ("arguments", "order", "error"),
    [
        (("abc", -1), "lex", ValueError),
        (("abc", [1, 2]), "lex", TypeError),
        (("abc", 2.0), "lex", TypeError),
        ((3.0, 2), "lex", TypeError),
        ((-3, 2), "lex", ValueError),
        (("abc", 2), "Lex", ValueError),
    ],
)
def test_bad_arguments_are_refused_at_once(arguments, order, error):
    cl.Subsets("abc", 2, order="lex")
    with pytest.raises(error):
        cl.Subsets(*arguments, order=order)


def test_the_items_are_not_kept():
    class Item:
        pass

    item = Item()
    item.family = cl.Subsets([item, 1], 1)
    assert len(list(item.family)) == 2
    alive = weakref.ref(item)
    del item
    gc.collect()
    assert alive() is None
