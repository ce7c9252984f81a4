"""A family's objects to text and back."""

from __future__ import annotations

from . import _text
from ._arguments import brief
from ._core import Listing, NotMember
from ._sequence import RankedSequence, T


class TextMethods(RankedSequence[T]):
    #: Set, before `_define`, by the families whose words are lattice paths.
    _steps: _text.Steps | None = None

    def _spelling_of(self, listing: Listing) -> _text.Spelling:
        spelling, steps = super()._spelling_of(listing), self._steps
        return spelling if steps is None else spelling._replace(up=steps.up, flat=steps.flat)

    def _styles(self) -> tuple[str, ...]:
        return _text.fitting_styles(self._steps)

    def _word(self, obj: object) -> tuple[int, ...]:
        """The symbols of a member of the whole family."""
        try:
            return self._listing.checked(self._symbols(obj))
        except NotMember as cause:
            raise self._absent(obj, cause) from None

    def _written_word(self, obj: object) -> tuple[int, ...]:
        """The integers that stand for a member in text."""
        return self._word(obj)

    def _check_style(self, style: object) -> None:
        if not isinstance(style, str):
            raise TypeError(f"style must be a str, not {type(style).__name__}")
        if style not in self._styles():
            fitting = ", ".join(map(repr, self._styles())) or "none, as its items are not ints"
            raise ValueError(
                f"the style {brief(style)} does not fit {self._brief()}; those that do: {fitting}"
            )

    def format(self, word: object, style: str = "digits") -> str:
        """A member as text: "digits", "brackets", "steps" (letters) or "rises".

        >>> words = cl.MotzkinWords(3)
        >>> [words.format((2, 1, 0), style) for style in ("digits", "brackets", "steps", "rises")]
        ['210', '(.)', 'UFD', '1 0 -1']
        """
        self._check_style(style)
        symbols = self._written_word(word)
        return _text.format_word(symbols, style, self._steps, self._spelling.single_digits)

    def parse(self, text: str, style: str | None = None) -> T:
        """The member that `text` stands for. Only the style "rises" has to be named.

        >>> cl.MotzkinWords(3).parse("(.)"), cl.DyckWords(1).parse("1 -1", "rises")
        ((2, 1, 0), (1, 0))
        """
        if not isinstance(text, str):
            raise TypeError(f"text must be a str, not {type(text).__name__}")
        self._check_style("digits" if style is None else style)
        try:
            word: object = text
            if style == "rises" and self._steps is not None:
                word = _text.parse_rises(text, self._steps)
            found: T = self._listing.object_of(self._symbols(word))
        except NotMember as cause:
            if style is None and self._steps is not None and "-1" in text:
                cause = NotMember(f'{cause}; to read rises and falls, pass style="rises"')
            raise self._absent(text, cause) from None
        return found
