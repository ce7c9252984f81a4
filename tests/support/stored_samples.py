"""What the newer files in `stored/` were made from."""

import operator

import numpy as np
import pandas as pd
import polars as pl

import coollex as cl

NAMES = {**vars(cl), "np": np, "pd": pd, "pl": pl}

#: The same calls now have other members, or are refused.
MISREAD_IN_FORMAT_2 = [
    "Subsets(np.float32([19.99, 20, 20.01] + [50] * 500), 1).where('sum', max=20)",
    "Subsets(pl.Series(np.float32([19.99, 20, 20.01] + [50] * 500)), 1).where('sum', max=20)",
    "Subsets(1.7e9 + np.arange(1000) / 100, 1).where('sum', equals=1.7e9 + 5)[1:]",
    "Subsets(1.7e9 + np.sqrt(np.arange(1000)), 1).where('sum', equals=1.7e9 + 30)",
    "Subsets('abc', 1).where(Linear(pd.Series({'c': 1, 'b': 2, 'a': 3})), max=1)",
    "Compositions(14, 4).where(Occurrences('11'), min=1)",
    "Multisets(3, 12).where(Occurrences('10 11'), max=0)",
]
FORMAT_3 = [
    "Linear({'b': 1.5, 'a': 2})",
    "Quadratic({('a', 'b'): 3})",
    "Each(sum)",
    "Subsets('ab', 1).where(Linear({'b': 1, 'a': 2}), max=1)",
    "Subsets(np.float32([19.99, 20, 20.01] + [50] * 500), 1).where('sum', max=20)",
    "Permutations([0.1, 0.2, 0.7]).where(Linear([1.5, 0.25, 3]), min=1.3).indices[1:]",
    "Combinations(4, 2).where(Each(any))",
    "Subsets([0.1, 0.2, 0.3], 2).distribution('sum')",
]
PRODUCTS_AND_PARTITIONS = [
    "Product('ab', 3, repeat=2, order='gray')[5:9]",
    "Product({'rate': [0.1, 0.01], 'depth': range(2, 5)})"
    ".where(Linear([[1, 2], [0, 5, 9]]), max=7)",
    "Product(2, repeat=range(1, 3))",
    "Subsets('abc', order='lex').where('length', max=2)",
    "Permutations(3, range(1, 3))",
    "Partitions(12, range(2, 4), distinct=True, allowed=[1, 2, 3, 5, 7, 9], order='colex')",
    "Compositions(5, max_part=3)",
    "Compositions(6, 3, min_part=[0, 2, 1], max_part=[2, 4, 3])",
    "SetPartitions('abcd', sizes=[2, 2])",
    "SetPartitions(5, range(2, 4), max_size=2)",
]
PRICES = np.float32([9.99, 10, 10.01] * 100 + [50] * 500)
calls = []


def spread(rows):
    calls.append(len(rows))
    if calls[0] and len(calls) > 3:
        raise KeyboardInterrupt
    return rows[:, 1] + rows[:, 0]


def interrupted_search(path, stops):
    calls[:] = [stops]
    return cl.Subsets(PRICES, 2).where("sum", max=20).largest(spread, checkpoint=path)


def differs(last, value, _):
    return None if value == last else value


def under_rules():
    words = cl.Product(4, repeat=5).where(cl.Automaton(-1, differs)).where(cl.Before((0, 3)))
    words = words.where(cl.Relation(operator.le, (0, -1)))
    return words.where(cl.Adjacent({(1, 2): 0.5, (2, 0): 0.25}, cyclic=True), max=0.5)[2:]


def up_to_symmetry():
    words = cl.Product("abc", repeat=6).up_to("rotation", [5, 4, 3, 2, 1, 0], {"a": "b", "b": "a"})
    return words.where("orbit_size", max=12).indices[1:]


def ten_best(**keywords):
    matrix = np.arange(44 * 44).reshape(44, 44) ** 2 % 1009 % 19 - 9
    return cl.Subsets(44, 10).largest(cl.Quadratic(matrix), 10, **keywords)
