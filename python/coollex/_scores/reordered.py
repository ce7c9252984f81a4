"""Work that needs no order, done in cool-lex order where the planner says so."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from .._core import Score, prefers_cool_lex
from .._runs.options import RunOptions
from .._spec import Spec
from .._storage import FORMAT, restore_family
from .results import Scored

#: So many objects may tie with the last winner.
_MOST_TIES = 2**16
#: To make and rank one of them takes as long as to scan about so many.
_SCANNED_PER_TIE = 2**12


def in_cool_lex(spec: Spec, bound: Sequence[object], options: RunOptions) -> Any | None:
    """The family in cool-lex order, if that helps and no checkpoint holds ranks."""
    natives = [score for score in bound if isinstance(score, Score)]
    has_no_other = spec.derivation() or "order" not in spec.call.keywords
    if has_no_other or options.checkpoint or not prefers_cool_lex(spec.listing, natives):
        return None
    name, args, keywords = spec.call
    return restore_family(
        FORMAT, name, args, {k: v for k, v in keywords.items() if k != "order"}, None
    )


def reranked(
    spec: Spec, other: Spec, keep: int, best: Callable[[int], list[Scored[Any]]]
) -> list[Scored[Any]] | None:
    """Ties go by rank, so all that tie with the last winner are needed; `None` if they are many."""
    most = spec.listing.size(_MOST_TIES * _SCANNED_PER_TIE) // _SCANNED_PER_TIE
    for ties in (16, most) if most > 16 else (16,):
        found = best(keep + ties)
        if len(found) == keep + ties and found[-1].score == found[keep - 1].score:
            continue
        symbols, bar = other.listing.without_items(), found[:keep][-1:]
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
