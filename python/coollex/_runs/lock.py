"""A lock on a path that ends with its process, however that ends."""

from __future__ import annotations

import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

if sys.platform == "win32":
    import msvcrt

    def _lock(file: BinaryIO) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(file: BinaryIO) -> None:
        # Unlike `flock`, this does not pass to forked workers, which may outlive a killed run.
        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


#: The system's locks do not keep a process from itself. A forked child inherits this, but has
#: another process id.
_HOLDERS: dict[tuple[int, Path], object] = {}


class InUse(Exception):
    """Another thread or process holds the lock."""


@contextlib.contextmanager
def locked(path: Path) -> Iterator[OSError | None]:
    """Hold the file `path`, which exists only for this. Yields why not, if there are no locks."""
    name, holder = (os.getpid(), path), object()
    try:
        if _HOLDERS.setdefault(name, holder) is not holder:
            raise InUse
        with _locked_file(path) as failure:
            yield failure
    finally:
        if _HOLDERS.get(name) is holder:
            del _HOLDERS[name]


@contextlib.contextmanager
def _locked_file(path: Path) -> Iterator[OSError | None]:
    while True:
        with open(path, "ab") as file:
            failure = None
            try:
                _lock(file)
            except OSError as error:
                if error.errno in (errno.EACCES, errno.EAGAIN):
                    raise InUse from None
                failure = error
            # The last holder may have deleted the file since it was opened.
            if not _is_at(file, path):
                continue
            try:
                yield failure
            finally:
                # Windows deletes no open file. Elsewhere the lock has to outlast the name.
                if sys.platform == "win32":
                    file.close()
                with contextlib.suppress(OSError):
                    path.unlink()
            return


def _is_at(file: BinaryIO, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(file.fileno()), path.stat())
    except FileNotFoundError:
        return False
