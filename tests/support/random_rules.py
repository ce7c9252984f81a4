"""Random rules for any family, each with its values by the definition."""

import zlib
from collections import Counter

import numpy as np

import coollex as cl
from catalogue import word_of
from laws import SELECTIONS


def vectors(family):
    """The x of each object."""
    if isinstance(family, SELECTIONS):
        chosen = map(Counter, family.indices)
        return [tuple(it[place] for place in range(len(family.items))) for it in chosen]
    return [tuple(word_of(obj)) for obj in family]


def _noise(*values):
    return zlib.crc32(repr(values).encode()) >> 3


def _result(kind, noise):
    return {"bool": noise % 4 > 0, "int": noise % 7 - 3, "real": noise % 9 / 4 - 1}[kind]


def _relation(xs, rng):
    at = rng.integers(
        max(1, shortest := min(map(len, xs))), size=rng.integers(1, 5) * (shortest > 0)
    )
    seed, kind = int(rng.integers(999)), str(rng.choice(["bool", "bool", "bool", "int", "real"]))

    def func(*values):
        return _result(kind, _noise(seed, values))

    return cl.Relation(func, at), [func(*(x[i] for i in at)) for x in xs]


def _automaton(xs, rng):
    seed, states = int(rng.integers(999)), int(rng.integers(2, 6))
    kind = str(rng.choice(["none", "bool", "int", "real"]))
    is_timed = rng.random() < 0.5

    def step(state, value, position):
        noise = _noise(seed, state, value, position * is_timed)
        return None if kind in ("none", "bool") and noise % 11 == 0 else noise % states

    def end(state):
        return kind == "none" or _result(kind, _noise(seed, state))

    def run(x, state=0):
        for position, value in enumerate(x):
            if (state := step(state, value, position)) is None:
                return False
        return end(state)

    return cl.Automaton(0, step, None if kind == "none" else end), list(map(run, xs))


def _adjacent(xs, rng):
    items, cyclic = sorted({it for x in xs for it in x})[:12], bool(rng.integers(2))
    choices = [[0, 0, 0, 1], [1, 1, 1, 0], range(-9, 9), [0.25, -1.5, 3.0]][rng.integers(4)]
    table = {(a, b): rng.choice(choices).item() for a in items for b in items}
    pairs = (zip(x, x[1:] + x[:cyclic], strict=False) for x in xs)
    return cl.Adjacent(table, cyclic=cyclic), [sum(table.get(it, 0) for it in own) for own in pairs]


def _before(xs, rng):
    items = sorted({it for x in xs for it in x})
    places = rng.integers(max(1, len(items)), size=(rng.integers(4), 2))
    pairs = [(items[a], items[b]) for a, b in places if a != b]
    fails = (any((b, a) in pairs for i, a in enumerate(x) for b in x[i + 1 :]) for x in xs)
    return cl.Before(*pairs), [not it for it in fails]


def random_rule(family, xs, rng):
    """The score, and its value on each x."""
    kinds = [_relation, _relation, _automaton]
    has_one_pool = not isinstance(family, cl.Product) or hasattr(family, "items")
    if has_one_pool and not isinstance(family, SELECTIONS):
        kinds += [_before] + [_adjacent] * (family._spec.listing.largest_symbol < 2000)
    rule, values = kinds[rng.integers(len(kinds))](xs, rng)
    return rule, np.array(values)


def random_rules(parent, xs, rng):
    """The family under some rules and perhaps a sum, and a mask of the parent's ranks."""
    family, keep = parent, np.ones(len(xs), bool)
    for _ in range(rng.integers(1, 4)):
        rule, values = random_rule(parent, xs, rng)
        if values.dtype == bool and rng.random() < 0.85:
            family, keep = family.where(rule), keep & values
            continue
        if rng.random() < 0.2:
            rule = str(rng.choice(["inversions", "descents"]))
            values = parent.scores(rule)
        bound = rng.choice([values.min(), values.max(), *rng.choice(values, 3)]).item()
        name = str(rng.choice(["min", "max", "equals"]))
        keep &= {"min": values >= bound, "max": values <= bound, "equals": values == bound}[name]
        family = family.where(rule, **{name: bound})
    return family, keep
