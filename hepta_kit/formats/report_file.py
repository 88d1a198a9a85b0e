"""Reading a report's plan: a rule set's `[report]`, figures, tables and errata."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

import attrs

from hepta_kit.errors import InputError
from hepta_kit.formats.sources import Sources, bundled_names
from hepta_kit.formats.toml.node import Node, each
from hepta_kit.limits import MAX_SCENARIO_STEPS
from hepta_kit.model.report_plan import (
    HEADINGS,
    LABELS,
    NARROWEST_FIGURE,
    WIDEST_FIGURE,
    ColouredPath,
    ColumnPlan,
    FigurePlan,
    ListingPlan,
    MachinePlan,
    PanelPlan,
    Position,
    PrintedRow,
    Remark,
    ReportPlan,
    SchematicPlan,
    Sketch,
    Span,
    TablePlan,
    Watch,
)
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell

_WORDING_KEYS = ("summary", "introduction", "errata")
_REPORT_KEYS = (*_WORDING_KEYS, "original", "width", "prefix", "machines", "proof")
_ITEM_KEYS = ("name", "number", "caption", "latex_caption")
_SUBJECT_KEYS = ("tiling", "gadget", "pattern", "scenario", "scheme", "machine", "layout", "sketch")
_VIEW_KEYS = ("center", "orientation", "radius", "labels", "projection", "names", "ports")
_FILM_KEYS = ("steps", "near", "every", "follow")
_SCHEMATIC_KEYS = ("depth", "highlight", "way", "at", "paths")
# A figure may give these once, for all its schematics.
_SHARED_KEYS = ("at", "names", "paths")
_WATCH_KEYS = ("scenarios", "cell", "steps", "apart")
_TILING_VIEWS = ("lines", "sectors", "tree")
_MOST_COLUMNS = 12
_MOST_RINGS_NEAR = 6
_FARTHEST_POSITION = 300
# No picture has room for so many rings, so a larger radius would change nothing.
_LARGEST_RADIUS = 100

_FILE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9-]{0,80}")
_COLOUR = re.compile(r"#[0-9a-fA-F]{6}")
_NUMBER_OR_DASH = r"(?:[1-9][0-9]{0,8}|-)"
_PRINTED_ROW = re.compile(
    r"\s*(?P<text>\S+)"
    rf"\s+(?P<numbers>{_NUMBER_OR_DASH}(?:\s*,\s*{_NUMBER_OR_DASH})*)"
    r"(?:\s*x(?P<repeats>[0-9]{1,6}))?\s*"
)


def read_report(sources: Sources) -> ReportPlan:
    """Read the plan of a rule set's report. Where its files disagree, the later one wins."""
    for root in sources.roots:
        root["report"].only(*_REPORT_KEYS)

    def setting(key: str) -> Node:
        nodes = [root["report"][key] for root in reversed(sources.roots)]
        return next((node for node in nodes if node.present), nodes[0])

    prefix = setting("prefix").text("hepta")
    if not re.fullmatch("[A-Za-z]{1,40}", prefix):
        setting("prefix").fail("this starts the names of LaTeX macros, so use only letters")
    original = setting("original")
    return ReportPlan(
        introduction=_on_one_line(setting("introduction").text("")),
        errata_introduction=_on_one_line(setting("errata").text("")),
        figures=tuple(each(sources.listed("figure"), _read_figure)),
        tables=tuple(each(sources.listed("table"), _read_table)),
        remarks=tuple(each(sources.listed("erratum"), _read_remark)),
        summary=_on_one_line(setting("summary").text("")),
        original=_read_original(original) if original.present else _first_table(sources),
        width=_read_width(setting("width")),
        prefix=prefix,
        machines=tuple(_read_machine(*entry) for entry in setting("machines").items()),
        proof=_read_reference(setting("proof")),
        locations={
            key: setting(key).location for key in ("original", "proof") if setting(key).present
        },
    )


def _first_table(sources: Sources) -> str:
    """Return the first file that has any rules, unless that is the rule set's own."""
    for root in sources.roots:
        if root is sources.main or root.source is sources.main.source:
            break
        if root["rules"].value or root["group"].value:
            return os.path.abspath(root.source.file.name)
    return ""


def _read_original(node: Node) -> str:
    return node.text() if node.text() in bundled_names() else _read_reference(node)


def _read_reference(node: Node) -> str:
    """Read the name of a file, from the folder of the file that names it, or else a plain name."""
    name = node.text("")
    path = Path(node.source.file.name).parent / name
    return os.path.abspath(path) if os.path.isfile(path) else name


def _read_width(node: Node) -> int:
    return node.whole(least=NARROWEST_FIGURE, most=WIDEST_FIGURE) if node.present else 0


