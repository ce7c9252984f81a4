"""Bubble languages from a Python function, necklaces and Lyndon words."""

import pickle
import re
from contextlib import suppress
from itertools import combinations, compress, islice, product
from math import comb
from pathlib import Path

import networkx as nx
import pytest

import coollex as cl
import reference as ref


def necktie(word):
    return word >= word[::-1]


def bubbled(word):
    return tuple(map(int, "".join(map(str, word)).replace("01", "10", 1)))


def is_bubble(members):
    return all(bubbled(word) in members for word in members)


def languages(n, ones):
    """Every set of words of this content that has the non-increasing one, in cool-lex order."""
    *words, last = ref.combinations(n, ones)
    for kept in product((0, 1), repeat=len(words)):
        yield [*compress(words, kept), last]


@pytest.mark.parametrize(("n", "ones"), [(0, 0), (3, 0), (3, 3), (4, 1), (4, 2), (5, 2), (5, 3)])
def test_every_bubble_language_of_a_content(n, ones):
    for words in filter(is_bubble, languages(n, ones)):
        family = cl.BubbleWords(n, ones=ones, contains=set(words).__contains__)
        family.check()
        assert list(family) == words
        assert list(reversed(family)) == words[::-1]
        assert list(family[1::2]) == words[1::2]
        assert family.size == len(words)
        assert family.to_numpy().tolist() == list(map(list, words))
        assert [family.rank(word) for word in words] == list(range(len(words)))
        assert [family.successor(word) for word in words] == words[1:] + words[:1]
        assert [family.predecessor(word) for word in words] == words[-1:] + words[:-1]
        assert [word for word in ref.combinations(n, ones) if word in family] == words
        word = list(words[0])
        for (source, target), expected in zip(family.cursor(), words[1:], strict=True):
            word.insert(target, word.pop(source))
            assert tuple(word) == expected


@pytest.mark.parametrize(("n", "ones"), [(4, 2), (5, 2), (5, 3)])
def test_every_other_language_is_caught_and_never_gives_a_non_member(n, ones):
    for words in languages(n, ones):
        if is_bubble(words):
            continue
        family = cl.BubbleWords(n, ones=ones, contains=set(words).__contains__)
        with pytest.raises(ValueError, match="not a bubble language") as caught:
            family.check()
        member, missing = (
            tuple(map(int, text)) for text in re.findall(f"[01]{{{n}}}", str(caught.value))
        )
        assert (member in words, missing in words, missing) == (True, False, bubbled(member))

        with pytest.raises(ValueError, match="not a bubble language"):
            next(iter(family))

        # With too many words to check unasked, a step may or may not expose the fault.
        padded, listed = {word + (0,) * 50 for word in words}, []
        with suppress(ValueError):
            listed.extend(cl.BubbleWords(n + 50, ones=ones, contains=padded.__contains__))
        assert len(set(listed) & padded) == len(listed)


def test_a_step_that_exposes_another_language():
    family = cl.BubbleWords(17, ones=5, contains=lambda word: word[:7] != (1, 1, 0, 1, 1, 1, 0))
    with pytest.raises(ValueError, match=r"contains 1011110.*rejects 1101110"):
        list(family)
    family = cl.BubbleWords(4, ones=2, contains=lambda word: word != (1, 0, 1, 0))
    with pytest.raises(ValueError, match=r"not a bubble language.*0110"):
        family.successor("0110")


def test_rejecting_the_non_increasing_word():
    def no_adjacent_ones(word):
        return "11" not in "".join(map(str, word))

    with pytest.raises(ValueError, match=r"^this is probably not a bubble.*110000.*allow_empty"):
        cl.BubbleWords(6, ones=2, contains=no_adjacent_ones)
    for n in (6, 60):
        family = cl.BubbleWords(n, ones=2, contains=lambda word: False, allow_empty=True)
        assert (list(family), family.size, bool(family), family.random_access) == (
            [],
            0,
            False,
            True,
        )
        assert (family.to_numpy().shape, list(reversed(family))) == ((0, n), [])
        family = cl.BubbleWords(n, ones=2, contains=lambda word: word[-1], allow_empty=True)
        with pytest.raises(ValueError, match="not a bubble language"):
            bool(family)
    assert list(cl.BubbleWords(2, ones=3, contains=any)) == []


