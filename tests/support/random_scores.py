"""Random scores and conditions for any family, and what NumPy says that they give."""

from collections import Counter

import numpy as np

import coollex as cl
from catalogue import build, in_order, takes_order, word_of
from laws import SELECTIONS

TREES = (cl.OrderedTrees, cl.BinaryTrees, cl.KaryTrees)


def in_any_order(source, rng):
    order = rng.choice(["", "lex", "colex"])
    return build(in_order(source, str(order)) if order and takes_order(source) else source)


def first_symbols(rows):
    return rows[:, :3].astype(np.int64).sum(axis=1)


def random_score(family, rng):
    """A score, and whether it is local."""
    kinds = ["name", "name", "function"]
    if isinstance(family, cl.SetPartitions):
        kinds += ["quadratic", "factors"]
    elif not isinstance(family, TREES):
        kinds += ["ints", "wide ints", "reals", "reals", "quadratic", "factors"]
    side = family._spec.listing.dimension
    is_ragged = family._spec.listing.padded and not hasattr(family, "indices")
    has_positions = not (is_ragged and family._spec.order == "colex")
    match rng.choice(kinds):
        case "name":
            name = str(rng.choice(family.statistics))
            is_plain = isinstance(family, cl.OrderedTrees) and "degrees" not in repr(family)
            is_plain = is_plain and "content" not in repr(family)
            is_depth = isinstance(family, TREES) and name in ("height", "path_length")
            if name == "inversions" and isinstance(
                family._spec.call.keywords.get("min_part"), tuple
            ):
                return name, False
            if name == "descent_sum":
                return name, has_positions
            return name, name not in ("dinv", "bounce") and (is_plain or not is_depth)
        case "function":
            return first_symbols, False
        case "ints":
            return cl.Linear(rng.integers(-3, 4, side)), has_positions
        case "wide ints":
            return cl.Linear(rng.integers(-999, 999, side)), has_positions
        case "reals":
            return cl.Linear(rng.normal(size=side)), has_positions
        case "quadratic":
            return cl.Quadratic(rng.integers(-3, 4, (side, side))), False
    word = (1, 1) if isinstance(family, SELECTIONS) else family[int(rng.integers(family.size))]
    word = word_of(word)
    return (cl.Occurrences(word[:2], word[-3:]), True) if word else ("descents", True)


def random_conditions(parent, rng):
    """The family, and a mask of the parent's ranks. Bounds are values that occur, so they tie."""
    family, keep, is_ranked = parent, np.ones(parent.size, bool), parent.random_access
    for _ in range(rng.integers(1, 4)):
        score, is_local = random_score(parent, rng)
        values = parent.scores(score)
        low, high = np.sort(rng.choice(values[keep] if keep.any() else values, 2))
        bounds = [
            {"min": low},
            {"max": high},
            {"min": low, "max": high},
            {"equals": low},
            {"max": np.quantile(values, 0.02, method="lower")},
            {"min": low + 1, "max": high},
        ][rng.integers(6)]
        keep &= values >= bounds.get("min", bounds.get("equals", values.min()))
        keep &= values <= bounds.get("max", bounds.get("equals", values.max()))
        family, is_ranked = family.where(score, **bounds, tolerance=0), is_ranked and is_local
    assert family.random_access or not is_ranked
    return family, keep


def check_scores(family, parent, keep, rng):
    is_bounded = rng.random() < 0.3
    score = family._spec.conditions[0].score if is_bounded else random_score(parent, rng)[0]
    values = parent.scores(score)[keep]
    start, stop = np.sort(rng.integers(0, len(values) + 1, 2)).tolist()
    for key in (slice(None), slice(start, stop), slice(stop, start, -1)):
        part, own = family[key], values[key]
        assert np.array_equal(part.scores(score), own), (key, score)
        for method, keys in ((part.largest, -own), (part.smallest, own)):
            ranks = np.argsort(keys, kind="stable")[:4].tolist()
            assert [it[:2] for it in method(score, 4)] == [(own[r], r) for r in ranks], (key, score)
        if own.dtype == np.int64:
            assert part.distribution(score) == Counter(own.tolist()), (key, score)