def _read_machine(name: str, node: Node) -> MachinePlan:
    node.only("program", "set", "style", "run")
    return MachinePlan(
        name=name,
        program=_read_reference(node["program"]) or name,
        values={register: value.whole() for register, value in node["set"].items()},
        style=node["style"].text(""),
        runs=node["run"].flag(),
        location=node.location,
    )


def _read_figure(node: Node) -> FigurePlan:
    node.only(*_ITEM_KEYS, "width", "columns", "animated", "legend", "panel", *_SHARED_KEYS)
    panels = tuple(each(node["panel"].entries(), lambda panel: _read_panel(panel, node)))
    animated = node["animated"].flag()
    if animated and not any(panel.scenario for panel in panels):
        node["animated"].fail("an animated figure needs a panel with a scenario")
    return FigurePlan(
        name=_read_name(node["name"]),
        number=_read_number(node["number"]),
        caption=_on_one_line(node["caption"].text("")),
        columns=node["columns"].whole(0, most=_MOST_COLUMNS),
        animated=animated,
        panels=panels,
        legend={state: role.text() for state, role in node["legend"].items()},
        latex_caption=node["latex_caption"].text("").strip(),
        width=_read_width(node["width"]),
    )


def _read_table(node: Node) -> TablePlan:
    node.only(*_ITEM_KEYS, "column", "cells")
    if node["column"].present and node["cells"].present:
        node["cells"].fail("a table has either columns of traces, or the cells of gadgets")
    return TablePlan(
        name=_read_name(node["name"]),
        number=_read_number(node["number"]),
        caption=_on_one_line(node["caption"].text("")),
        columns=tuple(each(node["column"].entries(), _read_column)),
        listings=tuple(each(node["cells"].entries(), _read_listing)),
        latex_caption=node["latex_caption"].text("").strip(),
    )


def _read_listing(node: Node) -> ListingPlan:
    node.only("gadget", "with", "title")
    arguments = {name: value.argument() for name, value in node["with"].items()}
    return ListingPlan(node["gadget"].text(), arguments, node["title"].text(""), node.location)


def _read_remark(node: Node) -> Remark:
    node.only("where", "text", "choice", "serious")
    text = _on_one_line(node["text"].text())
    return Remark(node["where"].text(), text, node["choice"].flag(), node["serious"].flag())


def _read_panel(node: Node, figure: Node) -> PanelPlan:
    node.only("title", *_SUBJECT_KEYS, "with", *_VIEW_KEYS, *_FILM_KEYS, *_SCHEMATIC_KEYS)
    subjects = [key for key in _SUBJECT_KEYS if node[key].present]
    if len(subjects) != 1:
        node.fail(f"a panel shows exactly one of: {', '.join(_SUBJECT_KEYS)}")
    if node["near"].present and node["steps"].present:
        node["near"].fail("near chooses the steps, so give only one of near and steps")
    names_parts = any(node[key].present for key in ("scheme", "machine", "layout"))
    return PanelPlan(
        title=node["title"].text(""),
        tiling=node["tiling"].word(_TILING_VIEWS) if node["tiling"].present else "",
        gadget=node["gadget"].text(""),
        scheme=node["scheme"].text(""),
        arguments={name: value.argument() for name, value in node["with"].items()},
        scenario=node["scenario"].text(""),
        steps=_read_span(node["steps"]),
        every=node["every"].whole(1, least=1),
        center=node["center"].cell("0"),
        orientation=node["orientation"].whole(0, most=node.tiling.sides - 1),
        labels=node["labels"].word(LABELS, "none"),
        depth=node["depth"].whole(1, most=2),
        highlight=node["highlight"].text(""),
        location=node.location,
        layout=node["layout"].text(""),
        sketch=_read_sketch(node["sketch"]) if node["sketch"].present else None,
        schematic=_read_schematic(node, figure) if names_parts else SchematicPlan(),
        near=node["near"].whole(most=_MOST_RINGS_NEAR) if node["near"].present else None,
        projection=node["projection"].text("disc"),
        follow=node["follow"].flag(),
        cell_names={} if names_parts else _read_cell_names(node["names"]),
        pattern=_read_reference(node["pattern"]),
        machine=node["machine"].text(""),
        radius=node["radius"].whole(most=_LARGEST_RADIUS) if node["radius"].present else None,
        ports=node["ports"].flag(True),
    )


def _read_cell_names(node: Node) -> dict[Cell, str]:
    names = {}
    for address, name in node.items():
        try:
            names[cell(address, node.tiling)] = name.text()
        except InputError as error:
            raise error.at(name.location) from None
    return names


