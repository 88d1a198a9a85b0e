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


@attrs.frozen
class SavedRun:
    """A pattern, with what it takes to carry on the run that it was saved from."""

    pattern: Pattern
    step: int = 0
    radius: int | None = None
    on_missing: str | None = None


def load_pattern(path: PathLike, states: States | None = None) -> Pattern:
    """Read a pattern file. With `states`, a state that is not among them is an error."""
    return load_saved_run(path, states).pattern


def load_saved_run(path: PathLike, states: States | None = None) -> SavedRun:
    root = parse_toml(read_text(path))
    if root["states"].present or root["extends"].present:
        raise InputError("is a rule set, not a pattern", Location(root.source.file.name))
    run = root.only("format", "run", "cells", "marks")["run"].only("step", "radius", "on_missing")
    if not root["cells"].present:
        root.fail("there is no [cells] table")
    pattern = Pattern(read_cells(root["cells"], states), read_marks(root["marks"]))
    return SavedRun(
        pattern.in_states(states) if states else pattern,
        run["step"].whole(0),
        run["radius"].whole() if run["radius"].present else None,
        run["on_missing"].word(OnMissing) if run["on_missing"].present else None,
    )


def read_letters(node: Node, states: States | None) -> str:
    """States given as a list, or run together as one text."""
    letters = "".join(entry.text().strip() for entry in node.entries())
    with node.blamed():
        return "".join(map(states.resolve, letters)) if states else letters


def read_marks(table: Node) -> dict[str, Cell]:
    marks: dict[str, Cell] = {}
    for name, node in table.items():
        if isinstance(node.value, dict):
            # An unquoted a.R0 is a nested table to TOML, but a plain name to its author.
            marks |= {f"{name}.{inner}": place for inner, place in read_marks(node).items()}
        else:
            marks[name] = node.cell()
    return marks


def read_cells(table: Node, states: States | None = None) -> dict[Cell, str]:
    listed: dict[Coordinates, str] = {}

    def read_address(node: Node, state: str) -> None:
        try:
            place = parse_address("0" if node.value == 0 else node.value)
        except InputError as error:
            raise error.at(node.position) from None
        if listed.setdefault(place, state) != state:
            node.fail(
                f"cell {shorten(spell(*place))} is listed as both {listed[place]} and {state}"
            )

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
    pattern, lines = saved.pattern, pairs({"format": FORMAT})
    run = {"step": saved.step or None, "radius": saved.radius, "on_missing": saved.on_missing}
    if pairs(run):
        lines += ["", "[run]", *pairs(run)]
    lines += ["", "[cells]", *cell_lines(pattern)]
    if pattern.marks:
        spelled = addresses(pattern.marks.values())
        lines += ["", "[marks]", *pairs({name: spelled[at] for name, at in pattern.marks.items()})]
    return "\n".join(lines) + "\n"


def pattern_toml(pattern: Pattern) -> str:
    """The text of a pattern file."""
    return pattern_text(SavedRun(pattern))


def save_pattern(pattern: Pattern, path: PathLike) -> None:
    """Write a pattern file."""
    write_atomically(path, pattern_toml(pattern))
