"""Functions of one object: with `Each`, and by mistake without it."""

import pickle
from collections import Counter

import numpy as np
import pytest

import coollex as cl

FAMILIES = [
    cl.Combinations(9, 4),
    cl.Subsets("abcdefgh", 3, order="lex"),
    cl.Subsets(400, 1),
    cl.SchroderWords(4),
    cl.OrderedTrees(7),
    cl.Necklaces(9),
    cl.MultisetPermutations([5, 5, 9, 70]),
]


def checksum(obj):
    return sum(repr(obj).encode()[::3]) % 7


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_it_is_a_score_like_any_other(family):
    objects, score = list(family), cl.Each(checksum)
    values = list(map(checksum, objects))
    assert family.scores(score).tolist() == values
    assert family.statistic(score, objects[3]) == values[3]
    assert family.distribution(score) == Counter(values)
    assert family.largest(score)[0].object == max(objects, key=checksum)
    kept = family.where(score, max=3)
    assert list(kept) == [it for it in objects if checksum(it) <= 3]
    assert pickle.loads(pickle.dumps(kept)) == kept != family.where(cl.Each(repr), max=3)


def test_objects_that_are_kept_do_not_change():
    seen = []
    assert cl.DyckWords(6).where(cl.Each(lambda word: not seen.append(word))).size == 132
    assert seen == list(cl.DyckWords(6))


def test_kinds_of_value():
    words = cl.Combinations(3, 1)
    assert words.scores(cl.Each(lambda word: word[0] == 1 or 0.5)).tolist() == [0.5, 0.5, 1]
    assert list(words.where(cl.Each(lambda word: np.array(word)[0] == 1))) == [(1, 0, 0)]
    assert words.scores(cl.Each(lambda word: 2**60 + word[0])).tolist()[-1] == 2**60 + 1


@pytest.mark.parametrize("value", [None, "yes", float("nan"), 2**70, [1], np.uint64(2**63)])
def test_a_bad_value_names_its_object(value):
    with pytest.raises(ValueError, match=r"for \(1, 0, 0\) it gave"):
        cl.Combinations(3, 1).scores(cl.Each(lambda word: value if word[0] else 1))


def test_an_exception_names_its_object():
    with pytest.raises(ZeroDivisionError, match=r"stopped on \(0, 1, 0\)"):
        list(cl.Combinations(3, 1).where(cl.Each(lambda word: 1 / word[0] > 0)))


@pytest.mark.parametrize("n", range(2, 20))
@pytest.mark.parametrize("func", [lambda w: w[0] == 1, lambda w: sum(w) > 0, lambda w: w.count(1)])
def test_a_plain_function_of_one_object_always_fails(n, func):
    for family in (cl.Combinations(n, 1), cl.Combinations(n, n // 2)):
        with pytest.raises((ValueError, AttributeError), match="Each"):
            list(family.where(func))
        with pytest.raises((ValueError, AttributeError), match="Each"):
            family.largest(func)


def test_a_square_batch_gives_one_value_for_each_row():
    assert cl.Combinations(4, 1).scores(lambda rows: rows.argmax(axis=1)).tolist() == [1, 2, 3, 0]