def _read_schematic(panel: Node, figure: Node) -> SchematicPlan:
    def setting(key: str) -> Node:
        return panel[key] if panel[key].present else figure[key]

    plan = SchematicPlan(
        positions={name: _read_position(place) for name, place in setting("at").items()},
        names={name: words.text() for name, words in setting("names").items()},
        paths=tuple(each(setting("paths").entries(), _read_path)),
    )
    if not panel["way"].present:
        return plan
    way = panel["way"].only("title", "colour")
    colour = _read_colour(way["colour"])
    return attrs.evolve(plan, highlight_title=way["title"].text(), highlight_colour=colour)


def _read_position(node: Node) -> Position:
    entries = node.entries()
    if len(entries) not in (2, 3):
        node.fail('a position is [x, y], or [x, y, "down"]')
    heading = entries[2].word(HEADINGS) if len(entries) == 3 else ""
    return attrs.evolve(_read_point(entries), heading=heading)


def _read_point(entries: Sequence[Node]) -> Position:
    x, y = (entry.whole(most=_FARTHEST_POSITION) for entry in entries[:2])
    return Position(x, y)


def _read_path(node: Node) -> ColouredPath:
    node.only("title", "colour", "wires")
    wires = tuple(wire.text() for wire in node["wires"].entries())
    return ColouredPath(node["title"].text(), _read_colour(node["colour"]), wires)


def _read_colour(node: Node) -> str:
    if not _COLOUR.fullmatch(node.text()):
        node.fail("a colour is written #rrggbb")
    return node.text()


def _read_sketch(node: Node) -> Sketch:
    node.only("tracks", "bullets", "labels")
    tracks = [tuple(map(_read_position, track.entries())) for track in node["tracks"].entries()]
    if not tracks or any(len(track) < 2 or len(set(track)) < len(track) for track in tracks):
        node.fail("a sketch needs tracks, each through two or more different points")
    labels = []
    for label in node["labels"].entries():
        entries = label.entries()
        if len(entries) != 3:
            label.fail('a label is [x, y, "words"]')
        labels.append((_read_point(entries), entries[2].text()))
    bullets = tuple(map(_read_position, node["bullets"].entries()))
    return Sketch(tuple(tracks), bullets, tuple(labels))


def _read_column(node: Node) -> ColumnPlan:
    node.only("title", "section", *_WATCH_KEYS, "parts", "printed")
    parts = [part.only(*_WATCH_KEYS) for part in node["parts"].entries()]
    # A column with no parts is its own single part.
    watches = tuple(each(parts or [node], lambda part: _read_watch(part, node)))
    if len({len(watch.scenarios) for watch in watches}) > 1:
        node["parts"].fail("every part of a column needs the same number of scenarios")
    return ColumnPlan(
        title=node["title"].text(f"cell {watches[0].cell}"),
        watches=watches,
        section=node["section"].text(""),
        printed=tuple(each(node["printed"].entries(), _read_printed_row)),
        location=node.location,
    )


def _read_watch(part: Node, column: Node) -> Watch:
    """Read one part of a column. What the part leaves out, it takes from the column."""

    def setting(key: str) -> Node:
        return part[key] if part[key].present else column[key]

    scenarios = tuple(entry.text() for entry in setting("scenarios").entries())
    if not scenarios:
        part.fail("scenarios is missing")
    steps = _read_span(setting("steps"))
    return Watch(scenarios, setting("cell").cell(), steps, setting("apart").flag())


def _read_printed_row(node: Node) -> PrintedRow:
    match = _PRINTED_ROW.fullmatch(node.text())
    if match is None:
        node.fail('a printed row is written "Y-WWFWYWY:F 99,111", with "x2" after it if repeated')
    words = match["numbers"].split(",")
    numbers = tuple(None if word.strip() == "-" else int(word) for word in words)
    return PrintedRow(match["text"], numbers, int(match["repeats"] or 1), node.location)


def _read_span(node: Node) -> Span | None:
    if not node.present:
        return None
    ends = node.entries() if isinstance(node.value, list) else [node, node]
    steps = [end.whole(most=MAX_SCENARIO_STEPS) for end in ends]
    if len(steps) != 2 or steps[0] > steps[1]:
        node.fail("steps must be one step, or [first, last]")
    return steps[0], steps[1]


def _read_name(node: Node) -> str:
    name = node.text()
    if not _FILE_NAME.fullmatch(name):
        node.fail("this name becomes a file name, so use letters, digits and hyphens")
    return name


def _read_number(node: Node) -> str:
    return str(node.argument()) if node.present else ""


def _on_one_line(text: str) -> str:
    return " ".join(text.split())
