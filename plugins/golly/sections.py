"""The sections of a `.rule` file, and the states that @NAMES and @COLORS describe."""

import re
import string
from typing import NamedTuple

import attrs

from hepta_kit import ImportJob, Location, States


class Line(NamedTuple):
    text: str
    comment: str
    location: Location


def split_sections(job: ImportJob) -> dict[str, list[Line]]:
    """The lines under each heading. A bare `.table` file has only those before any heading."""
    sections: dict[str, list[Line]] = {"": []}
    current = sections[""]
    for number, line in enumerate(job.text.split("\n"), 1):
        text, _, comment = line.partition("#")
        if text.lstrip().startswith("@"):
            current = sections.setdefault(text.split()[0].upper(), [])
        else:
            current.append(Line(text, comment, Location(job.file, number)))
    return sections


def _by_state(lines: list[Line], pattern: str) -> dict[int, str]:
    matches = (re.fullmatch(rf"\s*([0-9]{{1,3}})\s+({pattern})\s*", line.text) for line in lines)
    return {int(match[1]): match[2].strip() for match in matches if match}


def read_states(
    count: int, sections: dict[str, list[Line]], declared: States | None
) -> tuple[States, str]:
    """The states, and their letters by Golly's numbers.

    A state's letter is the first word of its name if every state has such a letter of its own;
    otherwise the states are 0 to 9, then A and on.
    """
    names = _by_state(sections.get("@NAMES", []), ".+")
    colours = _by_state(sections.get("@COLORS", []), r"[0-9]{1,3}\s+[0-9]{1,3}\s+[0-9]{1,3}")
    count = min(count, len(declared)) if declared and len(declared) == 1 else count
    words = [names.get(number, "").partition(" ") for number in range(count)]
    letters = "".join(
        dict.fromkeys(word for word, _, _ in words if re.fullmatch("[A-Za-z0-9]", word))
    )
    meanings = [meaning.strip() for _, _, meaning in words]
    if len(letters) < count:
        letters = (string.digits + string.ascii_uppercase + string.ascii_lowercase)[:count]
        meanings = [names.get(number, "") for number in range(count)]
    order = (
        declared.letters if declared and sorted(declared.letters) == sorted(letters) else letters
    )
    states = []
    for state in States.of(order, letters[0]):
        number = letters.index(state.letter)
        rgb = bytes(min(int(value), 255) for value in colours.get(number, "").split())
        colour = f"#{rgb.hex()}" if rgb else state.colour
        states.append(attrs.evolve(state, colour=colour, name=meanings[number]))
    return States(states, letters[0]), letters
