"""Tries an installed coollex, with NumPy alone: `python -I tests/smoke.py`.

It keeps to what depends on the platform: vector kernels, the layout of tuples, threads, the size of
memory and file locks. Each answer is compared with plain Python or NumPy.
"""

import itertools
import math
import operator
import pickle
import platform
import sys
import sysconfig
import tempfile
from pathlib import Path

import numpy as np

import coollex as cl


def check_package():
    folder = Path(cl.__file__).parent
    assert (folder / "py.typed").exists()
    assert (folder / "_core.pyi").exists()
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        assert not sys._is_gil_enabled(), "importing coollex turned the GIL on"


def check_loops():
    expected = list(itertools.combinations(range(14), 6))
    family = cl.Subsets(14, 6, order="lex")
    assert list(family) == expected
    # A loop that keeps no tuple is shown the same ones again, rewritten.
    assert list(map(hash, family)) == list(map(hash, expected))


def check_arrays():
    for family in cl.DyckWords(11), cl.Permutations(8), cl.MotzkinWords(13, order="colex"):
        rows = family.to_numpy()
        assert np.array_equal(rows, list(family)), family
        assert np.array_equal(family.rank_many(rows), np.arange(family.size)), family
    masks = [mask for mask in range(2**18) if mask.bit_count() == 9]
    assert sorted(cl.Combinations(18, 9).to_bitmasks().tolist()) == masks
    large = cl.Combinations(24, 12)
    assert np.array_equal(large.to_numpy(threads=2), large.to_numpy(threads=1))


def check_big_ranks():
    words = cl.DyckWords(100)
    assert words.size == math.comb(200, 100) // 101
    assert words.rank(words[10**50]) == 10**50
    assert pickle.loads(pickle.dumps(words[10**50 :]))[0] == words[10**50]


def check_scores():
    family, matrix = cl.Combinations(20, 10), np.random.default_rng(0).integers(-9, 10, (20, 20))
    rows = family.to_numpy(dtype="int64")
    linear, quadratic = rows @ matrix[0], ((rows @ matrix) * rows).sum(axis=1)
    assert np.array_equal(family.scores(cl.Linear(matrix[0])), linear)
    assert np.array_equal(family.scores(cl.Quadratic(matrix)), quadratic)
    assert family.largest(cl.Quadratic(matrix))[0].rank == quadratic.argmax()
    assert np.array_equal(family.where(cl.Linear(matrix[0]), min=3).to_numpy(), rows[linear >= 3])


def check_memory():
    try:
        cl.Combinations(50, 25).to_numpy()
    except MemoryError:
        return
    raise AssertionError("an array of six petabytes was not refused")


def count_rows(rows, start):
    return len(rows)


def check_checkpoints():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.checkpoint"
        total = cl.DyckWords(10).map_reduce(count_rows, operator.add, rows=1000, checkpoint=path)
        assert total == math.comb(20, 10) // 11
        assert not path.exists()


def main():
    if not __debug__:
        sys.exit("the checks are assertions, so run this without -O")
    check_package()
    check_loops()
    check_arrays()
    check_big_ranks()
    check_scores()
    check_memory()
    check_checkpoints()
    print(cl.DyckWords(3))
    print(f"coollex {cl.__version__} works on {platform.platform()}, Python {sys.version}")


if __name__ == "__main__":
    main()
