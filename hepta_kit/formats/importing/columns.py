"""Headers: what each column of a table holds."""

import re
from collections.abc import Sequence
from functools import lru_cache

import attrs

from hepta_kit.errors import InputError, shorten

NUMBER = "number"
STATE = "state"
NEIGHBOURS = "neighbours"
NEXT = "next"
RULE = "rule"
IGNORED = ""

# A row count, such as pandas writes. It numbers the rules only if no other column does.
_INDEX = "index"
_NEIGHBOUR = r"(neighbou?r|nbr|neigh)"
_LAST_SIDE = r"([3-9]|[1-9][0-9]{1,2})"
_CENTRE = r"(state|cell|cent(er|re)|self|c|s|q|x)"
_NAMES = {
    NUMBER: r"(rule ?)?(#|№|n|no|n°|nº|nr|num|number)|rule ?id",
    _INDEX: r"id|idx|index|row",
    STATE: (
        rf"{_CENTRE}( state)?( t)?|from( state)?|before|me"
        r"|(cur|curr|current|old|own|present|previous|central)( ?(cell|state|cell state))?"
    ),
    NEIGHBOURS: (
        rf"({_NEIGHBOUR}(s|hood)?'?( states?)?|nbhd|nbs|states of (the )?neighbou?rs"
        rf"|[nsxq] ?1[ ,…]+[nsxq] ?{_LAST_SIDE})( (ccw|(counter|anti) ?clockwise|1 {_LAST_SIDE}))?"
    ),
    NEXT: (
        r"(next|new|result|resulting|out|output|to)( ?(cell|state|cell state))?|becomes|after"
        rf"|successor|{_CENTRE} ?('|t ?\+ ?1|next|new)"
    ),
    RULE: r"rule|transition",
}
_SIDE = re.compile(rf"(?:{_NEIGHBOUR}s?|nb|side|[nsxqc])? ?(?P<side>[0-9]{{1,3}})")
_REMARKS = re.compile(r"|unnamed [0-9]+|notes?|comments?|remarks?|description|settings")
_POSITION = re.compile(r"(?:v|x|col|column|field)? ?([0-9]{1,2})")
_LONGEST_NAME_IN_WORDS = 3
_LONGEST_NAME = 60


@attrs.frozen
class Columns:
    """The meaning of a table's columns.

    Attributes:
        roles: What each column holds, such as `STATE`, `"n3"` or `IGNORED`.
        blocks: For each rule that a row holds, the column of each role.
    """

    roles: tuple[str, ...]
    blocks: tuple[dict[str, int], ...]

    @property
    def in_usual_order(self) -> bool:
        """Whether the rows would mean the same without their header."""
        parts = tuple(role for role in self.blocks[0] if role != NUMBER)
        return parts in _whole_rules(sum(map(_is_side, parts)))


def side_roles(neighbour_count: int) -> tuple[str, ...]:
    """Return the roles of the columns that hold one neighbour each."""
    return tuple(f"n{side}" for side in range(1, neighbour_count + 1))


def _whole_rules(neighbour_count: int) -> list[tuple[str, ...]]:
    """Return each set of roles that makes a rule, in the usual order."""
    # Without a column of its own, the state must be written before the neighbours: Y-WWWBWWY.
    one_by_one = (STATE, *side_roles(neighbour_count), NEXT)
    return [(RULE,), (NEIGHBOURS, NEXT), (STATE, NEIGHBOURS, NEXT), one_by_one]


def _plain(name: str) -> str:
    """Return a column's name in lower case, with words separated by single spaces."""
    name = re.sub("[’′]", "'", name[:_LONGEST_NAME].lower())
    return re.sub(r"[\s_.:()\[\]{}*`\"–-]+", " ", name).strip()


@lru_cache(maxsize=1024)
def _role(name: str) -> str:
    """Return what a column of this name holds. Sides keep the number that the name gives them."""
    name = _plain(name)
    for role, spellings in _NAMES.items():
        if re.fullmatch(spellings, name):
            return role
    side = _SIDE.fullmatch(name)
    return f"n{int(side['side'])}" if side else IGNORED


def _is_side(role: str) -> bool:
    return role[1:].isdigit()


def is_header(names: Sequence[str], neighbour_count: int) -> bool:
    """Say whether a row names columns, whether or not it names all that a rule needs."""
    # A single character is more likely a state than a name.
    roles = [_role(name) for name in names if len(name) > 1]
    sides = {role for role in roles if _is_side(role)}
    others = [role for role in roles if role and role not in sides]
    return RULE in others or len(others) + min(len(sides), 1) >= 2 or len(sides) >= neighbour_count


def counts_columns(names: Sequence[str]) -> bool:
    """Say whether a row merely numbers the columns, as in `0,1,2,3` or `V1,V2,V3`."""
    matches = [_POSITION.fullmatch(_plain(name)) for name in names]
    positions = [int(match[1]) for match in matches if match]
    if len(positions) < max(len(names), 3) or positions[0] > 1:
        return False
    return positions == list(range(positions[0], positions[0] + len(positions)))


def split_names(line: str) -> list[str]:
    """Split a header that has only spaces between its names. A line of prose gives none."""
    words = re.findall(r"[^\s,;|>→:-]+", line)
    for longest in range(1, _LONGEST_NAME_IN_WORDS + 1):
        names = _join_phrases(words, longest)
        roles = [_role(name) for name in names if _role(name)]
        repeats_a_role = len(set(roles)) < len(roles)
        is_mostly_known = len(unknown_names(names)) <= len(roles) // 3
        cuts_a_name = any(map(_is_qualifier, names, names[1:]))
        if is_mostly_known and not repeats_a_role and not cuts_a_name:
            return names
    return []


