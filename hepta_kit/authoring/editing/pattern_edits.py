"""Changing the cells that a file lists, and leaving all the rest of its text as it is."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

import attrs

from hepta_kit.formats.text import TextFile
from hepta_kit.formats.toml.editing import TomlEditor
from hepta_kit.formats.toml.node import Node, parse_toml
from hepta_kit.model.pattern import Pattern
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import Cell


def changes_between(
    old: Mapping[Cell, str], new: Mapping[Cell, str], blank: str
) -> dict[Cell, str]:
    """Return what to paint over `old` in order to get `new`."""
    return {
        cell: new.get(cell, blank)
        for cell in {**old, **new}
        if old.get(cell, blank) != new.get(cell, blank)
    }


def addresses_by_state(cells: Mapping[Cell, str]) -> dict[str, list[str]]:
    """Group the addresses of some cells by their states, as a file lists them."""
    grouped = defaultdict(list)
    for cell, address in addresses(cells).items():
        grouped[cells[cell]].append(address)
    return dict(grouped)


def unlist(editor: TomlEditor, lists: Iterable[Node], cells: Collection[Cell]) -> None:
    """Take some cells out of some lists of addresses. A list that is left empty goes too."""
    doomed = []
    for listed in lists:
        entries = listed.entries()
        found = [entry.path for entry in entries if entry.cell() in cells]
        doomed += [listed.path] if found and len(found) == len(entries) else found
    editor.delete(doomed)


def enlist(editor: TomlEditor, listed: Node, items: list[str]) -> None:
    """Add items to a list, which may be missing or be written as a lone text."""
    if isinstance(listed.value, str):
        editor.set(listed.path, [listed.value, *items])
    else:
        # Even a new list is extended from its first item, which breaks a long one into lines.
        editor.extend(listed.path, items[:1])
        editor.extend(listed.path, items[1:])


def repaint_table(file: TextFile, table: Node, changes: Mapping[Cell, str], blank: str) -> str:
    """Return a file's text with some cells changed in one of its tables of cells by state."""
    editor = TomlEditor(file.text)
    unlist(editor, (listed for _, listed in table.items()), changes)
    node = parse_toml(attrs.evolve(file, text=editor.text)).at(table.path)
    active = {cell: state for cell, state in changes.items() if state != blank}
    for state, items in addresses_by_state(active).items():
        enlist(editor, node.exactly(state), items)
    return editor.text


def repainted_pattern(file: TextFile, old: Pattern, new: Pattern, blank: str, steps: int) -> str:
    """Return the text of a file that lists the cells `old`, changed so as to list `new`.

    Its marks and comments stay. If it says which step of a run it is, `steps` are added to that.
    """
    root = parse_toml(file).on(new.tiling)
    changes = changes_between(old.cells, new.cells, blank)
    editor = TomlEditor(repaint_table(file, root["cells"], changes, blank))
    step = root["run"]["step"]
    if steps and step.present:
        editor.set(step.path, step.value + steps)
    return editor.text
