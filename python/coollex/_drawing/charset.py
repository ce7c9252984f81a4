"""Text that standard output can take, whatever its encoding."""

from __future__ import annotations

import sys

# One character for one, so that pictures stay in line.
_ASCII = str.maketrans("▁▂▃▄▅▆▇█─│┌┐└┘├┤┬┴┼·…⋮○●→", "_.:-=+*#-|+++++++++.~:o*>")


def _encoding() -> str:
    return getattr(sys.stdout, "encoding", None) or "utf-8"


def can_print(text: str) -> bool:
    try:
        text.encode(_encoding())
    except UnicodeError:
        return False
    except (LookupError, TypeError):
        # Not a real stream.
        pass
    return True


def printable(text: str) -> str:
    """`text`, or else with its pictures in ASCII, and with escapes where users' items need them."""
    if can_print(text):
        return text
    return text.translate(_ASCII).encode(_encoding(), "backslashreplace").decode(_encoding())