def _is_qualifier(word: str, following: str) -> bool:
    """Say whether a word belongs to the next, as in `rule number`."""
    return _role(f"{word} {following}") == NUMBER


def _join_phrases(words: list[str], longest: int) -> list[str]:
    """Join words into the longest known names, such as `next state`."""
    names = []
    start = 0
    while start < len(words):
        length = longest
        while length > 1 and not _role(" ".join(words[start : start + length])):
            length -= 1
        names.append(" ".join(words[start : start + length]))
        start += length
    return names


def stack_names(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Return one name for each column of a header that takes two rows."""
    names = []
    for above, below in zip(upper, lower, strict=False):
        both = f"{above} {below}".strip()
        names.append(both if _role(both) else below or above)
    return [*names, *upper[len(lower) :], *lower[len(upper) :]]


def unknown_names(names: Sequence[str]) -> list[str]:
    """Return the names that are neither a part of a rule nor plainly a column of remarks."""
    return [name for name in names if not _role(name) and not _REMARKS.fullmatch(_plain(name))]


def read_header(names: Sequence[str], neighbour_count: int) -> Columns:
    """Return the columns that a header names. Raises `InputError` unless they make whole rules."""
    roles = [_role(name) for name in names]
    _spread_neighbours(names, roles, neighbour_count)
    _number_sides_from_one(roles, neighbour_count)
    has_parts = NEIGHBOURS in roles or "n1" in roles
    if has_parts:
        # Beside the parts of a rule, a column called "rule" can only be its number.
        _use_as_number(RULE, roles)
    _use_as_number(_INDEX, roles)
    return Columns(tuple(roles), _split_into_blocks(roles, neighbour_count))


def parse_columns(typed: str | Sequence[str], neighbour_count: int) -> Columns:
    """Return the columns as the user gives them, such as `number,n1-n7,state,next,skip`."""
    names = []
    for name in re.split(r"\s*[,;]\s*|\s+", typed.strip()) if isinstance(typed, str) else typed:
        span = re.fullmatch(r"n([0-9]{1,3})(?:-|\.\.)n?([0-9]{1,3})", name)
        if span:
            step = 1 if int(span[1]) < int(span[2]) else -1
            names += [f"n{side}" for side in range(int(span[1]), int(span[2]) + step, step)]
        else:
            names.append("note" if name in ("", "-", "_", "skip", "ignore") else name)
    strangers = unknown_names(names)
    if strangers:
        raise InputError(
            f"--columns: unknown column {shorten(strangers[0])!r}; choose from "
            f"number, state, neighbours, n1 to n{neighbour_count}, next, rule and skip"
        )
    try:
        return read_header(names, neighbour_count)
    except InputError as error:
        raise InputError(f"--columns: {error}") from None


def _spread_neighbours(names: Sequence[str], roles: list[str], neighbour_count: int) -> None:
    """Give each side a role where one heading, followed by blanks, spans their columns."""
    for start, role in enumerate(roles):
        if role == NEIGHBOURS and list(names[start + 1 : start + neighbour_count]) == [""] * (
            neighbour_count - 1
        ):
            roles[start : start + neighbour_count] = side_roles(neighbour_count)


def _number_sides_from_one(roles: list[str], neighbour_count: int) -> None:
    sides = sorted({int(role[1:]) for role in roles if _is_side(role)})
    if sides == list(range(neighbour_count)):
        roles[:] = [f"n{int(role[1:]) + 1}" if _is_side(role) else role for role in roles]
    elif sides and sides != list(range(1, neighbour_count + 1)):
        raise InputError(
            f"the neighbours are numbered {', '.join(map(str, sides))}, "
            f"not 1 to {neighbour_count} or 0 to {neighbour_count - 1}"
        )


def _use_as_number(spare: str, roles: list[str]) -> None:
    replacement = IGNORED if NUMBER in roles else NUMBER
    roles[:] = [replacement if role == spare else role for role in roles]


def _split_into_blocks(roles: list[str], neighbour_count: int) -> tuple[dict[str, int], ...]:
    """Split the columns into blocks, one for each of the rules that stand side by side."""
    blocks: list[dict[str, int]] = [{}]
    for column, role in enumerate(roles):
        if role in blocks[-1]:
            blocks.append({})
        if role != IGNORED:
            blocks[-1][role] = column
    for block in blocks[1:]:
        if list(block) != list(blocks[0]):
            raise InputError(f"two columns hold {next(iter(block))!r}")
    _require_whole_rule(set(blocks[0]) - {NUMBER}, neighbour_count)
    return tuple(blocks)


def _require_whole_rule(roles: set[str], neighbour_count: int) -> None:
    if roles in map(set, _whole_rules(neighbour_count)):
        return
    if NEIGHBOURS in roles and roles.intersection(side_roles(neighbour_count)):
        raise InputError("the neighbours are given twice")
    if not roles.intersection((NEIGHBOURS, *side_roles(neighbour_count))):
        raise InputError("no column holds the neighbours")
    raise InputError(f"no column holds the {'state' if NEXT in roles else 'next state'}")
