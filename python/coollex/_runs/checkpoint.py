"""The checkpoint file of a long run. Every later release must read every released format.

A file is a pickle followed by the SHA-256 digest of that pickle. In format 1 the pickle is a dict:

- "format": 1
- "run": what `_describe` returns
- "parts": a list of (first batch, batch after the last, result), as in `fold`

Format 2 is the same, except that the "ranks" of the run may be a slice, and it may have a "dtype",
"scores" and a "count". In format 3 a score or a condition may have labels or decimals, or be an
`Each` or a rule. A search for the best objects has no parts there, and instead:

- "search": (floor, words, crowded, tasks). Each task is a share of the work and a list of
  (position, symbol), and stands for the objects whose x has all of those. Any member that is in no
  task is below the floor, or is among the words, or is no better than `count` of those. It may
  tie with the last of them only if that has the value `crowded`. Values are scores in the units of
  their grid, negated for `smallest`.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import pickle
import re
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, cast

from .._base.arguments import brief
from .._storage import NEWEST_FORMAT, Call, part_of, restore_where
from .._symbols.equality import same_state
from .fold import Fold, Job, described, qualified_name
from .lock import InUse, locked

_PROTOCOL = 5
_DIGEST_BYTES = 32
_SECONDS_BETWEEN_WRITES = 1.0
# Huge results are written less often, so that most of the time still goes to the work.
_WORK_PER_WRITE = 4


def _described_steps(steps: Iterable[tuple[Any, ...] | None]) -> list[Any]:
    return [step and (described(step[0]), *step[1:]) for step in steps]


def _format_of(run: dict[str, Any]) -> int:
    is_plain = not {"dtype", "scores", "conditions"} & run.keys()
    steps = [step for step in run.get("conditions", ()) if step]
    scores = [*run.get("scores", ()), *(step[0] for step in steps)]
    # These are how scores that hold functions are described.
    is_new = any(type(it) is tuple or (type(it) is str and it.startswith("Each(")) for it in scores)
    formats = [*map(len, steps), *(getattr(it, "_format", 2) for it in scores), 3 * is_new]
    return max(1 if is_plain and not isinstance(run["ranks"], slice) else 2, *formats)


def _describe(job: Job, key: object) -> dict[str, Any]:
    name, args, keywords = job.spec.origin().call
    if "contains" in keywords:
        keywords = {**keywords, "contains": qualified_name(keywords["contains"])}
    run = {
        "family": (name, args, keywords),
        "ranks": job.spec.span(),
        **job.description(),
        "key": key,
    }
    if steps := job.spec.derivation():
        run["conditions"] = _described_steps(step and step.stored for step in steps)
    if (pool := job.spec.origin().pool) and (counts := pool.counts_of_nan_cells()):
        run["counts"] = counts
    return run


def _matches(a: Any, b: Any) -> bool:
    """Whether two unpickled values stand for the same thing, even if `==` goes by identity."""
    # The bytes decide at any depth of nesting, but only where they agree.
    return pickle.dumps(a, _PROTOCOL) == pickle.dumps(b, _PROTOCOL) or same_state(a, b)


def _without_private_path(name: str) -> str:
    """Where our own functions are defined may change between releases."""
    return re.sub(r"(?<![\w.])coollex\.(\w+\.)*", "coollex.", name)


def _comparable(field: str, value: Any) -> Any:
    if value is None:
        return None
    if field == "family":
        # The order of a mapping of items can decide the order of the family.
        name, args, keywords = value
        if "contains" in keywords:
            keywords = {**keywords, "contains": _without_private_path(keywords["contains"])}
        return name, [list(arg.items()) if isinstance(arg, dict) else arg for arg in args], keywords
    return _without_private_path(value) if field in ("func", "combine") else value


def _shown(field: str, value: Any) -> str:
    if field == "family":
        return brief(str(Call(*value)))[1:-1]
    if field == "ranks":
        if value is None:
            return "those of the whole family"
        step = "" if value.step == 1 else f":{brief(value.step)}"
        return f"[{brief(value.start)}:{brief(value.stop)}{step}]"
    return value if field in ("func", "combine") else brief(value)


def _through_pickle(value: object, what: str) -> tuple[bytes, Any]:
    """The pickle, and the copy that shows that it loads."""
    try:
        data = pickle.dumps(value, _PROTOCOL)
        return data, pickle.loads(data)
    except (MemoryError, OSError):
        raise
    except Exception as cause:
        raise TypeError(f"a checkpoint needs {what} to pickle and load again: {cause}") from cause


def _say(message: str) -> None:
    # Standard error may be a file on the disk that is full.
    with contextlib.suppress(OSError, ValueError):
        print(f"coollex: {message}", file=sys.stderr)


def _warn(message: str) -> None:
    try:
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    except RuntimeWarning:
        # Not even a filter that makes errors of warnings may cost the run its result.
        _say(message)


class Checkpoint:
    """Keeps a `Fold` on disk."""

    def __init__(self, path: str | os.PathLike[str], fold: Fold, key: object) -> None:
        if not isinstance(path, (str, os.PathLike)):
            raise TypeError(f"checkpoint must be a path, not {type(path).__name__}")
        # Resolved now, as `func` may change the working directory.
        self._path = Path(os.fsdecode(path)).resolve()
        # One name, so that what a kill leaves behind is cleared by the next run.
        self._draft = self._path.parent / f".{self._path.name}.coollex-draft"
        self._fold = fold
        # A private copy, which has been through a pickle like the stored one that it must match.
        run = _through_pickle(_describe(fold.job, key), "key and the family's items")[1]
        self._run: dict[str, Any] = run
        self._written = 0
        self._is_failing = False
        #: The progress of a search, which counts for as long as there are no parts.
        self.search: Any = None
        # The first result is written at once, to find out early if it does not pickle.
        self._due = 0.0

    @contextlib.contextmanager
    def resumed(self) -> Iterator[None]:
        """Keep other runs off the file, which has to be writable, and load it if there is one."""
        with contextlib.ExitStack() as stack:
            lock = self._path.parent / f".{self._path.name}.coollex-lock"
            try:
                failure = stack.enter_context(locked(lock))
                self._draft.touch()
                self._draft.unlink()
            except InUse:
                raise ValueError(
                    f"the checkpoint {self._path} is in use by another run; "
                    "wait for that to end, or choose another path"
                ) from None
            except OSError as cause:
                reason = f"cannot write the checkpoint: {cause.strerror}"
                raise OSError(cause.errno, reason, str(self._path)) from None
            if failure:
                _warn(f"cannot lock {self._path}, so nothing keeps a second run off it: {failure}")
            self._load()
            yield

    def _load(self) -> None:
        with contextlib.suppress(FileNotFoundError):
            self._fold.subtotals = self._subtotals_in(self._path.read_bytes())
        self._written = self._fold.stop
        if self._written:
            listing, rank = self._fold.job.spec.listing, self._written * self._fold.job.rows
            # The last batch may be short.
            size = listing.size(effort="formula")
            rank = min(rank, size or rank)
            _say(f"resumed from {self._path} at rank {rank}")
        elif self.search:
            _say(f"resumed the search from {self._path}")

    def _subtotals_in(self, data: bytes) -> Any:
        body, digest = data[:-_DIGEST_BYTES], data[-_DIGEST_BYTES:]
        if hashlib.sha256(body).digest() != digest:
            raise self._refusal("it is damaged, or is not a checkpoint" if data else "it is empty")
        try:
            stored = pickle.loads(body)
            version = stored["format"]
        except Exception as cause:
            raise self._refusal(f"what it holds cannot be loaded here ({cause!r})") from cause
        if version not in range(1, NEWEST_FORMAT + 1):
            raise self._refusal(
                f"it is in format {brief(version)}, and this version of coollex reads formats "
                f"up to {NEWEST_FORMAT}; a later release may open it"
            )
        self._adopt_older_conditions(stored["run"].get("conditions"))
        self._adopt_spelling_of_ranks(stored["run"].get("ranks"))
        # Through a pickle as often as the stored one has been.
        run = pickle.loads(pickle.dumps(self._run, _PROTOCOL))
        for field in {**run, **stored["run"]}:
            ours = run.get(field)
            # Earlier releases wrote no counts.
            theirs = stored["run"].get(field, ours if field == "counts" else None)
            if not _matches(_comparable(field, theirs), _comparable(field, ours)):
                was, now = _shown(field, theirs), _shown(field, ours)
                how = f"{field} {was}, not {now}"
                if was == now:
                    how = f"other weights, items or values in its {field}, {was}"
                raise self._refusal(f"it is from another run, with {how}")
        self.search = stored.get("search")
        return stored["parts"]

    def _adopt_older_conditions(self, stored: object) -> None:
        """A run that was begun in format 2 goes on with the members that it had."""
        job, spec = self._fold.job, self._fold.job.spec
        steps = tuple(step and step.format_2 for step in spec.derivation())
        older = _through_pickle(_described_steps(steps), "the conditions")[1]
        if not steps or _matches(stored, self._run["conditions"]) or not _matches(stored, older):
            return
        family = restore_where(2, *spec.origin().call, steps, spec.listing.quick_span())
        if not family._spec.is_same_as(spec):
            _warn(
                f"{self._path} is from a release that read these weights or bounds differently, "
                "so the run goes on with the members that it had; delete it to start afresh"
            )
        job.family = family
        self._run |= {"conditions": older, "ranks": family._spec.span()}

    def _adopt_spelling_of_ranks(self, stored: object) -> None:
        """The same ranks are a range or a slice, by whether the family had been counted."""
        family = self._fold.job.family
        if {type(stored), type(self._run["ranks"])} == {range, slice}:
            with contextlib.suppress(ValueError):
                whole = family._with(family._listing.whole())
                if part_of(whole, cast("range | slice", stored)) == family:
                    self._run["ranks"] = stored

    def _refusal(self, reason: str) -> ValueError:
        return ValueError(
            f"cannot resume from {self._path}: {reason}. "
            "To start afresh, delete the file or choose another path"
        )

    @property
    def has_parts(self) -> bool:
        return bool(self._fold.subtotals)

    def keep_search(self, progress: Any) -> None:
        self.search = progress
        self.write_if_due()

    def write_if_due(self) -> None:
        if (began := time.monotonic()) >= self._due:
            self.write()
            cost = time.monotonic() - began
            self._due = began + cost + max(_SECONDS_BETWEEN_WRITES, _WORK_PER_WRITE * cost)

    def write(self) -> None:
        """A failure is a warning, unless the very first results do not pickle."""
        try:
            self._write()
        except Exception as failure:
            if isinstance(failure, TypeError) and not (self._written or self._due):
                raise
            if not self._is_failing:
                _warn(
                    f"the checkpoint {self._path} could not be updated: {failure}. "
                    "The run goes on, and will try again"
                )
            self._is_failing = True
        else:
            self._is_failing = False

    def _write(self) -> None:
        # An exception in `combine` loses subtotals, and can leave the file ahead of the fold.
        is_search = self.search and not (self._fold.stop or self._written)
        if (stop := self._fold.stop) <= self._written and not is_search:
            return
        stored = {"format": _format_of(self._run), "run": self._run, "parts": self._fold.subtotals}
        stored |= {"format": 3, "search": self.search} if is_search else {}
        body = _through_pickle(stored, "the results of func and combine")[0]
        try:
            with open(self._draft, "wb") as file:
                file.write(body)
                file.write(hashlib.sha256(body).digest())
                file.flush()
                os.fsync(file.fileno())
            os.replace(self._draft, self._path)
        finally:
            with contextlib.suppress(OSError):
                self._draft.unlink()
        self._written = stop

    def write_after(self, error: BaseException) -> None:
        """Write what there is, without hiding the exception that ends the run."""
        try:
            self._write()
        except Exception as failure:
            error.add_note(f"the checkpoint {self._path} could not be updated: {failure}")

    def delete(self) -> None:
        try:
            self._path.unlink(missing_ok=True)
        except OSError as failure:
            _warn(f"the run is complete, but its checkpoint could not be deleted: {failure}")
