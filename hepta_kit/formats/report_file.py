"""The `[[figure]]`, `[[table]]` and `[[erratum]]` tables."""

import re

from hepta_kit.formats.toml.node import Node, each
from hepta_kit.limits import MAX_SCENARIO_STEPS
from hepta_kit.model.report_plan import (
    ColumnPlan,
    FigurePlan,
    PanelPlan,
    PrintedRow,
    Remark,
    Span,
    TablePlan,
    Watch,
)
from hepta_kit.tiling.cell import SIDES

_SUBJECTS = ("tiling", "gadget", "scenario", "scheme")
_WATCH_KEYS = ("scenarios", "cell", "steps")
_NUMBER = r"(?:[1-9][0-9]{0,8}|-)"
_PRINTED = re.compile(rf"\s*(\S+)\s+({_NUMBER}(?:\s*,\s*{_NUMBER})*)(?:\s*x([0-9]{{1,6}}))?\s*")


def _heading(node: Node) -> tuple[str, str, str]:
    name = node["name"].text()
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9-]{0,80}", name):
        node["name"].fail("this name becomes a file name, so use letters, digits and hyphens")
    number = str(node["number"].argument()) if node["number"].present else ""
    return name, number, " ".join(node["caption"].text("").split())


def _span(node: Node) -> Span | None:
    if not node.present:
        return None
    ends = node.entries() if isinstance(node.value, list) else [node, node]
    steps = [end.whole(most=MAX_SCENARIO_STEPS) for end in ends]
    if len(steps) != 2 or steps[0] > steps[1]:
        node.fail("steps must be one step, or [first, last]")
    return steps[0], steps[1]


def read_figure(node: Node) -> FigurePlan:
    node.only("name", "number", "caption", "columns", "animated", "panel")
    panels = tuple(each(node["panel"].entries(), _read_panel))
    if node["animated"].flag() and not any(panel.scenario for panel in panels):
        node["animated"].fail("an animated figure needs a panel with a scenario")
    return FigurePlan(
        *_heading(node), node["columns"].whole(0, most=12), node["animated"].flag(), panels
    )


def _read_panel(node: Node) -> PanelPlan:
    view = ("center", "orientation", "labels", "depth", "highlight")
    node.only("title", *_SUBJECTS, "with", "steps", "every", *view)
    if sum(node[key].present for key in _SUBJECTS) != 1:
        node.fail(f"a panel shows exactly one of: {', '.join(_SUBJECTS)}")
    return PanelPlan(
        title=node["title"].text(""),
        tiling=node["tiling"].word(("lines", "sectors", "tree")) if node["tiling"].present else "",
        gadget=node["gadget"].text(""),
        scheme=node["scheme"].text(""),
        arguments={name: value.argument() for name, value in node["with"].items()},
        scenario=node["scenario"].text(""),
        steps=_span(node["steps"]),
        every=node["every"].whole(1, least=1),
        center=node["center"].cell("0"),
        orientation=node["orientation"].whole(0, most=SIDES - 1),
        labels=node["labels"].word(("none", "address", "state"), "none"),
        depth=node["depth"].whole(1, most=2),
        highlight=node["highlight"].text(""),
        location=node.location,
    )


def read_table(node: Node) -> TablePlan:
    node.only("name", "number", "caption", "column")
    return TablePlan(*_heading(node), tuple(each(node["column"].entries(), _read_column)))


def _read_column(node: Node) -> ColumnPlan:
    node.only("title", "section", *_WATCH_KEYS, "parts", "printed")

    def read_watch(part: Node) -> Watch:
        scenarios, cell, steps = (part[k] if part[k].present else node[k] for k in _WATCH_KEYS)
        if not scenarios.entries():
            part.fail("scenarios is missing")
        return Watch(
            tuple(entry.text() for entry in scenarios.entries()), cell.cell(), _span(steps)
        )

    parts = [part.only(*_WATCH_KEYS) for part in node["parts"].entries()] or [node]
    watches = tuple(each(parts, read_watch))
    if len({len(watch.scenarios) for watch in watches}) > 1:
        node["parts"].fail("every part of a column needs the same number of scenarios")
    return ColumnPlan(
        node["title"].text(f"cell {watches[0].cell}"),
        watches,
        node["section"].text(""),
        tuple(each(node["printed"].entries(), _read_printed)),
        node.location,
    )


def _read_printed(node: Node) -> PrintedRow:
    match = _PRINTED.fullmatch(node.text())
    if match is None:
        node.fail('a printed row is written "Y-WWFWYWY:F 99,111", with "x2" after it if repeated')
    numbers = tuple(None if "-" in number else int(number) for number in match[2].split(","))
    return PrintedRow(match[1], numbers, int(match[3] or 1), node.location)


def read_remark(node: Node) -> Remark:
    node.only("where", "text")
    return Remark(node["where"].text(), " ".join(node["text"].text().split()))
