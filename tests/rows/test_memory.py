"""Running out of memory is a `MemoryError`, after which everything works again."""

import subprocess
import sys
import sysconfig

import pytest

pytestmark = [
    pytest.mark.alone,
    pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and RLIMIT_AS"),
]

UNDER_A_CAP = """
import itertools, resource, numpy as np, numpy.random, coollex as cl
{setup}
with open("/proc/self/statm") as file:
    limit = int(file.read().split()[0]) * resource.getpagesize() + ({megabytes} << 20)
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
for _ in range(2):
    try:
        {call}
        print("fits")
    except MemoryError:
        print("refused")
assert cl.DyckWords(9).rank_many(cl.DyckWords(9).to_numpy()).tolist() == list(range(4862))
"""


def under_a_cap(call, megabytes=150, setup=""):
    code = UNDER_A_CAP.format(call=call, megabytes=megabytes, setup=setup)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return set(done.stdout.split())


@pytest.mark.parametrize(
    "call",
    [
        "list(cl.DyckWords(15))",
        "list(cl.Subsets(5000, 2))",
        "list(cl.Subsets([str(n) for n in range(26)], 13))",
        "list(cl.OrderedTrees(16))",
        "list(cl.Combinations(30, 15).cursor())",
        "list(cl.OrderedTrees(1000).cursor())",
        "list(itertools.islice(cl.DyckWords(10**6), 10**4))",
        "list(map(cl.OrderedTrees(30).unrank, range(10**7)))",
        "[tree.word for tree in cl.BinaryTrees(14)]",
        "[tree.parents for tree in cl.OrderedTrees(100)[: 10**7]]",
        "[tree.degrees for tree in cl.OrderedTrees(10**6)[:200]]",
        "cl.DyckWords(16).to_numpy()",
        "cl.Subsets(4000, 2).to_numpy(dtype=object)",
        "cl.DyckWords(30).cursor().next_batch(10**8)",
        "cl.DyckWords(30).sample(10**6)",
        "cl.DyckWords(30).sample_numpy(3 * 10**6, threads=1)",
        "cl.DyckWords(40).sample_numpy(10**6)",
        "cl.DyckWords(30).split(10**6)",
        "cl.MultisetPermutations({0: 5 * 10**6, 1: 5 * 10**6}).cursor()",
        "cl.DyckWords(40_000, k=3).unrank(10**9000)",
        "cl.LukasiewiczWords.of_length(60)[0]",
    ],
)
@pytest.mark.skipif(
    bool(sysconfig.get_config_var("Py_GIL_DISABLED")),
    reason="its allocator has reserved a large address space before the cap is set",
)
def test_what_cannot_fit_is_a_memory_error(call):
    assert under_a_cap(call) == {"refused"}


@pytest.mark.parametrize(
    ("setup", "call"),
    [
        ("f = cl.MotzkinWords(19); rows = f[: 4 * 10**6].to_numpy()", "f.rank_many(rows)"),
        ("tree = cl.OrderedTrees(4 * 10**6)[0]", "tree.children(0)"),
        ("cursor = cl.OrderedTrees(4 * 10**6).cursor()", "cursor.next_batch(5)"),
        ("cursor = cl.BinaryTrees(4 * 10**6).cursor()", "cursor.current"),
        ("", "cl.Combinations(40, 20).distribution(cl.Linear(2 ** np.arange(40)), threads=1)"),
    ],
)
def test_with_hardly_any_room(setup, call):
    assert under_a_cap(call, 10, setup) == {"refused"}


@pytest.mark.parametrize(
    "call",
    [
        "cl.DyckWords(14).to_numpy(threads=200)",
        "cl.DyckWords(30).sample_numpy(10**6, replace=True, threads=1)",
        "cl.DyckWords(30).sample(10**5)",
        "cl.Necklaces(12, ones=6).unrank_many(np.zeros(2 * 10**6, int))",
        "sum(map(len, cl.DyckWords(16).batches()))",
        "sum(map(len, cl.Compositions(600, 4, max_part=300)[: 10**6].batches()))",
    ],
)
def test_what_fits_is_not_refused(call):
    assert under_a_cap(call) == {"fits"}


@pytest.mark.parametrize("megabytes", [140, 210, 280, 420])
def test_many_threads_share_what_room_is_left(megabytes):
    call = "for _ in range(20): cl.DyckWords(14).to_numpy(threads=200)"
    assert under_a_cap(call, megabytes) == {"fits"}


WITH_A_WARNING = """
import warnings
weights = np.cos(np.arange(46))
def count():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        size = cl.Subsets(46, 23).where(cl.Linear(weights), min=0).size
    return size, len(caught)
size, warned = count()
assert not warned
"""


def test_a_count_that_lacks_room_searches_with_one_warning():
    assert under_a_cap("assert count() == (size, 1)", 100, WITH_A_WARNING) == {"fits"}


@pytest.mark.slow
def test_the_tables_of_a_condition_stay_within_a_gibibyte():
    setup = WITH_A_WARNING.replace("46", "52").replace("23", "26").replace("not warned", "warned")
    # `ru_maxrss` would start from the peak of this process, which earlier tests have raised.
    peak = "int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    assert under_a_cap(f"assert {peak} < 1 << 20", 100, setup) == {"fits"}
