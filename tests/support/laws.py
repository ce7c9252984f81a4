"""One checker of laws, for any family whose words are known."""

import pickle
from collections.abc import Sequence
from itertools import islice, pairwise

import numpy as np
import pytest

import coollex as cl
from catalogue import build, word_of
from coollex._core import encodings_of

SELECTIONS = (cl.Subsets, cl.Multisets, cl.Submultisets)
SLICES = [
    slice(None, None, -1),
    slice(1, None),
    slice(2, -1, 3),
    slice(-2, 0, -2),
    slice(5, 2),
    slice(None, 4),
    slice(3, None, -1),
    slice(1, 10**30, 67),
    slice(-(10**30), None, 10**30),
]


def words(objects):
    return [word_of(obj) for obj in objects]


def rows_of(array, family):
    pad = family._spec.listing.pad
    return [tuple(symbol for symbol in row if symbol != pad) for row in array.tolist()]


def has_conditions(family):
    return bool(family._spec.derivation())


def has_length(family):
    return family.random_access or not has_conditions(family)


def spread(size):
    """Every rank of a small family; the ends and a stride through a larger one."""
    return sorted({*range(size)[:40], *range(size)[-40:], *range(0, size, 53)})


def check_listing(family, expected):
    """What is quick enough to ask of every family."""
    assert words(family) == expected
    assert family.size == len(expected)
    rows, ranks = family.to_numpy(), np.arange(len(expected))
    assert rows_of(rows, family) == expected
    assert np.array_equal(family.rank_many(rows), ranks)
    assert np.array_equal(family.unrank_many(ranks), rows)
    for rank in range(0, len(expected), len(expected) // 8 + 1):
        assert (word_of(family[rank]), family.rank(expected[rank])) == (expected[rank], rank)


def check_sequence(family, expected):
    size = len(expected)
    assert isinstance(family, Sequence)
    assert words(family) == expected
    assert words(list(family)) == expected
    assert words(reversed(family)) == expected[::-1]
    assert (family.size, bool(family)) == (size, size > 0)
    if not isinstance(family, cl.BubbleWords) and has_length(family):
        assert len(family) == size
    for rank in spread(size):
        obj = family.unrank(rank)
        assert word_of(obj) == expected[rank]
        assert family[rank] == family[rank - size] == obj
        assert family.rank(obj) == family.index(obj) == rank
        assert obj in family
    for outside in (size, -size - 1, 10**40):
        with pytest.raises(IndexError):
            family[outside]
    with pytest.raises(IndexError):
        family.unrank(-1)


def check_arrays(family, expected):
    array = family.to_numpy()
    assert array.flags.c_contiguous
    assert rows_of(array, family) == expected
    assert np.array_equal(np.asarray(family), array)
    for rows in (3, 1000):
        batches = list(family.batches(rows))
        assert [len(batch) for batch in batches] == [
            min(rows, len(array) - start) for start in range(0, len(array), rows)
        ]
        assert np.array_equal(np.concatenate([array[:0], *batches]), array)
    ranks = list(range(len(expected)))[::-1]
    assert np.array_equal(family.unrank_many(ranks), array[::-1])
    assert family.rank_many(array[::-1]).tolist() == ranks


def check_encodings(family, expected):
    if isinstance(family, SELECTIONS):
        counts = family.to_numpy(encoding="counts")
        assert counts.tolist() == [[word.count(it) for it in family.items] for word in expected]
        assert family.rank_many(counts, encoding="counts").tolist() == list(range(len(expected)))
        assert np.array_equal(family.unrank_many(range(len(expected)), encoding="counts"), counts)
    if "positions" not in encodings_of(family._spec.listing):
        return
    positions = [[at for at, bit in enumerate(word) if bit] for word in expected]
    found = family.to_numpy(encoding="positions").tolist()
    assert [[at for at in row if at != -1] for row in found] == positions
    if expected and len(expected[0]) <= 64:
        assert family.to_bitmasks().tolist() == [sum(1 << at for at in row) for row in positions]


def check_neighbours(family, expected):
    for rank in spread(len(expected)):
        assert word_of(family.successor(expected[rank])) == expected[(rank + 1) % len(expected)]
        assert word_of(family.predecessor(expected[rank])) == expected[rank - 1]


def check_non_members(family, expected):
    members = set(expected)
    for word in expected[:: len(expected) // 5 + 1]:
        nearby = [word[::-1], word[1:] + word[:1], (*word, 0), word[1:], (9, *word[1:])]
        for other in nearby:
            key = tuple(sorted(other)) if isinstance(family, SELECTIONS) else other
            # A padded row stands for its word.
            key = key[:-1] if key and key[-1] == family._spec.listing.pad else key
            assert (other in family) == (key in members) == family.count(other)
            if key not in members:
                with pytest.raises(ValueError, match="is not in"):
                    family.rank(other)
    assert not any(stranger in family for stranger in (None, 1.5, "x?", [None], object()))


def check_iterator(family, expected):
    iterator = iter(family)
    taken = min(2, len(expected))
    assert words(islice(iterator, 2)) == expected[:2]
    assert iterator.position == taken
    assert words(pickle.loads(pickle.dumps(iterator))) == expected[2:]
    assert rows_of(iterator.next_batch(3), family) == expected[2:5]
    assert words(iterator) == expected[5:]
    assert (iterator.position, len(iterator.next_batch(3))) == (len(expected), 0)
    iterator.seek(taken)
    if has_length(family):
        assert iterator.__length_hint__() == len(expected) - taken
    assert words(iterator) == expected[2:]


def check_word_cursor(family, expected):
    if has_conditions(family) or not family._spec.moves:
        with pytest.raises(ValueError, match="Gray code"):
            family.cursor()
        return
    if isinstance(family, cl.Product) and expected:
        changes = ([it for it in enumerate(b) if it[1] != a[it[0]]] for a, b in pairwise(expected))
        assert [[move] for move in family.cursor()] == list(changes)
        return
    if not family._spec.listing.has_one_content or not expected or hasattr(family[0], "word"):
        return
    is_cycle = len(expected) > 1 and family._spec.listing.span() is None
    if not isinstance(family, cl.Subsets):
        cursor, word = family.cursor(), list(expected[0])
        moves = []
        for position, (source, target) in enumerate(cursor, 1):
            word.insert(target, word.pop(source))
            assert tuple(word) == cursor.current == expected[position]
            assert cursor.position == position
            moves.append([source, target])
        assert len(moves) == len(expected) - 1
        assert family.cursor().next_batch(10**6).tolist() == moves
        if is_cycle:
            cursor = family.cursor(cyclic=True)
            *opening, (source, target) = cursor
            word.insert(target, word.pop(source))
            assert list(map(list, opening)) == moves
            assert (tuple(word), cursor.current, cursor.position) == (expected[0], expected[0], 0)
    if isinstance(family, cl.Subsets):
        ones = [set(word) for word in expected]
    elif "positions" in encodings_of(family._spec.listing):
        ones = [{at for at, bit in enumerate(word) if bit} for word in expected]
    else:
        return
    ones += ones[:1] * is_cycle
    swaps = [tuple(zip(sorted(a - b), sorted(b - a), strict=True)) for a, b in pairwise(ones)]
    assert list(family.cursor(swaps=True, cyclic=is_cycle)) == swaps
    padded = [[*map(list, pairs), [-1, -1]][:2] for pairs in swaps]
    assert family.cursor(swaps=True, cyclic=is_cycle).next_batch(10**6).tolist() == padded


def check_values(family, source):
    assert family == build(source) == family[:] == family[::-1][::-1] == family[: 10**9]
    assert hash(family) == hash(build(source)) == hash(family[: 10**9])
    for part in (family, family[1::2], family[::-1]):
        assert pickle.loads(pickle.dumps(part)) == part
        if not isinstance(family, cl.BubbleWords):
            assert build(repr(part)) == part


def check_slices(family, expected):
    for key in SLICES:
        part = family[key]
        assert part.ranks == range(len(expected))[key]
        check_sequence(part, expected[key])
        check_arrays(part, expected[key])
        check_encodings(part, expected[key])
        assert words(part[1::2]) == expected[key][1::2]
        assert [word in part for word in expected[:9]] == [w in expected[key] for w in expected[:9]]
    check_iterator(family[::-2], expected[::-2])
    check_word_cursor(family[len(expected) // 3 : -1], expected[len(expected) // 3 : -1])
    parts = family.split(4)
    assert [word for part in parts for word in words(part)] == expected
    assert max(part.size for part in parts) - min(part.size for part in parts) <= 1


def check_laws(family, expected):
    check_sequence(family, expected)
    check_arrays(family, expected)
    check_encodings(family, expected)
    check_neighbours(family, expected)
    check_non_members(family, expected)
    check_iterator(family, expected)
    check_word_cursor(family, expected)
    check_slices(family, expected)
    assert sorted(words(family.sample(len(expected), rng=0))) == sorted(expected)
