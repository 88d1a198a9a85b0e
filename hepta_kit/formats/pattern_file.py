"""Pattern files, and the `[cells]` tables that other files share with them."""

import os
import re
from collections import defaultdict
from collections.abc import Mapping

import attrs

from hepta_kit.errors import InputError, Location, shorten
from hepta_kit.formats.pattern_words import is_pattern_word, read_pattern_word
from hepta_kit.formats.runs_file import PATH_KEYS, PATHS_FORMAT, RUNS_FORMAT, read_runs, runs_lines
from hepta_kit.formats.text import PathLike, TextFile, read_text, write_atomically
from hepta_kit.formats.tiling_keys import TILING_KEYS, read_tiling, tiling_values
from hepta_kit.formats.toml.node import FORMAT, Node, each, parse_toml
from hepta_kit.formats.toml.writing import pairs, wrapped_list
from hepta_kit.hooks.registry import Plugins
from hepta_kit.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_STEP
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.ring_runs import RingRuns
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.table import OnMissing
from hepta_kit.tiling.address import Coordinates, addresses, cells_at, parse_address
from hepta_kit.tiling.address import cell as cell_at
from hepta_kit.tiling.cell import HEPTAGRID, Cell
from hepta_kit.tiling.interface import Tiling, spell

_VERSION_LINE = re.compile(r"""^[ \t]*["']?format["']?[ \t]*=[ \t]*([0-9]{1,9})\b""", re.I | re.M)


@attrs.frozen
class SavedRun:
    """A pattern, with what it takes to carry on the run that it was saved from.

    `unlisted` counts the cells of the file that were not asked for, and are not in `pattern`.
    If `unlisted_milestones` is set, milestones may be left out too, and those are not counted.
    """

    pattern: Pattern
    step: int = 0
    radius: int | None = None
    on_missing: str | None = None
    unlisted: int = 0
    unlisted_milestones: bool = False


def load_pattern(
    path: PathLike,
    states: States | None = None,
    *,
    center: Cell | str = "0",
    radius: int | None = None,
    max_cells: int = MAX_CELLS,
    tiling: Tiling | None = None,
    plugins: Plugins | None = None,
) -> Pattern:
    """Read a pattern file.

    Args:
        path: A TOML file with a `[cells]` table, or with a `[runs]` table. An object's code or a
            pattern string will do too, in a file or in the place of its name.
        states: If given, each state must be one of these, and quiescent cells are left out.
        center: The cell from which `radius` is measured.
        radius: Of a file of runs, list only the cells within this distance of `center`. The file
            may then hold any number of cells.
        max_cells: Runs are refused if their cells, with a border, would be more than this.
        tiling: If given, the file must be on this tiling. One that names none is on the
            heptagrid, unless it has no cell but 0.
        plugins: Where to find the tiling that the file names. By default, the installed plugins.

    Returns:
        The pattern, with its marks.

    Raises:
        InputError: With the line of every problem in the file.

    Examples:
        >>> hk.save_pattern(hk.Pattern({"0": "Y", "1(7)": "W"}), "dot.toml")
        >>> hk.load_pattern("dot.toml", hk.States.of("WY"))
        Pattern({'0': 'Y'})
    """
    saved = load_saved_run(
        path,
        states,
        center=center,
        radius=radius,
        max_cells=max_cells,
        tiling=tiling,
        plugins=plugins,
    )
    return saved.pattern


def load_saved_run(
    path: PathLike,
    states: States | None = None,
    *,
    center: Cell | str = "0",
    radius: int | None = None,
    max_cells: int = MAX_CELLS,
    tiling: Tiling | None = None,
    plugins: Plugins | None = None,
) -> SavedRun:
    """Read a pattern file with its `[run]` table, if it has one. See `load_pattern`."""
    saved, runs = _read(path, states, tiling, plugins)
    file = os.path.realpath(path)
    if runs is None:
        return attrs.evolve(saved, pattern=attrs.evolve(saved.pattern, file=file))
    if radius is None:
        radius = saved.radius
    try:
        if radius is None:
            cells = runs.cells(max_cells)
        else:
            cells = runs.cells_near(cell_at(center, HEPTAGRID), radius, max_cells)
    except InputError as error:
        raise error.at(Location(os.fspath(path))) from None
    pattern = Pattern(cells, saved.pattern.marks, file=file)
    unlisted = 0 if radius is None else runs.count_others(cells)
    return attrs.evolve(
        saved, pattern=pattern, unlisted=unlisted, unlisted_milestones=bool(unlisted and runs.paths)
    )


def load_inner_rings(
    path: PathLike,
    states: States | None = None,
    max_cells: int = MAX_CELLS,
    tiling: Tiling | None = None,
    plugins: Plugins | None = None,
) -> tuple[Pattern, int | None]:
    """Load as many rings as can be listed. Return the last of them too, if any are left out."""
    saved, runs = _read(path, states, tiling, plugins)
    if runs is None:
        return saved.pattern, None
    last_ring = runs.last_ring_listed(max_cells)
    return Pattern(runs.cells(max_cells, last_ring), saved.pattern.marks), last_ring


