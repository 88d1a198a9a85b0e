"""The states of an automaton."""

import colorsys
import re
from collections.abc import Iterable, Iterator
from functools import cached_property

import attrs

from hepta_kit.errors import InputError, shorten

_GOLDEN_ANGLE = 0.381966
_BY_INITIAL = {
    "Y": "#f7d84a",
    "B": "#2f6fde",
    "G": "#2fa85a",
    "R": "#dd3b35",
    "M": "#b57edc",
    "O": "#f08c2e",
}


def _letter(letter: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9]", letter):
        raise InputError(f"a state is one letter or digit, not {shorten(letter)!r}")
    return letter


def _colour(colour: str) -> str:
    match = re.fullmatch(r"#([0-9a-f]{3}|[0-9a-f]{6})", colour.strip().lower())
    if match is None:
        raise InputError(f'a colour is written "#rrggbb", not {shorten(colour)!r}')
    return "#" + (match[1] if len(match[1]) == 6 else "".join(2 * digit for digit in match[1]))


@attrs.frozen
class State:
    """A state: the letter or digit that rules use, a colour to draw it in, and what it means."""

    letter: str = attrs.field(converter=_letter)
    colour: str = attrs.field(converter=_colour)
    name: str = ""


def default_colour(index: int, letter: str) -> str:
    """White for index 0; the colour that a letter is the initial of; or else hues far apart."""
    if index == 0:
        return "#ffffff"
    if letter.upper() in _BY_INITIAL:
        return _BY_INITIAL[letter.upper()]
    hue = (0.58 + (index - 1) * _GOLDEN_ANGLE) % 1
    channels = colorsys.hls_to_rgb(hue, (0.6, 0.42, 0.72)[index % 3], 0.7)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def _states(states: Iterable[State]) -> tuple[State, ...]:
    return tuple(states)


@attrs.frozen
class States:
    """The states in their order, which decides the minimal form of a rule."""

    all: tuple[State, ...] = attrs.field(converter=_states)
    quiescent: str

    def __attrs_post_init__(self) -> None:
        if not self.all:
            raise InputError("a rule set needs at least one state")
        for letter in self.letters:
            if self.letters.count(letter) > 1:
                raise InputError(f"state {letter} is declared twice")
        if self.quiescent not in self:
            raise InputError(f"the quiescent state: {self._stranger(self.quiescent)}")

    @classmethod
    def of(cls, letters: str, quiescent: str | None = None) -> "States":
        """States with default colours. The first is quiescent unless another is named."""
        quiescent = quiescent or letters[:1]
        order = sorted(letters, key=lambda letter: letter != quiescent)
        return cls([State(x, default_colour(order.index(x), x)) for x in letters], quiescent)

    @cached_property
    def letters(self) -> str:
        """All the letters, in order."""
        return "".join(state.letter for state in self.all)

    @property
    def active(self) -> str:
        """The letters but the quiescent one, in order."""
        return self.letters.replace(self.quiescent, "")

    def resolve(self, typed: str) -> str:
        """The state that was meant, forgiving the other letter case."""
        for letter in (typed.strip(), typed.strip().swapcase()):
            if letter in self:
                return letter
        raise InputError(self._stranger(typed))

    def _stranger(self, typed: str) -> str:
        return f"{shorten(typed)!r} is not a state; the states are {' '.join(self.letters)}"

    def __contains__(self, letter: str) -> bool:
        return len(letter) == 1 and letter in self.letters

    def __getitem__(self, letter: str) -> State:
        return self.all[self.letters.index(self.resolve(letter))]

    def __iter__(self) -> Iterator[State]:
        return iter(self.all)

    def __len__(self) -> int:
        return len(self.all)
