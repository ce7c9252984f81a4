"""What the fuzzers accept as a refusal."""

import re

# Signs that an exception came from a slip inside the library rather than from a check.
UNCLEAR = re.compile(
    r"NoneType' object|unhashable|not supported between|Exceeds the limit|^argument '"
)


def require_clear(error):
    clear = isinstance(error, (ValueError, TypeError, IndexError))
    public = type(error).__name__ != "NotMember"
    if not (clear and public and 10 < len(str(error)) < 1000) or UNCLEAR.search(str(error)):
        raise AssertionError(f"unclear exception: {error!r}") from error


class Overrun(BaseException):
    """A case took too long. It is no `Exception`, so that nothing takes it for a refusal."""
