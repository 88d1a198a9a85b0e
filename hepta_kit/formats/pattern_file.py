"""Pattern files, and the `[cells]` tables that other files share with them."""

from collections import defaultdict

import attrs

from hepta_kit.errors import InputError, Location, shorten
from hepta_kit.formats.text import PathLike, read_text, write_atomically
from hepta_kit.formats.toml.node import FORMAT, Node, each, parse_toml
from hepta_kit.formats.toml.writing import pairs, wrapped_list
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.table import OnMissing
from hepta_kit.tiling.address import Coordinates, addresses, cells_at, parse_address
from hepta_kit.tiling.cell import Cell, spell

MAX_STEP_DIGITS = 300
MAX_STEP = 10**MAX_STEP_DIGITS - 1
"""The last step that a run may reach. A quiet pattern gets there at once."""


@attrs.frozen
class SavedRun:
    """A pattern, with what it takes to carry on the run that it was saved from."""

    pattern: Pattern
    step: int = 0
    radius: int | None = None
    on_missing: str | None = None


def load_pattern(path: PathLike, states: States | None = None) -> Pattern:
    """Read a pattern file.

    Args:
        path: A TOML file with a `[cells]` table.
        states: If given, each state must be one of these, and quiescent cells are left out.

    Returns:
        The pattern, with its marks.

    Raises:
        InputError: With the line of every problem in the file.

    Examples:
        >>> hk.save_pattern(hk.Pattern({"0": "Y", "1(7)": "W"}), "dot.toml")
        >>> hk.load_pattern("dot.toml", hk.States.of("WY"))
        Pattern({'0': 'Y'})
    """
    return load_saved_run(path, states).pattern


def load_saved_run(path: PathLike, states: States | None = None) -> SavedRun:
    """Read a pattern file with its `[run]` table, if it has one."""
    root = parse_toml(read_text(path))
    if root["states"].present or root["extends"].present:
        raise InputError("is a rule set, not a pattern", Location(root.source.file.name))
    root.only("format", "run", "cells", "marks")
    run = root["run"].only("step", "radius", "on_missing")
    if not root["cells"].present:
        root.fail("there is no [cells] table")
    pattern = Pattern(read_cells(root["cells"], states), read_marks(root["marks"]))
    return SavedRun(
        pattern.in_states(states) if states else pattern,
        step=run["step"].whole(0, most=MAX_STEP),
        radius=run["radius"].whole() if run["radius"].present else None,
        on_missing=run["on_missing"].word(OnMissing) if run["on_missing"].present else None,
    )


def read_letters(node: Node, states: States | None) -> str:
    """States given as a list, or run together as one text."""
    letters = "".join(entry.text().strip() for entry in node.entries())
    if states is None:
        return letters
    with node.blamed():
        return "".join(map(states.resolve, letters))


def read_marks(table: Node) -> dict[str, Cell]:
    """The named cells of a `[marks]` table."""
    marks: dict[str, Cell] = {}
    for key, node in table.items():
        if isinstance(node.value, dict):
            # An unquoted a.R0 is a nested table to TOML, but a plain name to its author.
            found = {f"{key}.{inner}": cell for inner, cell in read_marks(node).items()}
        else:
            found = {key: node.cell()}
        for name, cell in found.items():
            if marks.setdefault(name, cell) is not cell:
                node.fail(f"the mark {shorten(name)} is given twice")
    return marks


def read_cells(table: Node, states: States | None = None) -> dict[Cell, str]:
    """The cells of a `[cells]` table, which lists the addresses that have each state."""
    listed: dict[Coordinates, str] = {}

    def read_address(node: Node, state: str) -> None:
        try:
            place = parse_address("0" if node.value == 0 else node.value)
        except InputError as error:
            raise error.at(node.position) from None
        if listed.setdefault(place, state) != state:
            address = shorten(spell(*place))
            node.fail(f"cell {address} is listed as both {listed[place]} and {state}")

    def read_state(item: tuple[str, Node]) -> None:
        typed, node = item
        with node.blamed():
            state = states.resolve(typed) if states else typed
        each(node.entries(), lambda entry: read_address(entry, state))

    each(table.items(), read_state)
    found = cells_at(listed)
    return {found[place]: state for place, state in listed.items()}


def cell_lines(pattern: Pattern) -> list[str]:
    """The body of a `[cells]` table."""
    by_state = defaultdict(list)
    for address, state in pattern.by_address().items():
        by_state[state].append(address)
    return [wrapped_list(state, places) for state, places in sorted(by_state.items())]


def pattern_text(saved: SavedRun) -> str:
    """The text of a pattern file, with a `[run]` table if there is anything to put in one."""
    pattern = saved.pattern
    lines = pairs({"format": FORMAT})
    run_lines = pairs(
        {"step": saved.step or None, "radius": saved.radius, "on_missing": saved.on_missing}
    )
    if run_lines:
        lines += ["", "[run]", *run_lines]
    lines += ["", "[cells]", *cell_lines(pattern)]
    if pattern.marks:
        address_of = addresses(pattern.marks.values())
        marks = {name: address_of[cell] for name, cell in pattern.marks.items()}
        lines += ["", "[marks]", *pairs(marks)]
    return "\n".join(lines) + "\n"


def pattern_toml(pattern: Pattern) -> str:
    """The text of a pattern file.

    Args:
        pattern: The cells and marks to write.

    Returns:
        TOML that `load_pattern` reads.

    Examples:
        >>> print(hk.pattern_toml(hk.Pattern({"0": "Y", "1(7)": "B"})), end="")
        format = 1
        <BLANKLINE>
        [cells]
        B = ["1(7)"]
        Y = ["0"]
    """
    return pattern_text(SavedRun(pattern))


def save_pattern(pattern: Pattern, path: PathLike) -> None:
    """Write a pattern file, atomically.

    Args:
        pattern: The cells and marks to write.
        path: The file to write, or to replace.

    Raises:
        InputError: If the file cannot be written.

    Examples:
        >>> hk.save_pattern(hk.Pattern({"7(6)": "B"}), "one.toml")
        >>> hk.load_pattern("one.toml")
        Pattern({'7(6)': 'B'})
    """
    write_atomically(path, pattern_toml(pattern))
