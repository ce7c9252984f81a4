"""Ctrl-C, fork, threads, leaks and limits, most of them in a process of their own."""

import json
import os
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import coollex as cl

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc, or caps memory")

PRELUDE = """
import json, os, re, signal, sys, time
from collections import deque
import numpy as np
from coollex import *

def megabytes(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
"""


def run(code):
    """What `code` prints, read as JSON."""
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(code)]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, env=environment)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


# None of these would finish within minutes.
LONG_CALLS = [
    "deque(DyckWords(100), maxlen=0)",
    "deque(reversed(OrderedTrees(100)), maxlen=0)",
    "deque(DyckWords(100).cursor(), maxlen=0)",
    "deque(BinaryTrees(100).cursor(), maxlen=0)",
    "deque(DyckWords(100).batches(), maxlen=0)",
    "deque(Necklaces(100, ones=50), maxlen=0)",
    "DyckWords(40_000)[::10**20_000][:1000].to_numpy(threads=1)",
    "DyckWords(40_000)[::10**20_000][:1000].to_numpy(threads=2)",
    "DyckWords(40_000)[::10**20_000][:1000].to_numpy(threads=2, dtype=float)",
    "iter(DyckWords(40_000)[::10**20_000]).next_batch(1000)",
    "DyckWords(40_000).unrank_many([10**20_000] * 1000)",
    "DyckWords(40_000).rank_many(np.tile(np.uint8([1, 0]), (1000, 40_000)))",
    "DyckWords(40_000)[1:].sample(1000)",
    "[Combinations(999_000, 499_500)[10**300_000] for _ in range(99)]",
    "[DyckWords(400_000).rank((1, 0) * 400_000) for _ in range(99)]",
    "DyckWords(50_000, k=3)[10**30_000]",
    "DyckPrefixes(400_000, 20_000, k=3).size",
    "MultisetPermutations([0, *range(5000)])[10**16_000]",
    "[MultisetPermutations(range(60_000))[10**260_000] for _ in range(99)]",
    "LukasiewiczWords({0: 1500, 1: 100, 2: 300, 3: 300, 4: 200})[10**1000]",
    "MotzkinWords(600_000)[10**280_000]",
    "BinaryStrings(999_000, min_ones=1)[10**290_000]",
    "Necklaces(100, ones=50)[10**15]",
    "Necklaces(60, ones=30).rank((0, 1) * 30)",
    "Necklaces(100, ones=50)[:10**16:10**15].to_numpy()",
    "BubbleWords(100, ones=50, contains=any).size",
    "BubbleWords(4000, ones=2, contains=any).check()",
    "DyckWords(40)[::2].distribution('area', threads=1)",
    "BinaryTrees(40).distribution('height', threads=2)",
    "deque(Permutations(100, 10, order='lex').batches(), maxlen=0)",
    "deque(Compositions(10**6, 5), maxlen=0)",
    "[MotzkinWords(2500, order='lex')[10**900] for _ in range(99)]",
    "[DyckWords(400_000, order='colex')[10**200_000] for _ in range(99)]",
    "MultisetPermutations([*range(900)] * 3, 1500, order='lex')[10**3000]",
    "[Submultisets([*range(2000)] * 2, 1500).size for _ in range(99)]",
    "DyckWords(500).distribution('area')",
    "DyckWords(200).distribution('area', 'peaks', 'height')",
    "MultisetPermutations(range(3000)).distribution('inversions')",
    "Permutations(60).smallest(Quadratic(np.cos(np.arange(3600) ** 2).reshape(60, 60)))",
    "Subsets(99, 50).largest(Quadratic(np.cos(np.arange(9801) ** 2).reshape(99, 99)))",
    "Permutations(40).where(Before((0, 1))).size",
    "Product(4, repeat=40).where(Automaton((), lambda seen, x, _: (*seen, x))).size",
    "Subsets(100, 50).up_to('rotation')[10**15]",
    "Subsets(100, 50).up_to('rotation').distribution('orbit_size', threads=2)",
    "Necklaces(100, ones=50).distribution('descents', threads=2)",
    "Subsets(900).up_to('rotation', 'reversal').sample(10**4)",
    "Combinations(6000, 3000)[1:].largest(Linear(np.cos(np.arange(6000))))",
    "Subsets(np.cos(np.arange(90)), 45).where('sum', min=0).size",
    "bool(Subsets(np.cos(np.arange(90)), 45).where('sum', equals=0.1, tolerance=0))",
    "Subsets(np.cos(np.arange(90)), 45).where('sum', equals=0.1, tolerance=0).sample(1)",
    "Subsets(np.cos(np.arange(90)), 45).where('sum', min=0)[10**20]",
    "MultisetPermutations(range(100)).where('fixed_points', max=0)[10**100]",
    "deque(DyckWords(100).where('height', max=9).batches(), maxlen=0)",
    "DyckWords(40).where('dinv', max=3).size",
    "DyckWords(40).where('dinv', max=-1)[0]",
    "list(DyckWords(40).where(lambda rows: rows[:, 0] == 0))",
]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs interval timers")
@pytest.mark.parametrize("seconds", [0.05, pytest.param(0.4, marks=pytest.mark.slow)])
def test_ctrl_c_ends_every_long_call(seconds):
    # Processor time is measured, not the clock, so that a busy machine cannot fail this.
    delays = run(f"""
        signal.signal(signal.SIGPROF, signal.default_int_handler)
        delays = {{}}
        for call in {LONG_CALLS}:
            start = time.process_time()
            signal.setitimer(signal.ITIMER_PROF, {seconds})
            try:
                # Out of eval() of text, even a caught KeyboardInterrupt sets the exit status.
                eval(compile(call, "call", "eval"))
            except KeyboardInterrupt:
                delays[call] = time.process_time() - start - {seconds}
            signal.setitimer(signal.ITIMER_PROF, 0)
        print(json.dumps(delays))
    """)
    assert list(delays) == LONG_CALLS
    assert {call: delay for call, delay in delays.items() if delay > 1} == {}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs interval timers")
