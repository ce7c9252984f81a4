"""Objects are reached from either end, by steps where that is cheaper, with no needless count."""

import itertools
import operator
import pickle

import numpy as np
import pytest

import coollex as cl
import reference as ref

BOUNDS = [None, 0, 1, 5, 19, 20, 21, 10**30, -1, -2, -7, -20, -21, -(10**30)]
KEYS = [slice(*key) for key in itertools.product(BOUNDS, BOUNDS, [None, 3, 50, -1, -3])]
OPEN = [slice(*key) for key in [(5, None), (2, None, 3), (30, None), (-7, None), (-30, None)]]
OPEN += [slice(start, None, step) for start in (None, -3) for step in (-1, -2)]


def heavy(n):
    """Ranking takes minutes from n = 200, and is refused from n = 3,000."""
    return cl.LukasiewiczWords({0: 3 * n, 2: n, 3: n})


def uncounted():
    return cl.BubbleWords(6, ones=3, contains=any)


def stepped(family, count, backward=False):
    word = family.predecessor(family[0]) if backward else family[0]
    step = family.predecessor if backward else family.successor
    return list(itertools.accumulate(range(count - 1), lambda word, _: step(word), initial=word))


@pytest.mark.parametrize("first", [slice(None), *OPEN], ids=str)
def test_slices_of_an_uncounted_family_are_those_of_its_list(first):
    words = ref.combinations(6, 3)
    for second in KEYS:
        # Each from a new family, since a family remembers its size.
        assert list(uncounted()[first][second]) == words[first][second], second
        assert uncounted()[first][second].ranks == range(20)[first][second], second


@pytest.mark.parametrize("key", OPEN, ids=str)
def test_an_open_slice_is_the_same_value_as_a_counted_one(key):
    counted = uncounted()
    assert counted.size == 20
    words = ref.combinations(6, 3)
    part = words[key]
    assert uncounted()[key] == counted[key] == pickle.loads(pickle.dumps(uncounted()[key]))
    assert hash(uncounted()[key]) == hash(counted[key])
    assert uncounted()[key].size == len(part)
    assert [word in uncounted()[key] for word in words] == [word in part for word in words]
    assert [uncounted()[key].rank(word) for word in part] == list(range(len(part)))
    assert [uncounted()[key][index] for index in range(-len(part), len(part))] == part * 2
    assert uncounted()[key].rank_many(part).tolist() == list(range(len(part)))
    assert list(map(tuple, uncounted()[key].unrank_many(range(len(part))).tolist())) == part
    assert len(part) > 16 or f": {len(part)} objects" in str(uncounted()[key])


def test_open_slices_and_reversed_do_not_walk_through_the_family():
    calls = []
    family = cl.BubbleWords(40, ones=20, contains=lambda word: not calls.append(word))
    plain = cl.Combinations(40, 20)
    assert next(reversed(family)) == family[-1] == plain[-1]
    assert next(iter(family[5:])) == plain[5]
    assert (
        list(family[-3:])
        == list(plain[-3:])
        == [family[-3], *family[-3:].split(2)[0][1:], plain[-1]]
    )
    assert ": 3 objects" in str(family[-3:])
    assert family[::-1].rank_many(plain[::-1][:100].to_numpy()).tolist() == list(range(100))
    assert list(family[::-1][2::3][:2]) == [plain[-3], plain[-6]]
    assert len(calls) < 5000


@pytest.mark.parametrize(
    "family",
    [cl.DyckWords(600_000), cl.MotzkinWords(700_000), cl.BinaryStrings(1_100_000)],
    ids=repr,
)
def test_both_ends_of_a_family_past_the_limit_on_sizes(family):
    front, back = stepped(family, 4), stepped(family, 4, backward=True)
    assert [family[index] for index in (3, -1, -4)] == [front[3], back[0], back[3]]
    assert list(itertools.islice(reversed(family), 4)) == back == list(family[-4:])[::-1]
    assert [family[2:][1], family[1::2][1], family[2:][-2]] == [front[3], front[3], back[1]]
    assert [family.rank(front[3]), family[::-1].rank(back[3])] == [3, 3]
    assert [word in family[2:] for word in front] == [False, False, True, True]
    for part in (family[2:], family[-4:], family[::-3]):
        assert pickle.loads(pickle.dumps(part)) == part == eval(repr(part), vars(cl))
        assert part != family[3:]
        assert str(part).startswith(repr(part))
    with pytest.raises(cl.LimitError, match="1,000,000"):
        family[10**30]


def test_a_word_far_from_both_ends_is_still_refused():
    family = cl.DyckWords(600_000)
    with pytest.raises(cl.LimitError, match="1,000,000"):
        family.rank((1, 0) * 600_000)


@pytest.mark.parametrize("n", [400, 3000])
def test_ranks_near_an_end_take_no_ranking(n):
    family = heavy(n)
    rows, back = family[:3000].to_numpy(threads=1), stepped(family, 50, backward=True)
    assert family[2999] == tuple(rows[2999])
    assert list(family[-50:]) == back[::-1]
    assert [family.rank(rows[2999]), family.rank(back[49])] == [2999, family.size - 50]
    assert np.array_equal(family[:3000:700].to_numpy(), rows[::700])
    assert np.array_equal(family.unrank_many([2999, 7, 2999, 1500]), rows[[2999, 7, 2999, 1500]])
    assert family[:3000].rank_many(rows[::-9]).tolist() == list(range(2999, -1, -9))


@pytest.mark.parametrize(
    "family", [heavy(400)[: 10**4], heavy(3000)[:2000]], ids=["slow", "refused"]
)
def test_threads_change_neither_rows_nor_counts(family):
    assert np.array_equal(family.to_numpy(threads=4), family.to_numpy(threads=1))
    assert family.distribution("height", threads=4) == family.distribution("height", threads=1)


def test_a_run_resumes_where_ranking_is_refused(tmp_path):
    def run(stop):
        def count(rows, start):
            return len(rows) if start < stop else 1 // 0

        return heavy(3000)[:80_000].map_reduce(count, operator.add, checkpoint=tmp_path / "run")

    with pytest.raises(ZeroDivisionError):
        run(70_000)
    assert run(10**9) == 80_000
