"""Telling rules from prose by the words of a line.

A rule has nine *places*: the cell's state, its seven neighbours, and its next state. A letter, a
wildcard or a set such as `[BG]` fills one place, and a count such as `{B=2}` fills seven.
"""

import re

from hepta_kit.errors import InputError, shorten
from hepta_kit.tiling.cell import SIDES

PLACES = SIDES + 2
WORD = re.compile(r"(?:\[[^\][]*\]|\{[^{}]*\}|[\w*?]|=(?!>))+")

_SET = re.compile(r"\[[^\][]*\]")
_COUNT = re.compile(r"\{[^{}]*\}")
_ENGLISH = re.compile(r"(?=.*[aeiouAEIOU])(?=.*[^aeiouAEIOU])[^\W\d_]{3,}")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")
_TWO_CHARACTER_NAME = re.compile(r"[A-Z][a-z]|[A-Za-z]_?[0-9]")
_LONGEST_STATE_NAME = 3
# Seven neighbours seldom show more states than this, and long English words seldom fewer letters.
_FEW_STATES = 4


def places(word: str) -> int:
    """How many places of a rule a word fills."""
    if word.isalnum():
        return len(word)
    return len(_SET.sub("*", _COUNT.sub("*" * SIDES, word)))


def is_neighbourhood(word: str) -> bool:
    """Whether a word looks like the states of seven neighbours or more, and not like English."""
    if places(word) < SIDES:
        return False
    if word == word.upper():
        return len(set(word)) <= _FEW_STATES or not _ENGLISH.fullmatch(word)
    return len(set(word)) < _FEW_STATES or (word.isalpha() and not _ENGLISH.fullmatch(word))


def holds_rule(text: str) -> bool:
    """Whether a whole rule stands somewhere in a text."""
    words = WORD.findall(text)
    lengths = [places(word) for word in words]
    for start, word in enumerate(words):
        if lengths[start] == PLACES and is_neighbourhood(word):
            return True
        if lengths[start : start + PLACES] == [1] * PLACES:
            return True
        if lengths[start : start + 3] == [1, SIDES, 1]:
            neighbours = words[start + 1]
            if neighbours.isupper() or is_neighbourhood(neighbours):
                return True
    return False


def resembles_rule(text: str) -> bool:
    """Whether a text is meant for a rule, if perhaps a mistyped one."""
    words = WORD.findall(text)
    if holds_rule(text):
        return True
    if _has_long_state_names(words):
        return True
    if is_prose(text) or _DATE.fullmatch(text.strip()):
        return False
    short_words = [word for word in words if places(word) <= _LONGEST_STATE_NAME]
    single_places = [word for word in words if places(word) == 1]
    return (
        any(map(is_neighbourhood, words))
        or len(short_words) >= SIDES
        or (len(words) >= 3 and len(single_places) >= 2)
    )


def _has_long_state_names(words: list[str]) -> bool:
    """As in `Bl-W0W0W0W0W0W0Bl:W0`, or in `white white white ...` with nine words."""
    if len(words) >= PLACES:
        return len(set(words[-PLACES:])) <= _FEW_STATES
    return any(re.fullmatch(rf"(?:[A-Z][a-z0-9]){{{SIDES}}}", word) for word in words)


def is_prose(text: str) -> bool:
    """Whether a text reads as a title or a remark."""
    words = WORD.findall(text)
    english = [word for word in words if _ENGLISH.fullmatch(word) and len(set(word)) > 2]
    single_letters = [word for word in words if len(word) == 1 and word.isalpha()]
    if any(is_neighbourhood(word) and not word.isdigit() for word in words):
        return False
    return len(english) >= max(len(single_letters), 1) and not holds_rule(text)


def long_state_error(name: str) -> InputError:
    """The error for a state with a name such as `W0` or `Bl`."""
    return InputError(
        f"{shorten(name)!r} cannot be a state: a state is one character, a letter or a digit; "
        "rename it"
    )


def check_rule_text(text: str) -> None:
    """Refuse spellings that would otherwise be read as another rule, or refused obscurely."""
    command = re.search(r"\\[A-Za-z]+", text)
    if command:
        raise InputError(f"the command {command[0]} is not defined here, so the rule is unclear")
    # Dashes and quotes separate the parts of a rule, so these two would pass for 1 and W.
    negative = re.search(r"(?:^|[\s,;])(-[0-9])\b", text)
    if negative:
        raise long_state_error(negative[1])
    primed = re.search(r"\w['’′]", text)
    if primed and not re.search(r"(?<!\w)['‘]\w", text):
        raise long_state_error(primed[0])


def check_neighbours(words: list[str]) -> None:
    """Refuse neighbours that have long names, or that a spreadsheet took for a number."""
    joined = "".join(words)
    is_short_number = len(words) == 1 and joined.isdecimal() and len(joined) < SIDES
    # In 1.11E+06, the point and the plus sign separate words.
    is_scientific = len(words) in (2, 3) and re.fullmatch("[0-9]+E0[0-9]", joined)
    if is_short_number or is_scientific:
        raise InputError(
            f"the neighbourhood needs {SIDES} digits; a spreadsheet may have taken it for a "
            "number and lost its leading zeros, so format that column as text"
        )
    for word in words:
        if _TWO_CHARACTER_NAME.fullmatch(word) or (len(words) == SIDES and places(word) > 1):
            raise long_state_error(word)
        name = _TWO_CHARACTER_NAME.search(word)
        if name and word.isalnum() and len(word) > SIDES:
            raise long_state_error(name[0])
