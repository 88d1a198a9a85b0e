"""Telling rules from prose by the words of a line.

On the heptagrid a rule has nine *places*: the cell's state, its seven neighbours, and its next
state. A letter, a wildcard or a set such as `[BG]` fills one place, and a count such as `{B=2}`
fills those of all the neighbours.
"""

import re

from hepta_kit.errors import InputError, shorten
from hepta_kit.model.rules.spelling import terms_of_a_rule

WORD = re.compile(r"(?:\[[^\][]*\]|\{[^{}]*\}|[\w*?]|=(?!>))+")

_SET = re.compile(r"\[[^\][]*\]")
_COUNT = re.compile(r"\{[^{}]*\}")
_ENGLISH = re.compile(r"(?=.*[aeiouAEIOU])(?=.*[^aeiouAEIOU])[^\W\d_]{3,}")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")
_TWO_CHARACTER_NAME = re.compile(r"[A-Z][a-z]|[A-Za-z]_?[0-9]")
_COMMAND = re.compile(r"\\[A-Za-z]+")
_NEGATIVE = re.compile(r"(?:^|[\s,;])(-[0-9])\b")
_PRIMED = re.compile(r"\w['’′]")
_ERROR_CELL = re.compile(r"#N/A|#NV|#{3,}|#[¡¿]?[A-Z/0_]+[!?]|Err:[0-9]{3}")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee][-+][0-9]+")
_DATE_OR_FRACTION = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}[ 0-9:.]*|[0-9]+\.[0-9]+")
_LONGEST_STATE_NAME = 3
# Seven neighbours seldom show more states than this, and long English words seldom fewer letters.
_FEW_STATES = 4


def places(word: str, neighbour_count: int) -> int:
    """Count the places of a rule that a word fills."""
    if word.isalnum():
        return len(word)
    return len(_SET.sub("*", _COUNT.sub("*" * neighbour_count, word)))


