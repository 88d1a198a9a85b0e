"""Guessing the states of a rule list that does not declare them."""

import re
import string
from collections import Counter
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from hepta_kit.errors import InputError, Location, Problem
from hepta_kit.formats.importing.words import is_prose
from hepta_kit.hooks.draft import Row
from hepta_kit.model.rules.spelling import LIFE_LIKE, terms_of_a_rule
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.tiling.interface import Tiling

# In a list this long, a letter that only ever occurs once is a slip of the finger.
_ROWS_TO_SPOT_A_SLIP = 10
_ROWS_TO_LEARN_ORDER_FROM = 2000
# Punctuation, and the numbers in a count such as {B=2|3}.
_NOT_A_STATE = re.compile(r"=[-|0-9 ]+(?=[,}])|[^A-Za-z0-9]")


def infer_states(rows: Sequence[Row], tiling: Tiling) -> States:
    """Return the letters that the rows use, in capitals, with a guess at the quiescent one."""
    words = [_letters(row).upper() for row in rows if not LIFE_LIKE.fullmatch(row.text)]
    if not words:
        return States.of("01")
    counts = Counter("".join(words))
    if not counts:
        file = rows[0].location.file
        raise InputError("no state is named, so they must be declared", Location(file))
    letters = _without_slips(counts, words)
    plain_rules = [word for word in words if len(word) == terms_of_a_rule(tiling.neighbour_count)]
    # The quiescent state is the commonest of those that stay as they are among their own kind.
    stable = [word[0] for word in plain_rules if len(set(word)) == 1 and word[0] in letters]
    quiescent = max(stable or letters, key=counts.__getitem__)
    return States.of(_order(letters, plain_rules, quiescent, tiling), quiescent)


def doubts_about_states(rows: Sequence[Row], neighbour_count: int) -> list[Problem]:
    """Give any reason why the states of these rows must be declared, and cannot be guessed."""
    spelled_rows = ((_letters(row), row) for row in rows)
    words = [
        (word, row) for word, row in spelled_rows if len(word) == terms_of_a_rule(neighbour_count)
    ]
    neighbours = "".join(word[1:-1] for word, _ in words)
    used = set("".join(word for word, _ in words))
    in_both_cases = {letter for letter in used if letter.islower() and letter.upper() in used}
    has_capitals = any(word.isupper() for word, _ in words)
    own_states = "".join(word[0] for word, _ in words)
    # Rule numbers that have slid into the place of the state count up: 1, 2, 3.
    counts_up = len(words) > 2 and own_states in string.digits
    digits_are_numbers = neighbours.isalpha() or (counts_up and own_states[-1] not in neighbours)
    for word, row in words:
        if digits_are_numbers and not word.isalpha():
            message = (
                "a digit that no neighbour has stands where a state should: if it is the rule's "
                "number, a column is missing; if it is a state, declare the states with --states"
            )
            return [Problem(message, row.location)]
        if has_capitals and not word.isupper() and is_prose(word[1:-1], neighbour_count):
            message = f"{word[1:-1]!r} reads as a word; if it is not, declare the states"
            return [Problem(message, row.location)]
        if in_both_cases and _mixes_case(word[1:-1]):
            letter = min(in_both_cases)
            message = (
                f"{letter} and {letter.upper()} may be one state or two; "
                "declare the states with --states"
            )
            return [Problem(message, row.location)]
    return []


def _letters(row: Row) -> str:
    return _NOT_A_STATE.sub("", row.text)


def _mixes_case(word: str) -> bool:
    """Say whether a word mixes cases, ignoring the first capital that word processors add."""
    return word not in (word.upper(), word.lower(), word.capitalize())


def _without_slips(counts: Counter[str], words: list[str]) -> list[str]:
    """Return the letters that occur often enough to be states. The others will be reported."""
    if len(words) < _ROWS_TO_SPOT_A_SLIP:
        return list(counts)
    own_states = {letter for word in words for letter in word[:1] + word[-1:]}
    letters = [
        letter
        for letter, count in counts.items()
        if count > 2 or (count == 2 and letter in own_states)
    ]
    return letters or list(counts)


def _order(letters: list[str], rules: list[str], quiescent: str, tiling: Tiling) -> str:
    """Find the order of states in which the rules are in minimal form, by a topological sort.

    If there is no such order, the quiescent state comes first and the rest as they appear.
    """
    if all(letter.isdigit() for letter in letters):
        return "".join(sorted(letters))
    letters = sorted(letters, key=lambda letter: letter != quiescent)
    # Dictionaries serve as ordered sets, so that the result is the same in every run.
    earlier: dict[str, dict[str, None]] = {letter: {} for letter in letters}
    for rule in rules[:_ROWS_TO_LEARN_ORDER_FROM]:
        neighbours = rule[1:-1]
        for rotated in Symmetry.ROTATION.images(neighbours, tiling):
            smaller, larger = _first_difference(neighbours, rotated)
            if smaller in earlier and larger in earlier:
                earlier[larger][smaller] = None
    try:
        return "".join(TopologicalSorter(earlier).static_order())
    except CycleError:
        return "".join(letters)


def _first_difference(word: str, other: str) -> tuple[str, str]:
    for letter, other_letter in zip(word, other, strict=True):
        if letter != other_letter:
            return letter, other_letter
    return "", ""