def fits_unsorted_weights(word):
    """28 words fit, and a listing would find 17."""
    return sum(compress([1, 2, 3, 9, 4, 5, 7, 8], word)) <= 14


@pytest.mark.parametrize("contains", [fits_unsorted_weights, lambda word: word[:3] != (1, 1, 1)])
@pytest.mark.parametrize(
    "call",
    [
        *("list(f)", "f.size", "bool(f)", "f[0]", "list(f[:2])", "next(reversed(f))", "str(f)"),
        *("f.to_numpy()", "list(f.batches())", "f.sample(1)", "f.cursor()", "f.rank('11010000')"),
        "f.distribution('inversions')",
    ],
)
def test_a_small_content_is_checked_unasked(contains, call):
    family = cl.BubbleWords(8, ones=3, contains=contains, allow_empty=True)
    for _ in range(2):
        with pytest.raises(ValueError, match="not a bubble language"):
            eval(call, {"f": family})


@pytest.mark.parametrize(("n", "checked"), [(1000, True), (1001, False)])
def test_the_unasked_check_runs_once_and_not_in_the_constructor(n, checked):
    asked = []
    family = cl.BubbleWords(n, ones=1, contains=lambda word: asked.append(word.index(1)) or True)
    assert len(asked) == 1
    assert family
    assert (len(set(asked)) == n) == checked
    asked.clear()
    assert len(list(family[:2])) == 2
    assert len(asked) < 50


def test_refusals():
    with pytest.raises(ValueError, match="10,000,000 words"):
        cl.BubbleWords(26, ones=13, contains=any).check()
    with pytest.raises(TypeError, match="contains must be a function"):
        cl.BubbleWords(4, ones=2, contains={(1, 1, 0, 0)})
    with pytest.raises(TypeError, match="size"):
        len(cl.BubbleWords(4, ones=2, contains=any))
    with pytest.raises(ValueError, match="function rejects it"):
        cl.BubbleWords(4, ones=2, contains=necktie).rank("0011")


class Watched:
    """The necktie test. It keeps the words it is asked about, and can fail at one call."""

    def __init__(self):
        self.asked, self.failing_call, self.error = [], None, None

    def fail(self, after, error):
        self.failing_call, self.error = len(self.asked) + after, error

    def __call__(self, word):
        self.asked.append(word)
        if len(self.asked) - 1 == self.failing_call:
            raise self.error
        return necktie(word)


NECKTIES = list(filter(necktie, ref.combinations(7, 3)))


def test_the_function_gets_tuples_of_the_content_that_it_may_keep():
    test = Watched()
    family = cl.BubbleWords(7, ones=3, contains=test)
    assert not any(word in family for word in ("1111000", "111", "1110002", None))
    list(family)
    assert all(type(word) is tuple for word in test.asked)
    assert set(NECKTIES) <= set(test.asked) <= set(ref.combinations(7, 3))


@pytest.mark.parametrize(
    "kind", [KeyError, TypeError, ValueError, OverflowError, KeyboardInterrupt]
)
@pytest.mark.parametrize(
    "call",
    [
        "list(f)",
        "f.size",
        "f[5]",
        "f[-1]",
        "f[2:9]",
        "word in f",
        "f.rank(word)",
        "f.index(word)",
        "f.successor(word)",
        "f.predecessor(word)",
        "f.format(word)",
        "f.to_numpy()",
        "list(f.batches(4))",
        "f.rank_many([word])",
        "f.unrank_many([5])",
        "f.sample(2)",
        "list(f.cursor())",
        "f.check()",
    ],
)
def test_exceptions_pass_through(call, kind):
    test, error = Watched(), kind("mine")
    family = cl.BubbleWords(7, ones=3, contains=test)
    test.fail(0, error)
    with pytest.raises(kind) as caught:
        eval(call, {"f": family, "word": NECKTIES[5]})
    assert caught.value is error
    assert (list(family), family.size) == (NECKTIES, len(NECKTIES))


def test_stop_iteration_from_the_function_does_not_end_the_listing():
    test = Watched()
    family = cl.BubbleWords(7, ones=3, contains=test)
    for consume in (list, lambda f: list(f.cursor()), lambda f: list(f.batches(2))):
        test.fail(8, StopIteration())
        with pytest.raises(RuntimeError):
            consume(family)


def one_word(iterator):
    return list(islice(iterator, 1))