def is_neighbourhood(word: str, neighbour_count: int) -> bool:
    """Say whether a word is long enough for all the neighbours, and does not look like English."""
    if places(word, neighbour_count) < neighbour_count:
        return False
    # A short word has few letters anyway, as STATE has.
    few_states = min(_FEW_STATES, (neighbour_count + 1) // 2)
    if word == word.upper():
        return len(set(word)) <= few_states or not _ENGLISH.fullmatch(word)
    return len(set(word)) < few_states or (word.isalpha() and not _ENGLISH.fullmatch(word))


def holds_rule(text: str, neighbour_count: int) -> bool:
    """Say whether a whole rule stands somewhere in a text."""
    words = WORD.findall(text)
    lengths = [places(word, neighbour_count) for word in words]
    whole = terms_of_a_rule(neighbour_count)
    for start, word in enumerate(words):
        if lengths[start] == whole and is_neighbourhood(word, neighbour_count):
            return True
        if lengths[start : start + whole] == [1] * whole:
            return True
        if lengths[start : start + 3] == [1, neighbour_count, 1]:
            neighbours = words[start + 1]
            if neighbours.isupper() or is_neighbourhood(neighbours, neighbour_count):
                return True
    return False


def is_bare_rule(text: str, neighbour_count: int) -> bool:
    """Say whether the words of a text have the lengths of one rule, perhaps after a number."""
    words = WORD.findall(text)
    lengths = list(map(len, words))
    shapes = ([1, neighbour_count, 1], [1] * terms_of_a_rule(neighbour_count))
    return lengths in shapes or (lengths[1:] in shapes and words[0].isdecimal())


def resembles_rule(text: str, neighbour_count: int) -> bool:
    """Say whether a text is meant for a rule, if perhaps a mistyped one."""
    words = WORD.findall(text)
    if holds_rule(text, neighbour_count):
        return True
    if _has_long_state_names(words, neighbour_count):
        return True
    if is_prose(text, neighbour_count) or _DATE.fullmatch(text.strip()):
        return False
    short_words = [word for word in words if places(word, neighbour_count) <= _LONGEST_STATE_NAME]
    single_places = [word for word in words if places(word, neighbour_count) == 1]
    return (
        any(is_neighbourhood(word, neighbour_count) for word in words)
        or len(short_words) >= neighbour_count
        or (len(words) >= 3 and len(single_places) >= 2)
    )


def _has_long_state_names(words: list[str], neighbour_count: int) -> bool:
    """Say whether the words are a rule with long names for states, as `Bl-W0W0W0W0W0W0Bl:W0` is."""
    whole = terms_of_a_rule(neighbour_count)
    if len(words) >= whole:
        return len(set(words[-whole:])) <= _FEW_STATES
    return any(re.fullmatch(rf"(?:[A-Z][a-z0-9]){{{neighbour_count}}}", word) for word in words)


def is_prose(text: str, neighbour_count: int) -> bool:
    """Say whether a text reads as a title or a remark."""
    words = WORD.findall(text)
    english = [word for word in words if _ENGLISH.fullmatch(word) and len(set(word)) > 2]
    single_letters = [word for word in words if len(word) == 1 and word.isalpha()]
    if any(is_neighbourhood(word, neighbour_count) and not word.isdigit() for word in words):
        return False
    return len(english) >= max(len(single_letters), 1) and not holds_rule(text, neighbour_count)


def long_state_error(name: str) -> InputError:
    """Return the error for a state with a name such as `W0` or `Bl`."""
    return InputError(
        f"{shorten(name)!r} cannot be a state: a state is one character, a letter or a digit; "
        "rename it"
    )


def check_rule_text(text: str) -> None:
    """Refuse spellings that would otherwise be read as another rule, or refused obscurely."""
    command = _COMMAND.search(text)
    if command:
        raise InputError(f"the command {command[0]} is not defined here, so the rule is unclear")
    # Dashes and quotes separate the parts of a rule, so these two would pass for 1 and W.
    negative = _NEGATIVE.search(text)
    if negative:
        raise long_state_error(negative[1])
    primed = _PRIMED.search(text)
    if primed and not re.search(r"(?<!\w)['‘]\w", text):
        raise long_state_error(primed[0])


def check_error_cell(cell: str) -> None:
    """Refuse a cell that holds a spreadsheet's error, such as `#REF!`."""
    if _ERROR_CELL.fullmatch(cell):
        raise InputError(
            f"a cell holds the spreadsheet error {shorten(cell)}, so its value is lost"
        )


def check_converted_cell(cell: str) -> None:
    """Refuse what a spreadsheet makes of digits, which could otherwise pass for other states."""
    if _SCIENTIFIC.fullmatch(cell):
        raise InputError(
            f"a spreadsheet took these states for the number {shorten(cell)}, and lost its leading "
            "zeros or its last digits; format that column as text, and type them again"
        )
    if _DATE_OR_FRACTION.fullmatch(cell):
        raise InputError(
            f"{shorten(cell)} is a date or a fraction, not states; format that column as text"
        )


def check_neighbours(words: list[str], neighbour_count: int) -> None:
    """Refuse neighbours that have long names, or that a spreadsheet took for a number."""
    joined = "".join(words)
    is_short_number = len(words) == 1 and joined.isdecimal() and len(joined) < neighbour_count
    if is_short_number:
        raise InputError(
            f"the neighbourhood needs {neighbour_count} digits; a spreadsheet may have "
            "taken it for a number and lost its leading zeros, so format that column as text"
        )
    for word in words:
        if _TWO_CHARACTER_NAME.fullmatch(word) or (
            len(words) == neighbour_count and places(word, neighbour_count) > 1
        ):
            raise long_state_error(word)
        name = _TWO_CHARACTER_NAME.search(word)
        if name and word.isalnum() and len(word) > neighbour_count:
            raise long_state_error(name[0])
