"""Symmetries as a user states them, read as permutations of positions or of items."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arguments import brief
from .._spec import Spec
from .._symbols.data import array_of, is_array, is_sequence, whole_number
from .._symbols.item_index import ItemIndex
from .._symbols.pools import Pools
from .shape import Shape

_KINDS = "'rotation', 'reversal', a permutation of positions, a 2-D array of those, or a mapping"

_NAMED = str, Mapping


class Generator(NamedTuple):
    #: As it is shown and stored.
    stated: object
    permutation: list[int]
    is_renaming: bool = False


def read(spec: Spec, shape: Shape, symmetry: object) -> Iterator[Generator]:
    positions = list(range(spec.listing.dimension))
    if isinstance(symmetry, Mapping):
        yield _exchange(spec, shape, dict(symmetry))
    elif isinstance(symmetry, str) and symmetry == "rotation":
        yield Generator("rotation", positions[1:] + positions[:1])
    elif isinstance(symmetry, str) and symmetry == "reversal":
        yield Generator("reversal", positions[::-1])
    elif isinstance(symmetry, str):
        raise ValueError(f"a symmetry is {_KINDS}, not {brief(symmetry)}")
    elif isinstance(symmetry, (list, tuple)) and any(isinstance(it, _NAMED) for it in symmetry):
        yield from (generator for it in symmetry for generator in read(spec, shape, it))
    elif is_sequence(symmetry):
        rows = _permutations(spec, symmetry).tolist()
        yield from (Generator(tuple(row), row) for row in rows)
    else:
        raise TypeError(f"a symmetry is {_KINDS}, not {type(symmetry).__name__}")


def _permutations(spec: Spec, given: Any) -> NDArray[np.int64]:
    length = spec.listing.dimension
    rows = array_of(given) if is_array(given) else np.array(given, object)
    if rows.dtype.kind in "OU" and (text := [it for it in rows.flat if isinstance(it, str)]):
        raise TypeError(
            f"a permutation is of positions, and {brief(text[0])} is none; "
            "to exchange items, give a dict"
        )
    if rows.dtype == object and any(map(is_sequence, rows.flat)):
        raise ValueError(
            f"each permutation must have {length} positions, and they differ in length"
        )
    if rows.ndim not in (1, 2):
        raise ValueError(f"a symmetry is {_KINDS}, not an array of shape {rows.shape}")
    if rows.shape[-1] != length:
        what = "items of its pool" if spec.listing.is_selection else "positions"
        raise ValueError(
            f"a symmetry of {spec.brief()} permutes the {length} {what}, "
            f"and this one has {rows.shape[-1]} entries"
        )
    rows = np.atleast_2d(rows)
    if rows.dtype.kind not in "iu":
        name = "each entry of a permutation of positions"
        cells = [whole_number(it, name) for it in rows.ravel().tolist()]
        rows = np.array(cells, object).reshape(rows.shape)
    for row in rows[(np.sort(rows) != np.arange(length)).any(axis=1)][:1].tolist():
        lacking = min(set(range(length)) - set(row))
        hint = "; positions are counted from 0" * (sorted(row) == list(range(1, length + 1)))
        raise ValueError(
            f"{brief(row)} is no permutation of the positions 0 to {length - 1}: "
            f"it lacks {lacking}{hint}"
        )
    return rows.astype(np.int64)


def _exchange(spec: Spec, shape: Shape, mapping: dict[Any, Any]) -> Generator:
    if spec.call.name == "Compositions":
        raise ValueError("compositions take no mapping as a symmetry, only permutations of parts")
    keys, values = ItemIndex(mapping), ItemIndex(mapping.values())
    for key in mapping:
        if values.find_again(key) is None or len(keys.items) != len(values.items):
            raise ValueError(
                f"a mapping must exchange items among themselves, and in {brief(mapping)} "
                f"nothing becomes {brief(key)}"
            )
    is_selection = spec.listing.is_selection
    count = spec.listing.dimension if is_selection else shape.items
    permutation = list(range(count))
    if shape.sums:
        numbers = _numbers_of(spec, shape, keys)
        for key, value in mapping.items():
            permutation[numbers[keys.find_again(key)]] = numbers[keys.find_again(value)]
    return Generator(mapping, permutation, not is_selection)


def _numbers_of(spec: Spec, shape: Shape, wanted: ItemIndex) -> dict[int | None, int]:
    """By its place in `wanted`, the number of each item."""
    pool = spec.pool
    if pool is None:
        known = [(bit, bit) for bit in (0, 1)]
    elif isinstance(pool, Pools):
        pairs = (pair for it in shape.alphabets for pair in zip(*it, strict=True))
        known = [(pool.items[symbol], number) for symbol, number in pairs]
    else:
        order = 1 if spec.listing.is_selection else -1
        known = list(zip(pool.items[::order], range(pool.size), strict=True))
    numbers: dict[int | None, int] = {}
    for item, number in known:
        place = wanted.find_again(item)
        if place is not None and numbers.setdefault(place, number) != number:
            raise ValueError(f"{brief(item)} is in its pool twice, so a mapping cannot name it")
    for place, item in enumerate(wanted.items):
        if place not in numbers:
            raise ValueError(f"{brief(item)} is no item or symbol of {spec.brief()}")
    return numbers


def check(spec: Spec, shape: Shape, generators: list[Generator]) -> None:
    """Each must map the family to itself."""
    sets = [frozenset(alphabet.items) for alphabet in shape.alphabets]
    numbers = {it: number for number, it in enumerate(sets)}
    kinds = np.array([numbers[it] for it in sets], int)[shape.kinds]
    for stated, permutation, is_renaming in generators:
        if is_renaming:
            cause = _renaming_fault(shape, sets, permutation)
        else:
            moved = np.flatnonzero(kinds[permutation] != kinds)[:1].tolist()
            cause = "".join(
                f"positions {at} and {permutation[at]} do not take the same values" for at in moved
            )
        if cause:
            raise ValueError(f"{brief(stated)} does not map {spec.brief()} to itself: {cause}")


def _renaming_fault(shape: Shape, sets: list[frozenset[int]], renaming: list[int]) -> str:
    if any({renaming[item] for item in items} != items for items in sets):
        return "it exchanges items that do not stand at the same positions"
    if shape.copies is not None:
        is_kept = [shape.copies[item] for item in renaming] == shape.copies
    else:
        most = sum(len(sets[kind]) - 1 for kind in shape.kinds)
        is_kept = sum(shape.sums[0]) == most or renaming == sorted(renaming)
    return "" if is_kept else "it exchanges items that do not occur equally often"
