"""The states of an automaton."""

import colorsys
import re
from collections.abc import Iterable, Iterator
from functools import cached_property

import attrs

from hepta_kit.errors import InputError, shorten

LETTER = "[A-Za-z0-9]"
"""What may name a state, as a regular expression."""

_WHITE = "#ffffff"
_COLOURS_BY_INITIAL = {
    "Y": "#f7d84a",
    "B": "#2f6fde",
    "G": "#2fa85a",
    "R": "#dd3b35",
    "M": "#b57edc",
    "O": "#f08c2e",
}
# Stepping round the colour wheel by the golden angle keeps any number of hues far apart.
_FIRST_HUE = 0.58
_GOLDEN_ANGLE = 0.381966
_LIGHTNESSES = (0.6, 0.42, 0.72)
_SATURATION = 0.7


def name_too_long(name: str) -> str:
    """Return the message for a state that is named by several characters."""
    return (
        f"a state's name is limited to one character, a letter or digit, "
        f"and {shorten(name)!r} has {len(name):,}"
    )


def _letter(letter: str) -> str:
    if len(letter) > 1:
        raise InputError(name_too_long(letter))
    if not re.fullmatch(LETTER, letter):
        raise InputError(f"a state is one letter or digit, not {letter!r}")
    return letter


def _colour(colour: str) -> str:
    match = re.fullmatch(r"#([0-9a-f]{3}|[0-9a-f]{6})", colour.strip().lower())
    if match is None:
        raise InputError(f'a colour is written "#rrggbb", not {shorten(colour)!r}')
    digits = match[1]
    if len(digits) == len("rgb"):
        digits = "".join(digit + digit for digit in digits)
    return f"#{digits}"


@attrs.frozen
class State:
    """One of the states that a cell can be in.

    Attributes:
        letter: The one letter or digit that stands for it in rules and patterns.
        colour: The colour to draw it in, as `#rrggbb` or `#rgb`.
        name: What it means, for legends.

    Examples:
        >>> hk.State("Y", "#FD4", "track")
        State(letter='Y', colour='#ffdd44', name='track')
    """

    letter: str = attrs.field(converter=_letter)
    colour: str = attrs.field(converter=_colour)
    name: str = ""


def default_colour(index: int, letter: str) -> str:
    """White for index 0; the colour that a letter is the initial of; or else hues far apart."""
    if index == 0:
        return _WHITE
    if letter.upper() in _COLOURS_BY_INITIAL:
        return _COLOURS_BY_INITIAL[letter.upper()]
    hue = (_FIRST_HUE + (index - 1) * _GOLDEN_ANGLE) % 1
    lightness = _LIGHTNESSES[index % len(_LIGHTNESSES)]
    channels = colorsys.hls_to_rgb(hue, lightness, _SATURATION)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def _states(states: Iterable[State]) -> tuple[State, ...]:
    return tuple(states)


@attrs.frozen
class States:
    """The states of an automaton, in order. The order decides the minimal form of a rule.

    Attributes:
        all: The states.
        quiescent: The letter of the background state.

    Examples:
        >>> states = hk.States.of("WYB")
        >>> states.quiescent, states.active
        ('W', 'YB')
        >>> states["b"].colour
        '#2f6fde'
    """

    all: tuple[State, ...] = attrs.field(converter=_states)
    quiescent: str

    def __attrs_post_init__(self) -> None:
        if not self.all:
            raise InputError("a rule set needs at least one state")
        for letter in self.letters:
            if self.letters.count(letter) > 1:
                raise InputError(f"state {letter} is declared twice")
        if self.quiescent not in self:
            raise InputError(f"the quiescent state: {self._not_a_state(self.quiescent)}")

    @classmethod
    def of(cls, letters: str, quiescent: str | None = None) -> "States":
        """States with default colours. The first is quiescent unless another is named."""
        names = re.findall(f"{LETTER}+", letters)
        longest = max(names, key=len, default="")
        if len(names) > 1 and len(longest) > 1:
            # In "W0, Bl" the names are at fault, rather than the comma.
            raise InputError(name_too_long(longest))
        quiescent = quiescent or letters[:1]
        quiescent_first = sorted(letters, key=lambda letter: letter != quiescent)
        states = [
            State(letter, default_colour(quiescent_first.index(letter), letter))
            for letter in letters
        ]
        return cls(states, quiescent)

    @cached_property
    def letters(self) -> str:
        """All the letters, in order."""
        return "".join(state.letter for state in self.all)

    @property
    def active(self) -> str:
        """The letters but the quiescent one, in order."""
        return self.letters.replace(self.quiescent, "")

    def resolve(self, typed: str) -> str:
        """Find the letter of the state that was meant, forgiving spaces and the other letter case.

        Raises:
            InputError: If there is no such state.
        """
        letter = typed.strip()
        if letter in self:
            return letter
        if letter.swapcase() in self:
            return letter.swapcase()
        raise InputError(self._not_a_state(typed))

    def _not_a_state(self, typed: str) -> str:
        message = f"{shorten(typed)!r} is not a state; the states are {' '.join(self.letters)}"
        if len(typed.strip()) > 1:
            return f"{message}; {name_too_long(typed.strip())}"
        return message

    def __contains__(self, letter: str) -> bool:
        return len(letter) == 1 and letter in self.letters

    def __getitem__(self, letter: str) -> State:
        return self.all[self.letters.index(self.resolve(letter))]

    def __iter__(self) -> Iterator[State]:
        return iter(self.all)

    def __len__(self) -> int:
        return len(self.all)