def _read(
    path: PathLike, states: States | None, wanted: Tiling | None, plugins: Plugins | None
) -> tuple[SavedRun, RingRuns | None]:
    """Read a pattern file. Its runs, if it has any, are returned apart and are not listed."""
    name = os.fspath(path)
    is_word = not os.path.exists(name) and is_pattern_word(name)
    file = TextFile(shorten(name), name) if is_word else read_text(path)
    if is_pattern_word(file.text):
        try:
            return SavedRun(read_pattern_word(file.text, states, wanted, plugins)), None
        except InputError as error:
            raise error.at(Location(file.name)) from None
    root, version = _parse(file)
    if root["states"].present or root["extends"].present:
        raise InputError("is a rule set, not a pattern", Location(root.source.file.name))
    if version < PATHS_FORMAT and root["path"].present:
        root["path"].fail(f"a file with [[path]] must say format = {PATHS_FORMAT}")
    path_keys = PATH_KEYS if version == PATHS_FORMAT else ()
    root.only("format", *TILING_KEYS, "run", "cells", "runs", "marks", *path_keys)
    root = root.on(_tiling_of_file(root, wanted, plugins))
    run = root["run"].only("step", "radius", "on_missing")
    runs = None
    if root["runs"].present:
        if version < RUNS_FORMAT:
            root["runs"].fail(f"a file with [runs] must say format = {RUNS_FORMAT}")
        if root["cells"].present:
            root["cells"].fail("a pattern has [cells] or [runs], but not both")
        if root.tiling is not HEPTAGRID:
            root["runs"].fail(f"[runs] is for {HEPTAGRID}; on {root.tiling}, list the [cells]")
        runs = read_runs(root, states, version)
    elif version >= RUNS_FORMAT:
        root["format"].fail(f"format {version} needs a newer hepta-kit, unless it has [runs]")
    elif not root["cells"].present:
        root.fail("there is no [cells] table")
    pattern = Pattern(
        read_cells(root["cells"], states), read_marks(root["marks"]), tiling=root.tiling
    )
    saved = SavedRun(
        pattern.in_states(states) if states else pattern,
        step=run["step"].whole(0, most=MAX_STEP),
        radius=run["radius"].whole() if run["radius"].present else None,
        on_missing=run["on_missing"].word(OnMissing) if run["on_missing"].present else None,
    )
    return saved, runs


def _tiling_of_file(root: Node, wanted: Tiling | None, plugins: Plugins | None) -> Tiling:
    """Find the tiling that a pattern file is on, which must be the `wanted` one if there is one."""
    named = read_tiling(root, plugins)
    if wanted is None or wanted is (named or HEPTAGRID):
        return named or HEPTAGRID
    if named:
        root["tiling"].fail(f"the pattern is on {named}, and cannot be used on {wanted}")
    if not _has_only_cell_zero(root):
        lines = " and ".join(pairs(tiling_values(wanted)))
        root.fail(
            f"the pattern names no tiling, so it is on {HEPTAGRID}, and cannot be used on "
            f"{wanted}; if its addresses are meant for that, put {lines} at the top"
        )
    return wanted


def _has_only_cell_zero(root: Node) -> bool:
    """Cell 0 is the one address that means the same on every tiling."""
    places = [entry for _, listed in root["cells"].items() for entry in listed.entries()]
    places += [place for _, place in root["marks"].items()]
    return not root["runs"].present and all(place.value in ("0", 0) for place in places)


def _parse(file: TextFile) -> tuple[Node, int]:
    """Parse a pattern file, and return its root and its version."""
    line = _VERSION_LINE.search(file.text)
    if line is None or int(line[1]) not in (RUNS_FORMAT, PATHS_FORMAT):
        return parse_toml(file), FORMAT
    # `parse_toml` refuses any version past the one that all kinds of file share.
    text = f"{file.text[: line.start(1)]}{FORMAT}{file.text[line.end(1) :]}"
    return parse_toml(attrs.evolve(file, text=text)), int(line[1])


def read_marks(table: Node) -> dict[str, Cell]:
    """Read the named cells of a `[marks]` table."""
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
    """Read the cells of a `[cells]` table, which lists the addresses that have each state."""
    listed: dict[Coordinates, str] = {}

    def read_address(node: Node, state: str) -> None:
        try:
            place = parse_address("0" if node.value == 0 else node.value, table.tiling)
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
    with table.blamed():
        found = cells_at(listed, table.tiling)
    return {found[place]: state for place, state in listed.items()}


def cell_lines(pattern: Pattern) -> list[str]:
    """Write the body of a `[cells]` table."""
    by_state = defaultdict(list)
    for address, state in pattern.by_address().items():
        by_state[state].append(address)
    return [wrapped_list(state, places) for state, places in sorted(by_state.items())]


def pattern_text(saved: SavedRun) -> str:
    """Write the text of a pattern file, with a `[run]` table if there is anything to put in one."""
    pattern = saved.pattern
    lines = pairs({"format": FORMAT, **tiling_values(pattern.tiling)})
    run_lines = pairs(
        {"step": saved.step or None, "radius": saved.radius, "on_missing": saved.on_missing}
    )
    if run_lines:
        lines += ["", "[run]", *run_lines]
    lines += ["", "[cells]", *cell_lines(pattern), *_mark_lines(pattern.marks)]
    return "\n".join(lines) + "\n"


def _mark_lines(marks: Mapping[str, Cell]) -> list[str]:
    if not marks:
        return []
    address_of = addresses(marks.values())
    return ["", "[marks]", *pairs({name: address_of[cell] for name, cell in marks.items()})]


def save_runs(runs: RingRuns, marks: Mapping[str, Cell], path: PathLike) -> None:
    """Write a pattern file that holds runs along rings, atomically."""
    text = "\n".join([*runs_lines(runs), *_mark_lines(marks)]) + "\n"
    if len(text) > MAX_FILE_BYTES:
        raise InputError(
            f"these runs take {len(text) // 2**20:,} MiB, and could not be read back; "
            f"the limit is {MAX_FILE_BYTES // 2**20} MiB"
        )
    write_atomically(path, text)


def pattern_toml(pattern: Pattern) -> str:
    """Write the text of a pattern file.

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