def test_an_interrupted_iterator_loses_nothing():
    assert run("""
        signal.signal(signal.SIGPROF, signal.default_int_handler)
        family = DyckWords(10_000)[::10**5000]
        iterator = iter(family)
        next(iterator)
        signal.setitimer(signal.ITIMER_PROF, 0.2)
        try:
            iterator.next_batch(5000)
        except KeyboardInterrupt:
            print(json.dumps([iterator.position, next(iterator) == family[1]]))
    """) == [1, True]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_can_use_threads_and_inherited_iterators():
    assert (
        run("""
        family = Combinations(22, 11)
        rows, iterator = family.to_numpy(threads=2), iter(family)
        next(iterator)
        if os.fork() == 0:
            signal.alarm(100)
            right = np.array_equal(family.to_numpy(threads=2), rows) and next(iterator) == family[1]
            os._exit(0 if right else 1)
        print(os.wait()[1])
    """)
        == 0
    )


def test_one_family_serves_many_threads():
    for make in (lambda: cl.MotzkinWords(12), lambda: cl.LukasiewiczWords([0] * 6 + [1, 2, 3, 4])):
        family, expected = make(), make().to_numpy()
        barrier = threading.Barrier(8)

        def use(seed, family=family, barrier=barrier):
            barrier.wait()
            assert family.rank(family[seed]) == seed
            return family.unrank_many(range(family.size)), family.to_numpy(), np.array(list(family))

        with ThreadPoolExecutor(8) as pool:
            for arrays in pool.map(use, range(8)):
                assert all(np.array_equal(array, expected) for array in arrays)


def test_a_shared_iterator_raises_or_gives_each_object_once():
    family = cl.Combinations(19, 9)
    iterator = iter(family)

    def drain(rows):
        found = []
        while True:
            try:
                taken = iterator.next_batch(rows).tolist() if rows else [next(iterator)]
            except RuntimeError:
                continue
            except StopIteration:
                return found
            if not taken:
                return found
            found += map(tuple, taken)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(3) as pool:
            parts = list(pool.map(drain, (0, 0, 300)))
    finally:
        sys.setswitchinterval(interval)
    assert sorted(word for part in parts for word in part) == sorted(family)


def test_an_iterator_that_reenters_itself_raises():
    iterators = []
    family = cl.BubbleWords(4, ones=2, contains=lambda _: not iterators or next(iterators[0]))
    iterators.append(iter(family))
    with pytest.raises(RuntimeError, match="already running"):
        next(iterators[0])