def some_rows(iterator):
    return list(map(tuple, iterator.next_batch(4).tolist()))


@pytest.mark.parametrize("take", [one_word, some_rows])
@pytest.mark.parametrize("start", [iter, reversed, lambda f: iter(f[::2]), lambda f: f.cursor()])
def test_a_failed_step_loses_nothing(start, take):
    def drain(iterator):
        taken = []
        while True:
            try:
                if not (piece := take(iterator)):
                    return taken
            except KeyError:
                continue
            taken += piece

    expected = drain(start(cl.BubbleWords(7, ones=3, contains=necktie)))
    for after in range(40):
        test = Watched()
        iterator = start(cl.BubbleWords(7, ones=3, contains=test))
        test.fail(after, KeyError())
        assert drain(iterator) == expected, after


def test_the_front_of_a_huge_language_needs_no_walk():
    test = Watched()
    family = cl.BubbleWords(100, ones=50, contains=test)
    first = list(islice(family, 5))
    assert family
    assert not family.random_access
    assert list(family[:5]) == first == list(map(tuple, next(family.batches(5)).tolist()))
    assert (family[3], family.rank(first[3]), family.successor(first[2])) == (first[3], 3, first[3])
    assert len(test.asked) < 1000


def test_equality_goes_by_the_function_itself():
    family = cl.BubbleWords(6, ones=3, contains=necktie)
    assert pickle.loads(pickle.dumps(family[2:])) == family[2:]
    assert family != cl.BubbleWords(6, ones=3, contains=lambda word: necktie(word))


@pytest.mark.parametrize("n", range(1, 12))
def test_necklaces_are_the_rotation_classes(n):
    for ones in range(n + 1):
        classes = {frozenset(w[i:] + w[:i] for i in range(n)) for w in ref.combinations(n, ones)}
        for kind, kept in (
            (cl.Necklaces, classes),
            (cl.LyndonWords, [words for words in classes if len(words) == n]),
        ):
            assert sorted(kind(n, ones=ones)) == sorted(map(min, kept))
            assert kind(n, ones=ones).size == len(kept)


def test_necklace_sizes_need_no_walk():
    # Each word is a rotation of a power of exactly one Lyndon word.
    lyndon = {d: cl.LyndonWords(120 // d, ones=60 // d).size for d in range(1, 61) if 60 % d == 0}
    assert sum(120 // d * size for d, size in lyndon.items()) == comb(120, 60)
    family = cl.Necklaces(120, ones=60)
    assert (family.size, family.random_access) == (sum(lyndon.values()), False)
    assert family.rank(family[1000]) == 1000
    with pytest.raises(ValueError, match="rotation"):
        family.rank((1, 0) * 60)


@pytest.fixture(scope="module")
def recipes():
    page = (Path(__file__).parents[2] / "docs" / "bubble-languages.md").read_text()
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    return names


def test_the_necktie_recipe(recipes):
    classes = {max(word, word[::-1]) for word in ref.combinations(5, 2)}
    assert sorted(recipes["neckties"]) == sorted(classes)


def test_the_knapsack_recipe(recipes):
    weights = [9, 2, 14, 5, 5, 1, 8]
    for count, capacity in product(range(9), range(0, 46, 3)):
        fitting = [c for c in combinations(sorted(weights), count) if sum(c) <= capacity]
        assert sorted(recipes["packings"](weights, count, capacity)) == sorted(fitting)


@pytest.mark.parametrize("n", range(1, 7))
def test_the_interval_graph_recipe(recipes, n):
    def graph(word):
        starts, ends = ([i for i, bit in enumerate(word) if bit == side] for side in (1, 0))
        return nx.interval_graph(list(zip(starts, ends, strict=True)))

    def is_proper_interval(g):
        """By Roberts: an interval graph with no induced claw."""
        claw = nx.isomorphism.GraphMatcher(g, nx.star_graph(3))
        return nx.is_chordal(g) and nx.is_at_free(g) and not claw.subgraph_is_isomorphic()

    family = recipes["interval_graphs"](n)
    family.check()
    listed = list(map(graph, family))
    atlas = [g for g in nx.graph_atlas_g() if len(g) == n and nx.is_connected(g)]
    expected = list(filter(is_proper_interval, atlas))
    assert len(listed) == len(expected)
    assert all(any(nx.is_isomorphic(g, other) for other in listed) for g in expected)
