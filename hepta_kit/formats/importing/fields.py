"""Reading the rules of a table row by the columns that its header names."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hepta_kit.errors import InputError, counted, shorten
from hepta_kit.formats.importing.columns import (
    NEIGHBOURS,
    NEXT,
    NUMBER,
    RULE,
    STATE,
    Columns,
    side_roles,
)
from hepta_kit.formats.importing.words import (
    WORD,
    check_converted_cell,
    check_neighbours,
    check_rule_text,
    long_state_error,
    places,
)


class TypedRule(NamedTuple):
    """A rule and its number as they were typed. An unfinished rule has no next state yet."""

    text: str
    number: str = ""
    is_unfinished: bool = False


def read_by_columns(
    cells: Sequence[str], columns: Columns, neighbour_count: int
) -> list[TypedRule]:
    """Return the rules in a row's cells.

    Raises `InputError` if the cells do not fit the columns.
    """
    width = len(columns.roles)
    if any(cells[width:]):
        raise InputError(
            f"this row has {counted(len(cells), 'cell')}, but only {width} columns are named"
        )
    rules = []
    for block in columns.blocks:
        fields = {role: cells[column] for role, column in block.items() if column < len(cells)}
        if not any(fields.values()):
            # The last row of a table with several rules a row may be short.
            continue
        absent = [role for role in block if role not in fields and role != NUMBER]
        if absent:
            raise InputError(f"this row ends before its {absent[0]!r} column")
        rules.append(_read_block(fields, neighbour_count))
    return rules


def _read_block(fields: Mapping[str, str], neighbour_count: int) -> TypedRule:
    number = fields.get(NUMBER, "")
    for role, field in fields.items():
        if role != NUMBER and not field.isalnum():
            check_converted_cell(field)
            check_rule_text(field)
        if role not in (NUMBER, NEXT) and not field:
            raise InputError(f"the {role!r} column is empty")
    if RULE in fields:
        return TypedRule(fields[RULE], number)
    neighbourhood = _neighbourhood(fields, neighbour_count)
    if not fields[NEXT]:
        return TypedRule(neighbourhood, number, is_unfinished=True)
    return TypedRule(f"{neighbourhood} {_one_state(fields[NEXT], neighbour_count)}", number)


def _neighbourhood(fields: Mapping[str, str], neighbour_count: int) -> str:
    """Return the cell's state, then its neighbours' states."""
    if NEIGHBOURS not in fields:
        neighbours = "".join(
            _one_state(fields[side], neighbour_count) for side in side_roles(neighbour_count)
        )
        return f"{_one_state(fields[STATE], neighbour_count)} {neighbours}"
    neighbours = fields[NEIGHBOURS]
    words = WORD.findall(neighbours)
    if STATE in fields:
        state = _one_state(fields[STATE], neighbour_count)
        check_neighbours(words, neighbour_count)
        return f"{state} {neighbours}"
    if [places(word, neighbour_count) for word in words] != [1, neighbour_count]:
        raise InputError(
            f"no column holds the state, and {shorten(neighbours)!r} is not a neighbourhood "
            "such as Y-WWWBWWY; name the columns with --columns"
        )
    return neighbours


def _one_state(field: str, neighbour_count: int) -> str:
    state = field.strip("'\"`")
    if places(state, neighbour_count) != 1:
        raise long_state_error(field)
    return state
