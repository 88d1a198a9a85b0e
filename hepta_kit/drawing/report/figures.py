"""Drawing the figures that a report's plan declares."""

from collections.abc import Sequence
from typing import NamedTuple

from hepta_kit.drawing.composition import (
    PAGE_WIDTH,
    LegendEntry,
    Panel,
    Picture,
    compose,
    disc_diameter,
)
from hepta_kit.drawing.disc import DiscPainter, View
from hepta_kit.drawing.pictures import (
    FILM_COLUMNS,
    MAX_FRAMES,
    animate,
    film_frames,
    film_steps,
    legend_for,
)
from hepta_kit.drawing.report.traces import Runs
from hepta_kit.drawing.schematic import SCHEMATIC_NOTE, schematic
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.drawing.tiling_views import TREE_LEGEND, tiling_view
from hepta_kit.errors import InputError
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.netlist import Netlist, Part
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.report_plan import FigurePlan, PanelPlan
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.simulation.history import History

_MOST_STILLS_IN_A_ROW = 3
# Two schematics are easier to compare side by side, even if the page must then shrink them.
_WIDEST_ROW_OF_SCHEMATICS = 1.4 * PAGE_WIDTH


class _Drawn(NamedTuple):
    """The pictures of a panel, and the patterns in them, whose states the legend must explain."""

    pictures: Sequence[Picture]
    patterns: Sequence[Pattern] = ()


def draw_figure(runs: Runs, plan: FigurePlan, palette: str) -> Figure:
    """All the panels of a figure, above one legend."""
    diameter = disc_diameter(_columns(plan))
    panels = []
    patterns: list[Pattern] = []
    for panel in plan.panels:
        try:
            drawn = _draw_panel(runs, panel, palette, diameter)
        except InputError as error:
            raise error.at(panel.location) from None
        panels.append(Panel(drawn.pictures, panel.title))
        patterns += drawn.patterns

    legend: list[LegendEntry] = []
    if patterns:
        legend += legend_for(patterns, runs.rules.states, View(palette=palette))
    if any(panel.tiling == "tree" for panel in plan.panels):
        legend += TREE_LEGEND
    if any(panel.scheme for panel in plan.panels):
        legend.append(SCHEMATIC_NOTE)
        return compose(panels, legend, plan.caption, _WIDEST_ROW_OF_SCHEMATICS)
    return compose(panels, legend, plan.caption)


def animate_figure(runs: Runs, plan: FigurePlan, palette: str) -> Animation:
    """The whole run of the figure's first scenario."""
    panel = next(panel for panel in plan.panels if panel.scenario)
    history = runs.history(panel.scenario)
    every = 1 + len(history) // MAX_FRAMES
    return animate(history, _view(panel, palette), panel.scenario, every=every)


def _columns(plan: FigurePlan) -> int:
    if plan.columns:
        return plan.columns
    if any(panel.is_film for panel in plan.panels):
        return FILM_COLUMNS
    return min(len(plan.panels), _MOST_STILLS_IN_A_ROW)


def _view(plan: PanelPlan, palette: str) -> View:
    return View(plan.center, plan.orientation, labels=plan.labels, palette=palette)


def _draw_panel(runs: Runs, plan: PanelPlan, palette: str, diameter: float) -> _Drawn:
    rules = runs.rules
    view = _view(plan, palette)
    if plan.tiling:
        return _Drawn([Picture(tiling_view(plan.tiling, diameter))])
    if plan.scheme:
        return _Drawn([Picture(_draw_schematic(rules, plan))])
    if plan.gadget:
        structure = rules.gadget(plan.gadget)(**plan.arguments)
        pattern = structure.on_test_bench().in_states(rules.states)
        disc = DiscPainter(rules.states, view, diameter).paint(pattern.cells)
        return _Drawn([Picture(disc)], [pattern])
    if plan.steps:
        # Too many frames are refused now, and not after their long run.
        first, last = plan.steps
        film_steps(last, plan.every, first)
    history = runs.history(plan.scenario, plan.steps)
    steps = _steps_shown(plan, history)
    return _Drawn(film_frames(history, steps, view, diameter), [history[step] for step in steps])


def _steps_shown(plan: PanelPlan, history: History) -> list[int]:
    end = len(history) - 1
    first, last = plan.steps or (0, end)
    steps = list(film_steps(min(last, end), plan.every, first=min(first, end)))
    # A film that is cut short must end on the frame that shows why.
    if history.missing and last >= end and end not in steps:
        steps.append(end)
    return steps


def _draw_schematic(rules: RuleSet, plan: PanelPlan) -> Figure:
    gadget = rules.gadget(plan.scheme)
    is_closed = plan.depth == 0
    netlist = _as_one_part(gadget, plan) if is_closed else gadget.circuit(**plan.arguments)
    return schematic(netlist, rules, expand=plan.depth > 1, highlight=plan.highlight)


def _as_one_part(gadget: Gadget, plan: PanelPlan) -> Netlist:
    """A netlist of one part, to show a gadget from outside."""
    if gadget.netlist:
        inner = gadget.circuit(**plan.arguments)
        inputs = inner.inputs
        outputs = inner.outputs
    else:
        ports = gadget(**plan.arguments).ports
        inputs = {port.name: port.colours for port in ports if port.direction == "in"}
        outputs = tuple(port.name for port in ports if port.direction == "out")
    wires = [f"{port} -> {gadget.name}.{port}" for port in inputs]
    wires += [f"{gadget.name}.{port} -> {port}" for port in outputs]
    return Netlist({gadget.name: Part(gadget.name, plan.arguments)}, wires, inputs, outputs)