@needs_linux
def test_nothing_leaks():
    growth = run("""
        def work(tuples, families):
            for family in (DyckWords(20), Subsets(1000, 4), Subsets("abcdefghij" * 4, 9)):
                for word in family[:tuples]:
                    pass
                # A second holder, so that every tuple is a new one.
                deque(family[: tuples // 10], maxlen=2)
            for n in range(families // 4):
                list(DyckWords(4)[n % 9 :]), MultisetPermutations("abca").to_numpy()
                next(OrderedTrees(9).cursor()), OrderedTrees(9).cursor().parent

        work(10**5, 10**3)
        before = megabytes("VmRSS")
        work(10**7, 10**5)
        print(megabytes("VmRSS") - before)
    """)
    assert growth < 3


@needs_linux
def test_ranking_a_kary_word_keeps_one_line_of_its_table():
    # The whole tables would take over a gigabyte.
    growth = run("""
        before = megabytes("VmHWM")
        for family in (DyckWords(2500, k=3), DyckPrefixes(2000, 3000, k=3)):
            assert family.rank(family[family.size // 3]) == family.size // 3
        print(megabytes("VmHWM") - before)
    """)
    assert growth < 32


LIMITS = {
    "Combinations(10**7 + 1, 1)": "10,000,000",
    "Combinations(10**30, 10**29)": "10,000,000",
    "DyckWords(3, k=10**9)": "10,000,000",
    "DyckWords(1, k=10**10)": "4,294,967,295",
    "MultisetPermutations({1: 10**12})": "10,000,000",
    "MultisetPermutations(range(10**12))": "10,000,000",
    "Subsets(10**12, 2)": "10,000,000",
    "OrderedTrees(10**12)": "10,000,000",
    "SchroderWords(10**30)": "10,000,000",
    "LukasiewiczWords([0, 2**32], prefixes=True)": "4,294,967,295",
    "Compositions(2**32 + 2, 3)": "4,294,967,295",
    "Compositions(5 * 10**9, 3, max_part=2 * 10**9)": "total - (parts - 1) * min_part",
    "Combinations(10**7, 5 * 10**6).size": "1,000,000",
    "BinaryStrings(10**6).size": "1,000,000",
    "Necklaces(2 * 10**6, ones=10**6).size": "1,000,000",
    "LukasiewiczWords.of_length(61)": "1,000,000 contents",
    "LukasiewiczWords.of_length(10**7)": "1,000,000 contents",
    "MotzkinWords(2 * 10**6)": "1,000,000 contents",
    "BubbleWords(26, ones=13, contains=any).check()": "10,000,000 words",
    "DyckWords(100_000, k=3)[10**100]": "1 GiB",
    "DyckPrefixes(300_000, 300_000, k=3).size": "1 GiB",
    "LukasiewiczWords({0: 30_000, 2: 10_000, 3: 10_000})[10**100]": "1 GiB",
    "MultisetPermutations([0, *range(50_000)])[10**100]": "1 GiB",
    "Combinations(29, 14).to_numpy()": "batches",
    "Combinations(10**7, 5 * 10**6).to_numpy()": "batches",
    "next(Combinations(100, 50).batches(10**13))": "batches",
    "iter(Combinations(100, 50)).next_batch(10**13)": "batches",
    "Combinations(100, 50).cursor().next_batch(10**13)": "GB",
    "Combinations(100, 50).sample(10**13)": "fewer",
    "Combinations(100, 50).split(10**13)": "fewer",
}


@needs_linux
@pytest.mark.alone
def test_each_limit_is_refused_under_a_memory_cap():
    messages = run(f"""
        import resource
        cap = int(megabytes("VmSize") + 300) << 20
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
        messages = {{}}
        for call in {list(LIMITS)}:
            try:
                eval(call)
            except (ValueError, MemoryError) as error:
                messages[call] = str(error)
        print(json.dumps(messages))
    """)
    assert {c: messages.get(c) for c in LIMITS if LIMITS[c] not in messages.get(c, "")} == {}


@pytest.mark.alone
def test_an_empty_family_is_never_refused():
    for family in (
        cl.Combinations(10**30, 10**31),
        cl.DyckPrefixes(10**30, 10**31),
        cl.MotzkinWords(10**30, ups=10**30),
        cl.BinaryStrings(10**30, min_ones=5, max_ones=4),
        cl.LyndonWords(10**30, ones=0),
    ):
        assert (family.size, list(family), len(family.to_numpy()), list(family.cursor())) == (
            (0, [], 0, [])
        )
