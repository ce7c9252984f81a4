"""Trees from text to their words, without recursion. Each refusal gives a position."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .._base.arguments import brief
from .._core import check_length

_CLOSERS = {"(": ")", "[": "]"}
_NESTED_TOKEN = re.compile(r"None\b|\S")
_UNQUOTED = r"""[^\s()\[\]',:;"][^\s()\[\]',:;]*+"""
_NEWICK_TOKEN = re.compile(
    rf"""(?P<name>'(?:[^']|'')*+'|"[^"]*+"|{_UNQUOTED}(?:[ \t]++{_UNQUOTED})*+)|\S"""
)
_BRACKET = re.compile(r"[\[\]]")
_LENGTH = re.compile(r"[+-]?(?:(?:\d++\.?+\d*+|\.\d++)(?:e[+-]?\d++)?|inf|nan)", re.IGNORECASE)


def _fault(form: str, position: int, found: str, wanted: str) -> ValueError:
    shown = brief(found) if found else "the end of the text"
    return ValueError(f"bad {form} at position {position}: expected {wanted}, not {shown}")


def word_of_nested_text(text: str, arity: int | None) -> bytes:
    """`[[], []]` or `((), ())`. With an arity, an empty slot is `.` or `None`."""
    word = bytearray()
    #: For each open node, what closes it and how many entries it has had.
    closers: list[str] = []
    entries: list[int] = []
    wants_entry = True
    for match in _NESTED_TOKEN.finditer(text):
        token, closer = match[0], closers[-1] if closers else None
        has_room = not (arity and entries and entries[-1] == arity)
        may_close = closer is not None and not (arity and has_room)
        is_empty_slot = bool(arity) and token in (".", "None")
        if wants_entry and has_room and (token in _CLOSERS or is_empty_slot):
            if entries:
                entries[-1] += 1
            word.append(not is_empty_slot)
            check_length(len(word) - 2)
            wants_entry = not is_empty_slot
            if wants_entry:
                closers.append(_CLOSERS[token])
                entries.append(0)
        elif token == closer and may_close:
            del closers[-1], entries[-1]
            word += b"" if arity else b"\0"
            wants_entry = False
        elif token == "," and closers and not wants_entry:
            wants_entry = True
        else:
            wanted = _wanted(wants_entry, closer, arity, has_room)
            raise _fault("nested tree", match.start(), token, wanted)
    if closers or not word:
        has_room = not (arity and entries and entries[-1] == arity)
        wanted = _wanted(wants_entry, closers[-1] if closers else None, arity, has_room)
        raise _fault("nested tree", len(text), "", wanted)
    return bytes(word[:-1] if arity else word[1:-1])


def _wanted(wants_entry: bool, closer: str | None, arity: int | None, has_room: bool) -> str:
    entry = "'(', '[', '.' or None" if arity else "'(' or '['"
    if closer is None:
        return entry if wants_entry else "the end of the text"
    if not arity:
        return f"'(', '[' or {closer!r}" if wants_entry else f"',' or {closer!r}"
    wanted = (entry if wants_entry else "','") if has_room else repr(closer)
    return f"{wanted}, since a node has {arity} slots"


def _newick_tokens(text: str) -> Iterator[tuple[int, str, str]]:
    """The position, the kind and the text of each, without comments, and at last an empty one."""
    position = int(text.startswith("\ufeff"))
    while match := _NEWICK_TOKEN.search(text, position):
        position = match.end()
        if match[0] in "'\"":
            raise ValueError(f"bad Newick at position {match.start()}: the quote is never closed")
        if match[0] != "[":
            yield match.start(), match.lastgroup or match[0], match[0]
            continue
        depth = 1
        while depth:
            if not (bracket := _BRACKET.search(text, position)):
                raise ValueError(f"bad Newick at position {match.start()}: the comment never ends")
            position, depth = bracket.end(), depth + (1 if bracket[0] == "[" else -1)
    yield len(text), "", ""


def word_of_newick(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"text must be a str, not {type(text).__name__}")
    word, depth = bytearray(), 0
    # The kind of the last token. A node starts after a comma, and so does the root.
    last = ","
    for position, kind, token in _newick_tokens(text):
        if last == ";":
            if kind:
                raise _fault("Newick", position, token, "the end of the text, after one tree")
        elif kind == "(" and last in "(,":
            depth += 1
            word.append(1)
        elif kind in (",", ")") and depth:
            depth -= kind == ")"
            word += b"\0" if kind == ")" else b"\0\1"
        elif kind == "name" and last == ":":
            if not _LENGTH.fullmatch(token):
                raise _fault("Newick", position, token, "a length")
        elif kind == "name" and last == "name":
            raise _fault("Newick", position, token, "',' or ')'")
        elif not kind and not word:
            # A lone name may be that of a file.
            raise _fault("Newick", position, token, "the text of a tree, which ends in ';'")
        elif kind not in ("name", ":") and (depth or kind not in (";", "")):
            raise _fault("Newick", position, token, "',' or ')'" if depth else "';'")
        check_length(len(word))
        last = kind
    return bytes(word)
