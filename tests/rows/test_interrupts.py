"""Ctrl-C ends any long call, and a batch that fails moves nothing."""

import contextlib
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import coollex as cl

pytestmark = [
    pytest.mark.alone,
    pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer"),
]


@contextlib.contextmanager
def interrupted_after(seconds):
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def batches_until_interrupted(source, count, seconds):
    """No Python code runs between these calls, so only they can raise. Returns how many ended."""
    lengths = []
    with interrupted_after(seconds):
        lengths.extend(map(len, map(source.next_batch, [count] * 100_000)))
    return sum(lengths)


@pytest.mark.parametrize(
    "family",
    [
        cl.DyckWords(30),
        cl.Subsets(np.arange(60.0), 30),
        cl.MultisetPermutations([None, *range(20)]),
    ],
    ids=["words", "numbers", "objects"],
)
def test_an_interrupted_batch_of_rows_moves_nothing(family):
    iterator, taken = iter(family), 0
    for trial in range(10):
        taken += batches_until_interrupted(iterator, 20_000, 0.005 + trial / 3000)
        assert iterator.position == taken
        assert next(iterator) == family[taken]
        taken += 1


@pytest.mark.parametrize("count", [700, 50_000])
@pytest.mark.parametrize(
    "family",
    [
        cl.Combinations(60, 30),
        cl.DyckWords(3000),
        cl.Necklaces(60, ones=30),
        cl.OrderedTrees(3000),
        cl.BinaryTrees(30),
        cl.KaryTrees(1000, k=3),
    ],
    ids=repr,
)
def test_an_interrupted_batch_of_moves_moves_nothing(family, count):
    cursor, twin = family.cursor(), family.cursor()
    live = getattr(cursor, "parent", None)
    for trial in range(8):
        twin.next_batch(batches_until_interrupted(cursor, count, 0.002 + trial / 3000))
        assert (cursor.position, cursor.current) == (twin.position, twin.current)
        assert live is None or np.array_equal(live, twin.parent)
        assert np.array_equal(cursor.next_batch(9), twin.next_batch(9))


@pytest.mark.parametrize(
    "call",
    [
        lambda: cl.Necklaces(10**6, ones=2)[250_000],
        lambda: cl.LyndonWords(10**6, ones=3).rank(
            [0] * 600_000 + [1, 0] * 2 + [0] * 399_995 + [1]
        ),
        lambda: cl.DyckWords(10**6)[10**11],
        lambda: cl.DyckWords(10**6)[-(10**6)],
        lambda: cl.DyckWords(16)[: 10**7].to_numpy(dtype=object),
    ],
)
def test_a_long_call_ends_soon(call):
    began = time.process_time()
    with interrupted_after(0.2):
        call()
    assert time.process_time() - began < 1.5


def test_a_function_that_changes_its_answers_is_named():
    for honest_answers in range(1, 12):
        answers = iter([True] * honest_answers)
        family = cl.BubbleWords(3, ones=1, contains=lambda word, it=answers: next(it, word[0]))
        try:
            assert len(family.sample(2, rng=0)) == 2
        except ValueError as error:
            assert any(cause in str(error) for cause in ("changed", "cannot sample", "bubble"))  # noqa: PT017


@pytest.mark.parametrize(
    "work",
    [
        "cl.BubbleWords(60, ones=30, contains=lambda word: not time.sleep(0.001)).size",
        "cl.BubbleWords(60, ones=30, contains=lambda word: sum(word) > 0).size",
        "cl.BubbleWords(60, ones=30, contains=Slow).size",
        "cl.Necklaces(60, ones=30)[10**12]",
        "any(cl.DyckWords(3).to_numpy(dtype=object) is None for _ in range(10**9))",
        "[iter(cl.Necklaces(20, ones=10)).next_batch(10**5) for _ in range(10**6)][0]",
    ],
)
def test_a_daemon_thread_does_not_abort_the_exit(work):
    code = f"""
import threading, time, coollex as cl
class Slow(tuple):
    def __bool__(self):
        return not time.sleep(0.001)
class Late:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)
late = Late()
threading.Thread(target=lambda: {work}, daemon=True).start()
time.sleep(0.1)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize(
    "make", [lambda: cl.de_bruijn(31), lambda: cl.universal_cycle({0: 2000, 1: 3})]
)
def test_a_long_cycle_can_be_interrupted(make):
    began = time.monotonic()
    with interrupted_after(0.05):
        make()
    assert time.monotonic() - began < 1.5
