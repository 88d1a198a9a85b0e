"""Write a layout of any size as a pattern file."""

from collections.abc import Mapping

from hepta_kit.circuits.layout.layout import Layout, blueprint_of
from hepta_kit.formats.guard import guarding
from hepta_kit.formats.pattern_file import save_runs
from hepta_kit.formats.text import PathLike
from hepta_kit.tiling.cell import Cell


def save_layout(layout: Layout, path: PathLike, marks: Mapping[str, Cell] | None = None) -> int:
    """Write a layout as runs along rings, atomically. Its cells and milestones are never listed.

    Args:
        layout: The layout.
        path: The file to write, or to replace. `load_pattern` reads it.
        marks: The named cells to write. By default, the layout's own.

    Returns:
        How many runs were written.

    Raises:
        InputError: If the runs are more than a file may hold, the layout is not on the heptagrid,
            or the file cannot be written.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> layout = hk.Machine(hk.load_program("move"), rules).layout
        >>> hk.save_layout(layout, "move.toml") < layout.cell_count
        True
        >>> hk.load_pattern("move.toml") == layout.pattern()
        True
    """
    blueprint = blueprint_of(layout)
    runs = blueprint.ring_runs()
    with guarding(blueprint.catalogue.rules.files):
        save_runs(runs, layout.marks if marks is None else marks, path)
    return runs.run_count
