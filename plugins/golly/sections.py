"""The sections of a `.rule` file, and the states that @NAMES and @COLORS describe."""

import re
import string
from collections.abc import Sequence
from typing import NamedTuple

import attrs

from hepta_kit import ImportJob, Location, Problem, States

LETTERS = string.digits + string.ascii_uppercase + string.ascii_lowercase
"""The letters for Golly's states 0, 1, 2 and so on, where a file gives none."""

_NUMBERS_FIRST = re.compile(r"\s*((?:[0-9]{1,3}(?![0-9])\s*)*)")
_NAME = re.compile(r"\s*([0-9]{1,3})\s+(.+?)\s*")
_STATE_AND_COLOUR = 4
_TWO_COLOURS = 6
_BRIGHTEST = 255


class SourceLine(NamedTuple):
    """A line, cut at its `#`."""

    text: str
    comment: str
    location: Location


@attrs.frozen
class Sections:
    """A file's lines by heading, in order. Those before any heading, as in a `.table`, have "".

    Golly uses only the first section of each name. The others' lines are in `repeated`.
    """

    first: dict[str, list[SourceLine]]
    repeated: list[SourceLine]


def split_sections(job: ImportJob) -> Sections:
    """Cut a file at its headings."""
    sections = Sections({"": []}, [])
    current = sections.first[""]
    for number, whole_line in enumerate(job.text.split("\n"), start=1):
        text, _, comment = whole_line.partition("#")
        if not text.lstrip().startswith("@"):
            current.append(SourceLine(text, comment, Location(job.file, number)))
            continue
        heading = text.split()[0].upper()
        if heading in sections.first:
            current = sections.repeated
        else:
            current = sections.first[heading] = []
    return sections


def read_states(
    count: int, sections: Sections, declared: States | None, skipped: list[Problem]
) -> tuple[States, str]:
    """Return the states, and their letters in the order of Golly's numbers.

    `declared` are the states that our own export lists in a comment. Lines that Golly would
    ignore are added to `skipped`.
    """
    if declared and len(declared) == 1:
        # Golly needs two states, so our export of one state claims a second.
        count = 1
    letters, meanings = _letters_and_meanings(count, sections.first.get("@NAMES", []))
    colours = _colours(count, sections.first.get("@COLORS", []), skipped)
    order = letters
    if declared and sorted(declared.letters) == sorted(letters):
        order = declared.letters
    states = []
    for state in States.of(order, letters[0]):
        number = letters.index(state.letter)
        colour = colours.get(number, state.colour)
        states.append(attrs.evolve(state, colour=colour, name=meanings[number]))
    return States(states, letters[0]), letters


def _letters_and_meanings(count: int, lines: list[SourceLine]) -> tuple[str, list[str]]:
    """Take each state's letter from the first word of its name, if each has its own."""
    names = [""] * count
    for line in lines:
        match = _NAME.fullmatch(line.text)
        if match and int(match[1]) < count:
            names[int(match[1])] = match[2]
    first_words = [name.partition(" ")[0] for name in names]
    are_letters = all(len(word) == 1 and word in LETTERS for word in first_words)
    if are_letters and len(set(first_words)) == count:
        return "".join(first_words), [name[1:].strip() for name in names]
    return LETTERS[:count], names


def _colours(count: int, lines: list[SourceLine], skipped: list[Problem]) -> dict[int, str]:
    """Four numbers colour a state, and six make a gradient. Any text after them is a remark."""
    colours = {}
    for line in lines:
        start = _NUMBERS_FIRST.match(line.text)
        numbers = [int(number) for number in start[1].split()] if start else []
        if len(numbers) >= _TWO_COLOURS:
            colours.update(_gradient(numbers[:3], numbers[3:_TWO_COLOURS], count))
        elif len(numbers) >= _STATE_AND_COLOUR:
            colours[numbers[0]] = _hexadecimal(numbers[1:_STATE_AND_COLOUR])
        elif line.text.strip():
            skipped.append(Problem("a line of @COLORS starts with 4 or 6 numbers", line.location))
    return colours


def _gradient(first: list[int], last: list[int], count: int) -> dict[int, str]:
    """Colours in even steps for all the states but 0."""
    steps = max(count - 2, 1)
    colours = {}
    for state in range(1, count):
        share = (state - 1) / steps
        channels = [start + share * (end - start) for start, end in zip(first, last, strict=True)]
        colours[state] = _hexadecimal([int(channel + 0.5) for channel in channels])
    return colours


def _hexadecimal(channels: Sequence[int]) -> str:
    return "#" + bytes(min(channel, _BRIGHTEST) for channel in channels).hex()
