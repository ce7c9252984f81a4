"""Quadratic scores are scanned far faster in cool-lex order, so other orders ask their twin."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from .._runs.options import RunOptions
from .._spec import SORTED_ORDERS, Spec
from .._storage import FORMAT, restore_family
from .results import Scored
from .values import Quadratic

#: So many objects may tie with the last winner.
_MOST_TIES = 2**16


def twin_for(spec: Spec, scores: Sequence[object], options: RunOptions) -> Any | None:
    """The same objects in cool-lex order, if that helps and no checkpoint holds ranks."""
    is_plain = spec.listing.is_whole and not spec.derivation() and options.checkpoint is None
    if not (
        is_plain and spec.order in SORTED_ORDERS and any(isinstance(it, Quadratic) for it in scores)
    ):
        return None
    name, args, keywords = spec.call
    return restore_family(
        FORMAT, name, args, {k: v for k, v in keywords.items() if k != "order"}, None
    )


def best_of_twin(
    spec: Spec, twin: Spec, keep: int, best: Callable[[int], list[Scored[Any]]]
) -> list[Scored[Any]] | None:
    """Ties go by rank, so all that tie with the last winner are needed; `None` if they are many."""
    for ties in (16, _MOST_TIES):
        found = best(keep + ties)
        if len(found) == keep + ties and found[-1].score == found[keep - 1].score:
            continue
        symbols, bar = twin.listing.without_items(), found[:keep][-1:]
        contenders = [
            it for place, it in enumerate(found) if place < keep or it.score == bar[0].score
        ]
        places = {it.score: place for place, it in enumerate(contenders)}
        ranked = [
            it._replace(rank=spec.listing.position_of(symbols.object_at(it.rank)))
            for it in contenders
        ]
        return sorted(ranked, key=lambda it: (places[it.score], it.rank))[:keep]
    return None
