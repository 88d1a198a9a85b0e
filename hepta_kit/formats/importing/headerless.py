"""Reading the rules of a line that has no header, by the lengths of its words."""

import re
from collections.abc import Sequence

from hepta_kit.errors import InputError, shorten
from hepta_kit.formats.importing.fields import TypedRule
from hepta_kit.formats.importing.words import (
    WORD,
    check_neighbours,
    check_rule_text,
    is_neighbourhood,
    long_state_error,
    places,
)
from hepta_kit.model.rules.spelling import example_neighbours, terms_of_a_rule

Words = Sequence[re.Match[str]]

_NUMBER = re.compile(r"[0-9]{1,9}[a-z]?")
_LABEL = re.compile(r"^\W*rule\s*(?=[0-9])|(?<=[0-9])\.0+\b", re.IGNORECASE)
_PUNCTUATION = re.compile(r"""[\s,;:|"'`‘’“”().•–—-]*""")


def _shapes(neighbour_count: int) -> list[list[int]]:
    """Return the places that each word of a rule may fill: `Y WWWBWWY B`, `Y W W W B W W Y B`."""
    whole = terms_of_a_rule(neighbour_count)
    return [[1, neighbour_count, 1], [1] * whole, [whole], [whole - 1, 1], [1, whole - 1]]


def read_by_shape(line: str, neighbour_count: int) -> list[TypedRule]:
    """Return the rules on a line, in the usual order: number, state, neighbours, next state.

    The number may be left out or come last, and one line may hold several rules of one shape.
    """
    line = _LABEL.sub(lambda label: " " * len(label[0]), line)
    check_rule_text(line)
    words = list(WORD.finditer(line))
    lengths = [places(word[0], neighbour_count) for word in words]
    # States can be digits too, so a word is a number only if there is a whole rule without it.
    for number_at in (None, 0, -1):
        for shape in _shapes(neighbour_count):
            rules = _match(line, words, lengths, shape, number_at, neighbour_count)
            if rules:
                return rules
    return [_irregular_rule(line, words, neighbour_count)]


def lacks_only_next_state(line: str, neighbour_count: int) -> bool:
    """Say whether a line holds a state and its neighbours, perhaps after a number, and no more."""
    words = WORD.findall(line)
    lengths = [places(word, neighbour_count) for word in words]
    unfinished_shapes = ([1, neighbour_count], [1] * (neighbour_count + 1))
    if words and words[0].isdecimal() and lengths[1:] in unfinished_shapes:
        # With one single digit more than an unfinished rule has, it is a whole rule.
        return not (
            len(words) == terms_of_a_rule(neighbour_count) and all(map(str.isdecimal, words))
        )
    return lengths in unfinished_shapes


def _match(
    line: str,
    words: Words,
    lengths: list[int],
    shape: list[int],
    number_at: int | None,
    neighbour_count: int,
) -> list[TypedRule]:
    """Return the rules, if the words are nothing but rules of this shape with their numbers."""
    size = len(shape) if number_at is None else len(shape) + 1
    if len(words) % size:
        return []
    found = []
    for start in range(0, len(words), size):
        first = start + 1 if number_at == 0 else start
        if lengths[first : first + len(shape)] != shape:
            return []
        number = ""
        if number_at is not None:
            number = words[start : start + size][number_at][0]
            if not _is_number(number, words[first][0], shape, neighbour_count):
                return []
        found.append((words[first].start(), words[first + len(shape) - 1].end(), number))
    _require_only_punctuation_between(line, [(start, end) for start, end, _ in found])
    return [TypedRule(line[start:end], number) for start, end, number in found]


def _is_number(word: str, first_of_rule: str, shape: list[int], neighbour_count: int) -> bool:
    # `0 00000001 1` is a rule with a neighbour too many, not rule 0.
    if len(word) == 1 and shape[0] == neighbour_count + 1 and first_of_rule.isdecimal():
        return False
    return bool(_NUMBER.fullmatch(word))


def _require_only_punctuation_between(line: str, spans: list[tuple[int, int]]) -> None:
    """Refuse a sign next to a rule, as in `¬W` or `B+`, since it may change the meaning."""
    starts = [0] + [end for _, end in spans]
    ends = [start for start, _ in spans] + [len(line)]
    for start, end in zip(starts, ends, strict=True):
        signs = _PUNCTUATION.sub("", _NUMBER.sub("", line[start:end]))
        if signs:
            raise InputError(f"{shorten(signs)!r} is not part of a rule such as Y-WWWBWWY:B")


def _irregular_rule(line: str, words: Words, neighbour_count: int) -> TypedRule:
    """Pass on a rule of no regular shape to be checked later, unless its fault is plain."""
    texts = [word[0] for word in words]
    number = ""
    start = 0
    is_bare = len(texts) == terms_of_a_rule(neighbour_count) or (
        len(texts) == 3 and places(texts[0], neighbour_count) == 1
    )
    if len(texts) > 1 and not is_bare and _NUMBER.fullmatch(texts[0]):
        number = texts.pop(0)
        start = words[1].start()
    if len(texts) in (3, terms_of_a_rule(neighbour_count)) and not is_neighbourhood(
        texts[0], neighbour_count
    ):
        for state in (texts[0], texts[-1]):
            if places(state, neighbour_count) > 1 and not is_neighbourhood(state, neighbour_count):
                raise long_state_error(state)
    if (
        len(texts) < 3
        or places(texts[0], neighbour_count) > 1
        or places(texts[-1], neighbour_count) > 1
    ):
        raise _shape_error(line, words, neighbour_count)
    neighbours = texts[1:-1]
    check_neighbours(neighbours, neighbour_count)
    if (
        len(neighbours) > 1
        and sum(places(word, neighbour_count) for word in neighbours) != neighbour_count
    ):
        raise _shape_error(line, words, neighbour_count)
    return TypedRule(line[start:].rstrip(), number)


def _shape_error(line: str, words: Words, neighbour_count: int) -> InputError:
    example = example_neighbours(neighbour_count)
    parts = []
    for word in words[: terms_of_a_rule(neighbour_count) + 3]:
        length = places(word[0], neighbour_count)
        if word[0].isdecimal() and length < neighbour_count:
            parts.append("number")
        else:
            parts.append("1 letter" if length == 1 else f"{length} letters")
    return InputError(
        f"{shorten(line.strip())!r} is not a rule such as Y-{example}:B: its shape is "
        f"({', '.join(parts)}), not (state, {neighbour_count} neighbours, next state); "
        "if the columns are in another order, name them with --columns"
    )
